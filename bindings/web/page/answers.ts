// Routes, catchments and closed roads on one network: from the form or the map to the tables.

import type { Path } from "../lib/index.js";
import type { Remote } from "./calls.js";
import { button, counted, duration, find, input, make } from "./dom.js";
import type { MapView, Pin, Target } from "./map.js";
import type { Marks } from "./painter.js";
import type { Opened, Solver, Timed } from "./solver.js";
import { showError, withProgress } from "./status.js";

type Road = [number, number];
/** An id, a cost, and for a route the road that leads there. */
type Line = [id: string, cost: number, road?: Road];

interface Answer {
  result: (Node | string)[];
  lines: Line[];
  /** Those that are not listed too. */
  lineCount: number;
  marks: Omit<Marks, "closed">;
}

const NO_ANSWER: Answer = { result: [], lines: [], lineCount: 0, marks: {} };
const MOST_LINES = 500;
const MOST_SUGGESTIONS = 20;

export class Answers {
  readonly #solver: Remote<Solver>;
  readonly #network: Opened;
  readonly #map: MapView;
  readonly #vertices = new Map<string, number>();
  #closed: Road[] = [];
  /** Counts the questions, so that a late answer to an earlier one is dropped. */
  #asked = 0;
  /** What clicks have picked. A field of text cannot hold every id: it drops line breaks. */
  readonly #picked = new Map<HTMLInputElement, { shown: string; id: string }>();

  constructor(solver: Remote<Solver>, network: Opened, map: MapView) {
    [this.#solver, this.#network, this.#map] = [solver, network, map];
    network.ids.forEach((id, vertex) => this.#vertices.set(id, vertex));
    input("within").value = "";
    this.suggest("");
    this.clear();
  }

  /** Drops any answer that has yet to come. */
  end(): void {
    this.#asked++;
  }

  clear(): void {
    input("from").value = input("to").value = "";
    this.ask();
  }

  /** A first vertex gives a catchment, a second a route, and a third begins again. */
  click(target: Target): void {
    if ("road" in target) return this.#toggle(target.road);
    const [from, to, id] = [input("from"), input("to"), this.#network.ids[target.vertex]];
    const field = from.value && !to.value ? to : from;
    to.value = "";
    field.value = id;
    this.#picked.set(field, { shown: field.value, id });
    this.ask();
  }

  suggest(typed: string): void {
    const [start, options] = [typed.toLowerCase(), [] as HTMLOptionElement[]];
    for (const id of this.#network.ids) {
      if (id.toLowerCase().startsWith(start) && options.push(new Option(id, id)) === MOST_SUGGESTIONS) break;
    }
    find("#ids").replaceChildren(...options);
  }

  ask(keepsScroll = false): void {
    const asked = ++this.#asked;
    const [from, to] = [this.#idIn(input("from")), this.#idIn(input("to"))];
    input("within").disabled = to !== "";
    const show = (answer: Answer, error: unknown): void => {
      if (asked !== this.#asked) return;
      showError(error);
      this.#show(answer, from, to, keepsScroll);
    };
    withProgress(() => this.#answer(from, to)).then(
      (answer) => show(answer, null),
      (error) => show(NO_ANSWER, error),
    );
  }

  #idIn(field: HTMLInputElement): string {
    const picked = this.#picked.get(field);
    if (picked?.shown === field.value) return picked.id;
    return this.#vertices.has(field.value) ? field.value : field.value.trim();
  }

  async #answer(from: string, to: string): Promise<Answer> {
    if (from && to) return this.#route(await this.#solver.call("route", [from, to]));
    if (to) throw new Error("A route needs a place to start from");
    if (!from) return NO_ANSWER;
    const cutoff = input("within").value ? input("within").valueAsNumber : undefined;
    return this.#catchment(await this.#solver.call("catchment", { source: from, cutoff }));
  }

  #route({ value: path, milliseconds }: Timed<Path | null>): Answer {
    if (!path) return { ...NO_ANSWER, result: [make("b", "No route"), " leads there."] };
    const route = path.vertices.map((id) => this.#vertices.get(id) ?? -1);
    const line = (id: string, at: number): Line => [id, path.costs[at], at ? [route[at - 1], route[at]] : undefined];
    const details = ` over ${counted(path.edges.length, "edge")}, found in ${duration(milliseconds)}`;
    const lines = path.vertices.slice(0, MOST_LINES).map(line);
    return { result: [make("b", `Cost ${path.cost}`), details], lines, lineCount: route.length, marks: { route } };
  }

  #catchment({ value: costs, milliseconds }: Timed<Float64Array>): Answer {
    const sorted = costs.filter((cost) => cost < Infinity).sort();
    const [most, last] = [sorted[sorted.length - 1], sorted[Math.min(sorted.length, MOST_LINES) - 1]];
    const lines: Line[] = [];
    costs.forEach((cost, vertex) => cost <= last && lines.push([this.#network.ids[vertex], cost]));
    const details = ` reached, at costs of up to ${most}, in ${duration(milliseconds)}`;
    return {
      result: [make("b", counted(sorted.length, "vertex", "vertices")), details],
      lines: lines.sort((a, b) => a[1] - b[1]).slice(0, MOST_LINES),
      lineCount: sorted.length,
      marks: { catchment: { costs, most } },
    };
  }

  #show({ result, lines, lineCount, marks }: Answer, from: string, to: string, keepsScroll: boolean): void {
    const hadFocus = document.activeElement?.matches("#rows *, #closed *, #closures *");
    const { ids } = this.#network;
    const row = ([id, cost, road]: Line): HTMLElement => {
      const closing = marks.route ? [make("td", road ? button("Close", () => this.#toggle(road)) : "")] : [];
      return make("tr", make("td", id), make("td", String(cost)), ...closing);
    };
    const closure = (road: Road): HTMLElement =>
      make("li", `${ids[road[0]]} – ${ids[road[1]]}`, button("Reopen", () => this.#toggle(road)));
    const pin = (id: string): Pin => ({ vertex: this.#vertices.get(id) ?? -1, label: id });
    find("#result").replaceChildren(...result);
    find("#rows").hidden = lines.length === 0;
    find("#road-column").hidden = !marks.route;
    find("#rows tbody").replaceChildren(...lines.map(row));
    if (!keepsScroll) find("#rows").scrollTop = 0;
    find("#more").textContent = lineCount > lines.length ? `and ${counted(lineCount - lines.length, "more", "more")}` : "";
    find("#closed").replaceChildren(...this.#closed.map(closure));
    find("#closures").hidden = this.#closed.length === 0;
    find("#closures span").textContent = `${counted(this.#closed.length, "road")} closed`;
    find("#glance").textContent = find("#result").firstChild?.textContent ?? "";
    // The button that was pressed is gone.
    if (hadFocus) find("#result").focus({ preventScroll: true });
    this.#map.mark({ ...marks, closed: this.#closed }, pin(from), pin(to));
  }

  /** Closes all edges between two vertices, or opens them again. */
  #toggle(road: Road): void {
    const others = this.#closed.filter((closed) => key(...closed) !== key(...road));
    this.close(others.length < this.#closed.length ? others : [road, ...others]);
  }

  /** Closes these roads, and no others. */
  close(roads: Road[]): void {
    this.#closed = roads;
    const [keys, ends] = [new Set(this.#closed.map((closed) => key(...closed))), new Set(this.#closed.flat())];
    const [{ tails, heads }, edges] = [this.#network.edges, [] as number[]];
    tails.forEach((tail, edge) => ends.has(tail) && keys.has(key(tail, heads[edge])) && edges.push(edge));
    // The worker takes its calls in order, so the question is asked of the new network.
    this.#solver.call("close", edges).catch(showError);
    this.ask(true);
  }
}

function key(a: number, b: number): string {
  return `${Math.min(a, b)} ${Math.max(a, b)}`;
}
