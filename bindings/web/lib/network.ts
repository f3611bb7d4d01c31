import type { Gpu } from "./gpu.js";
import type * as native from "./native.js";
import { COST_RULES, check, inOwnWords, isIndex, spell, spellAll } from "./options.js";
import type { Contents, CostOptions, Id, ReadOptions } from "./options.js";
import { read } from "./read.js";

/** A cheapest path. `vertices` and `costs` begin with the source's, so they are one longer than `edges`. */
export interface Path {
  cost: number;
  vertices: string[];
  /** By their positions in the file, from 0. */
  edges: number[];
  /** From the source to each vertex. */
  costs: number[];
}

/** The edges by their positions in the file. A vertex is its index in `ids`. */
export interface Edges {
  tails: Uint32Array;
  heads: Uint32Array;
  /** `Infinity` if the edge is closed. */
  weights: Float64Array;
  /** From head to tail. `Infinity` if the edge goes one way, or is closed. */
  reverseWeights: Float64Array;
}

export interface Coordinates {
  /** An x and a y for each vertex, which are NaN if it has no place. */
  points: Float64Array;
  /** Whether they could all be longitudes and latitudes. */
  isGeographic: boolean;
}

/**
 * A graph with its ids. Its edges and weights never change: `withWeights` and `without` give another.
 *
 * Costs are summed exactly, and each is the number nearest to its sum. With no path it is `Infinity`.
 * Work on the CPU holds up the thread, so give a large network a worker. The collector cannot see how large a
 * network is, so `free` those that a loop makes.
 */
export class Network {
  #native: native.Network | undefined;
  /** Shared by all that are made from one file. */
  readonly #names: { ids?: readonly string[] };

  private constructor(made: native.Network, names: { ids?: readonly string[] }) {
    this.#native = made;
    this.#names = names;
  }

  /** Reads a table, a matrix, a DIMACS, Matrix Market or TNTP file, or an image. */
  static async read(contents: Contents, options: ReadOptions = {}): Promise<Network> {
    return new Network(await read(contents, options), {});
  }

  get vertexCount(): number {
    return this.#live.vertex_count();
  }

  /** Closed ones too. One that goes both ways counts once. */
  get edgeCount(): number {
    return this.#live.edge_count();
  }

  /** The vertices' ids, in the order of a row of costs. */
  get ids(): readonly string[] {
    return (this.#names.ids ??= Object.freeze(this.#live.ids() as string[]));
  }

  /** Choices that were made in reading the file or the weights. Show them to the user. */
  get notices(): string[] {
    return this.#live.notices().map(inOwnWords);
  }

  /** How far a weight may have been rounded to make sums exact: 0 if none was. */
  get rounding(): number {
    return this.#live.rounding();
  }

  /** A copy of the edges, with their present weights. */
  edges(): Edges {
    const edges = this.#live.edges();
    const { tails, heads, weights, reverse_weights: reverseWeights } = edges;
    edges.free();
    return { tails, heads, weights, reverseWeights };
  }

  /** A copy of the places of the vertices, if the image or a second file gave any. */
  coordinates(): Coordinates | null {
    const points = this.#live.coordinates();
    return points ? { points, isGeographic: this.#live.is_geographic() } : null;
  }

  /** Prepares now all that queries would gain by. Otherwise a run of queries does so by itself. */
  prepare(): this {
    this.#live.prepare();
    return this;
  }

  /**
   * The same edges with these weights, by position. `Infinity` closes an edge. Without `reverseWeights` both ways of
   * an edge take its one weight, even where they had one each. An edge that goes one way stays so.
   */
  withWeights(weights: ArrayLike<number>, reverseWeights?: ArrayLike<number>): Network {
    const made = this.#live.with_weights(asWeights(weights), reverseWeights && asWeights(reverseWeights));
    return new Network(made, this.#names);
  }

  /** The same network with the edges at these positions closed, both ways. */
  without(edges: Iterable<number>): Network {
    return new Network(this.#live.without(Uint32Array.from([...edges], asPosition)), this.#names);
  }

  /** The same network, whose costs and matrices `gpu` finds. Their bits are the same. */
  onGpu(gpu: Gpu): Network {
    return new Network(this.#live.on_gpu(gpu.native), this.#names);
  }

  /** The cheapest path, or `null` if there is none. */
  path(source: Id, target: Id): Path | null {
    const path = this.#live.path(spell(source), spell(target));
    if (!path) return null;
    const [vertices, edges, costs] = [path.vertices, [...path.edges], [...path.costs]];
    path.free();
    return { cost: costs[edges.length], vertices, edges, costs };
  }

  /** The cost from `source` to each vertex, in the order of `ids`. */
  async costsFrom(source: Id, options: CostOptions = {}): Promise<Float64Array> {
    return this.matrix([source], null, options);
  }

  /** The costs from each source to each target, row after row. `null` stands for every vertex. */
  async matrix(
    sources: Iterable<Id> | null = null,
    targets: Iterable<Id> | null = null,
    options: CostOptions = {},
  ): Promise<Float64Array> {
    check(options, COST_RULES);
    const [from, to] = [sources, targets].map((ids) => (ids === null ? undefined : spellAll(ids)));
    const rows = from?.length ?? this.vertexCount;
    const costs = allocate(rows, to?.length ?? this.vertexCount);
    const progress = (done: number): void => options.onProgress?.(done, rows);
    await this.#live.matrix(from, to, options.cutoff, costs, progress);
    return costs;
  }

  /** Frees its memory now, and not when it is collected. Networks made from it carry on. */
  free(): void {
    this.#native?.free();
    this.#native = undefined;
  }

  get #live(): native.Network {
    if (!this.#native) throw new Error("this network has been freed");
    return this.#native;
  }
}

function asWeights(weights: ArrayLike<number>): Float64Array {
  if (weights instanceof Float64Array) return weights;
  return Float64Array.from(weights, (weight: unknown, at) => {
    if (typeof weight === "number") return weight;
    throw new TypeError(`the weight at position ${at} is not a number`);
  });
}

function asPosition(position: number): number {
  if (isIndex(position)) return position;
  throw new TypeError(`${position} is not the position of an edge`);
}

function allocate(rows: number, columns: number): Float64Array {
  try {
    if (isIndex(rows * columns)) return new Float64Array(rows * columns);
  } catch {
    // The engine's own error would not say which array it was.
  }
  throw new RangeError(`there is no room for a matrix of ${rows} × ${columns} costs`);
}
