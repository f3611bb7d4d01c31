// One matrix on the CPU and on WebGPU.

import type { Remote } from "./calls.js";
import { counted, duration, find, input, sentence } from "./dom.js";
import type { Race, Solver } from "./solver.js";
import { withProgress } from "./status.js";

/** The two matrices of the usual race then take 256 MB. */
const USUAL_COSTS = 2 ** 24;
const MOST_COSTS = 4 * USUAL_COSTS;
const USUAL_SOURCES = 4096;

export function resetRace(vertexCount: number): void {
  const sources = Math.min(vertexCount, USUAL_SOURCES);
  input("sources").valueAsNumber = sources;
  input("targets").valueAsNumber = Math.min(vertexCount, Math.floor(USUAL_COSTS / sources));
  input("sources").max = input("targets").max = String(vertexCount);
  find("#times").hidden = true;
  say("", "");
}

export async function race(solver: Remote<Solver>): Promise<void> {
  const [sources, targets] = [input("sources").valueAsNumber, input("targets").valueAsNumber];
  if (sources * targets > MOST_COSTS) return say(`A race has at most ${counted(MOST_COSTS, "cost")}.`, "bad");
  find("#times").hidden = input("run").disabled = true;
  say("Running…", "quiet");
  try {
    show(await withProgress((report) => solver.call("race", [sources, targets], report)), sources * targets);
  } catch (error) {
    say("", "");
    throw error;
  } finally {
    input("run").disabled = false;
  }
}

function show({ cpu, gpu, differences }: Race, count: number): void {
  const ran = typeof gpu === "string" ? null : gpu;
  find("#times").hidden = false;
  find("#cpu-time").textContent = duration(cpu.milliseconds);
  find("#cpu-name").textContent = cpu.value;
  find("#gpu-time").textContent = ran ? duration(ran.milliseconds) : "–";
  find("#gpu-name").textContent = ran?.value ?? "";
  if (typeof gpu === "string") say(sentence(`Only the CPU ran: ${gpu}`), "bad");
  else if (differences > 0) say(`${counted(differences, "cost differs", "costs differ")}. Do not trust this adapter.`, "bad");
  else say(`The bits are equal in ${counted(count, "cost")}.`, "good");
}

function say(verdict: string, className: string): void {
  Object.assign(find("#verdict"), { textContent: verdict, className });
}
