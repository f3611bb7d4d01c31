// The user's files: how they arrive, which is which, and how they are to be read.

import type { ReadOptions } from "../lib/index.js";
import { find, input } from "./dom.js";

export interface Files {
  network: File;
  coordinates?: File;
}

export function onFiles(handle: (files: File[]) => void): void {
  const chooser = input("files");
  chooser.onchange = () => {
    handle([...(chooser.files ?? [])]);
    // Or choosing the same file again would be no change.
    chooser.value = "";
  };
  const drag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") handle([...event.dataTransfer.files]);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, drag);
}

/** What the files could be, the likeliest first. One alone may go with an `earlier` one, the latest first. */
export function guesses(files: File[], earlier: File[]): Files[] {
  if (files.length > 2) throw new Error("Open one network at a time, and at most one file of coordinates");
  const [a, b] = files.toSorted((x, y) => Number(isPlaces(x)) - Number(isPlaces(y)));
  if (b) return [{ network: a, coordinates: b }, { network: b, coordinates: a }];
  const asPlaces = earlier.filter((file) => !isPlaces(file)).map((network) => ({ network, coordinates: a }));
  // A table of places can pass for one of edges, and must not then take the network's place.
  if (isPlaces(a) && asPlaces.length > 0) return asPlaces;
  const withPlaces = earlier.slice(0, 1).filter(isPlaces).map((coordinates) => ({ network: a, coordinates }));
  return [...withPlaces, { network: a }, ...asPlaces];
}

function isPlaces({ name }: File): boolean {
  return /\.co(\.gz)?$|node|place|coord|vertices|station/i.test(name) && !/edge|link|\.minplus/i.test(name);
}

export function readingOptions(): ReadOptions {
  const column = (name: string): string | undefined => input(`${name}-column`).value.trim() || undefined;
  const { value } = find<HTMLSelectElement>("#directed");
  return {
    sourceColumn: column("source"),
    targetColumn: column("target"),
    weightColumn: column("weight"),
    reverseWeightColumn: column("reverse-weight"),
    directionColumn: column("direction"),
    directed: value ? value === "true" : undefined,
    unweighted: input("unweighted").checked,
    format: input("matrix").checked ? "matrix" : undefined,
  };
}

const LABELS: Record<string, string> = {
  sourceColumn: "Source column",
  targetColumn: "Target column",
  weightColumn: "Weight column",
  reverseWeightColumn: "Reverse weight column",
  directionColumn: "Direction column",
  "directed: true": "Edges go one way",
  "directed: false": "Edges go both ways",
  "unweighted: true": "Every weight is 1",
  'format: "matrix"': "It is a matrix",
};

/** Calls the options in a reader's message what the form does, and opens the form if there are any. */
export function withLabels(message: string): string {
  return message.replaceAll(new RegExp(`\\b(${Object.keys(LABELS).join("|")})`, "g"), (option) => {
    find<HTMLDetailsElement>("details").open = true;
    return `“${LABELS[option]}”`;
  });
}
