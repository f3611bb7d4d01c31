// Opens networks, and connects the page's parts to the one that is open.

import type { ReadOptions } from "../lib/index.js";
import { Answers } from "./answers.js";
import { Remote, messageOf } from "./calls.js";
import { button, counted, find, input, make, onSubmit, sentence } from "./dom.js";
import { guesses, onFiles, readingOptions, withLabels } from "./files.js";
import type { Files } from "./files.js";
import { MapView } from "./map.js";
import { race, resetRace } from "./race.js";
import { sceneOf } from "./scene.js";
import type { Opened, Solver } from "./solver.js";
import { showError, withProgress } from "./status.js";
import { town } from "./town.js";

const MAP_HINT = "Click a junction for its catchment, and a second for the route. Zoom in and click a road to close it.";
const TABLE_HINT = "Give one id for its catchment, or two for the route. For a map, drop a file of coordinates.";

let current: { solver: Remote<Solver>; answers: Answers } | undefined;
/** The worker that is reading the latest files. */
let reading: Remote<Solver> | undefined;
/** What the user last brought, whether or not it could be read, and the network of theirs that is open. */
let brought: Files[] = [];
let lastFile: File | undefined;
let opened: Files | undefined;

const map = new MapView((target) => current?.answers.click(target), showError);

/**
 * Opens the first of `candidates` that can be read, in a new worker. So a bad file leaves the open network as it
 * was, and a good one frees all its memory.
 */
async function open(candidates: Files[], optionsFor: (files: Files) => ReadOptions): Promise<Files | undefined> {
  reading?.end("another file was opened");
  const solver = (reading = new Remote<Solver>(new URL("./solver.js", import.meta.url)));
  const errors: unknown[] = [];
  for (const files of candidates) {
    const call = { file: files.network, options: { ...optionsFor(files), coordinates: files.coordinates } };
    const network = await withProgress((report) => solver.call("read", call, report)).catch((error) => {
      errors.push(error);
    });
    if (reading !== solver) return;
    if (!network) continue;
    reading = undefined;
    show(files.network.name, network, solver);
    return files;
  }
  solver.end("the file could not be read");
  // The files that went with it were only a guess.
  const alone = candidates.findIndex((files) => !files.coordinates);
  throw new Error(withLabels(messageOf(errors[Math.max(alone, 0)])));
}

function show(name: string, network: Opened, solver: Remote<Solver>): void {
  const { ids, edges, coordinates, notices } = network;
  current?.answers.end();
  current?.solver.end("another file was opened");
  const size = `${counted(ids.length, "vertex", "vertices")}, ${counted(edges.tails.length, "edge")}`;
  find("#about").textContent = `${name} · ${size}`;
  const unplaced = (coordinates?.points.filter(Number.isNaN).length ?? 0) / 2;
  const lack = unplaced > 0 ? [`the map lacks ${counted(unplaced, "vertex", "vertices")} with no place`] : [];
  find("#notices").replaceChildren(...[...notices.map(withLabels), ...lack].map(note));
  find("#hint").textContent = coordinates ? MAP_HINT : TABLE_HINT;
  map.show(coordinates && sceneOf(coordinates, edges));
  resetRace(ids.length);
  current = { solver, answers: new Answers(solver, network, map) };
}

function note(text: string): HTMLElement {
  const item: HTMLElement = make("li", `Note: ${sentence(text)}`, button("Dismiss", () => item.remove()));
  return item;
}

async function openBrought(files?: File[]): Promise<void> {
  if (files?.length === 0) return;
  if (files) {
    const earlier = [...new Set([lastFile, opened?.network])].filter((file) => file !== undefined);
    brought = guesses(files, earlier);
    lastFile = files.length === 1 ? files[0] : brought[0].network;
  }
  if (brought.length === 0) throw new Error("Open a file of your own first");
  // Columns that were chosen for one network would not be found in another.
  const isAgain = ({ network }: Files): boolean => !files || network.name === opened?.network.name;
  const found = await open(brought, (candidate) => (isAgain(candidate) ? readingOptions() : {}));
  if (!found) return;
  if (!isAgain(found)) find<HTMLFormElement>("#reading").reset();
  [brought, opened, lastFile] = [[found], found, undefined];
}

onFiles((files) => void openBrought(files).catch(showError));
onSubmit("reading", () => void openBrought().catch(showError));
onSubmit("places", () => current?.answers.ask());
onSubmit("size", () => {
  const solver = current?.solver;
  if (solver) race(solver).catch((error) => solver === current?.solver && showError(error));
});
find("#reopen-all").onclick = () => current?.answers.close([]);
find("#clear").onclick = () => current?.answers.clear();
for (const field of [input("from"), input("to")]) field.oninput = () => current?.answers.suggest(field.value);
input("to").addEventListener("input", () => (input("within").disabled = input("to").value !== ""));

const { roads, places } = town();
const sample = { network: new File([roads], "A made-up town, in minutes"), coordinates: new File([places], "places") };
open([sample], () => ({})).catch(showError);
