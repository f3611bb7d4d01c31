// The worker that holds one network. It is the only part of the page that calls the package.

import { Gpu, Network } from "../lib/index.js";
import { describeCpu } from "../lib/module.js";
import type { Coordinates, Edges, Path, ReadOptions } from "../lib/index.js";
import { messageOf, serve } from "./calls.js";
import type { Report } from "./calls.js";

export interface Opened {
  ids: readonly string[];
  edges: Edges;
  coordinates: Coordinates | null;
  notices: string[];
}

export interface Timed<T> {
  value: T;
  milliseconds: number;
}

export interface Race {
  cpu: Timed<string>;
  /** The adapter's name, or why there is none. */
  gpu: Timed<string> | string;
  /** How many costs do not have the same bits on both. */
  differences: number;
}

/** As it was read, and with the closed roads left out. */
let whole: Network;
let open: Network;
let gpu: Gpu | undefined;

const solver = {
  async read({ file, options }: { file: File; options: ReadOptions }, report: Report): Promise<Opened> {
    whole = await Network.read(file, { ...options, onProgress: (done, total) => report(done / total) });
    if (whole.vertexCount === 0) throw new Error(`${file.name} has no vertices`);
    report(null);
    open = whole.prepare();
    return { ids: whole.ids, edges: whole.edges(), coordinates: whole.coordinates(), notices: whole.notices };
  },

  close(edges: number[]): void {
    const before = open;
    open = edges.length > 0 ? whole.without(edges).prepare() : whole;
    if (before !== whole) before.free();
  },

  route([source, target]: [string, string]): Promise<Timed<Path | null>> {
    return timed(() => open.path(source, target));
  },

  catchment({ source, cutoff }: { source: string; cutoff?: number }): Promise<Timed<Float64Array>> {
    return timed(() => open.costsFrom(source, { cutoff }));
  },

  async race(counts: [sources: number, targets: number], report: Report): Promise<Race> {
    const { ids } = whole;
    const [sources, targets] = counts.map((count) =>
      Array.from({ length: count }, (_, at) => ids[Math.floor((at * ids.length) / count)]),
    );
    // Each side has two of the four runs. Its first compiles, uploads and allocates, and is not timed.
    const run = async (network: Network, first: number): Promise<Timed<Float64Array>> => {
      const matrix = (step: number): Promise<Float64Array> =>
        network.matrix(sources, targets, { onProgress: (done, all) => report((step + done / all) / 4) });
      await matrix(first);
      return timed(() => matrix(first + 1));
    };
    // A network of its own, which closing a road meanwhile does not free.
    const onCpu = open.without([]).prepare();
    let onGpu: Network | undefined;
    try {
      const right = await run(onCpu, 0);
      const cpu = { ...right, value: `WebAssembly, ${await describeCpu()}` };
      try {
        gpu ??= await Gpu.open();
        onGpu = onCpu.onGpu(gpu);
        const found = await run(onGpu, 2);
        const name = gpu.isSoftware ? `${gpu.name}, a software adapter` : gpu.name;
        return { cpu, gpu: { ...found, value: name }, differences: differences(right.value, found.value) };
      } catch (error) {
        // A lost device stays lost, so the next race opens another.
        gpu = undefined;
        return { cpu, gpu: messageOf(error), differences: 0 };
      }
    } finally {
      onCpu.free();
      onGpu?.free();
    }
  },
};

async function timed<T>(work: () => T | Promise<T>): Promise<Timed<T>> {
  const started = performance.now();
  const value = await work();
  return { value, milliseconds: performance.now() - started };
}

function differences(right: Float64Array, found: Float64Array): number {
  const [a, b] = [new Uint32Array(right.buffer), new Uint32Array(found.buffer)];
  let count = 0;
  for (let at = 0; at < a.length; at += 2) if (a[at] !== b[at] || a[at + 1] !== b[at + 1]) count++;
  return count;
}

export type Solver = typeof solver;
serve(solver);
