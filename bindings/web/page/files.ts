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

/** What the files could be, the likeliest first. Coordinates alone are for the network `before`. */
export function guesses(files: File[], before?: Files): Files[] {
  if (files.length > 2) throw new Error("Open one network at a time, and at most one file of coordinates");
  const isPlaces = ({ name }: File): boolean => /\.co(\.gz)?$|node|place|coord|vertices|station/i.test(name);
  const [a, b] = files.toSorted((x, y) => Number(isPlaces(x)) - Number(isPlaces(y)));
  if (b) return [{ network: a, coordinates: b }, { network: b, coordinates: a }];
  const alone = { network: a };
  return before && isPlaces(a) ? [{ network: before.network, coordinates: a }, alone] : [alone];
}

export function readingOptions(): ReadOptions {
  const column = (name: string): string | undefined => input(`${name}-column`).value.trim() || undefined;
  const { value } = find<HTMLSelectElement>("#directed");
  return {
    sourceColumn: column("source"),
    targetColumn: column("target"),
    weightColumn: column("weight"),
    directed: value ? value === "true" : undefined,
  };
}
