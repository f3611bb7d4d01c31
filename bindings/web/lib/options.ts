// What callers pass. It is checked here, as WebAssembly would turn a wrong type into a wrong number.

/** A vertex, spelled as in its file. */
export type Id = string | number | bigint;

/** The bytes of a file, gzipped or not. For text of your own, use `new Blob([text])`. */
export type Contents = Blob | Response | BufferSource;

export type Format = "csv" | "tsv" | "edgelist" | "dimacs" | "mtx" | "tntp" | "harish" | "matrix";

/** Told how far the work has come. Whatever it throws ends the work, and reaches the caller. */
export type Progress = (done: number, total: number) => void;

/** By its name in the header, or by its position from 1. */
export type Column = string | number;

export interface ReadOptions {
  /** What errors call the file. A `File` has a name of its own. */
  name?: string;
  /** In place of the one that is told from the contents. */
  format?: Format;
  sourceColumn?: Column;
  targetColumn?: Column;
  weightColumn?: Column;
  /** The weight from target to source, which gives each row a way back. */
  reverseWeightColumn?: Column;
  /** The column that says which way each row goes: 1 forward, -1 backward, 0 both. */
  directionColumn?: Column;
  /** Whether every edge goes one way or both, whatever the file says. */
  directed?: boolean;
  /** Gives every edge the weight 1. */
  unweighted?: boolean;
  /** The decimal places to round weights to, in place of the fewest that are exact. */
  decimals?: number;
  /** The vertices that may start or end a path but not be passed through. */
  zones?: readonly Id[];
  /** A second file, with the places of the vertices. */
  coordinates?: Contents;
  /** In bytes. */
  onProgress?: Progress;
}

export interface CostOptions {
  /** Costs above this are `Infinity`. */
  cutoff?: number;
  /** In rows. */
  onProgress?: Progress;
}

type Test = (value: unknown) => boolean;
type Rules<Options> = Record<keyof Options, readonly [what: string, Test]>;

export const isIndex: Test = (value) => typeof value === "number" && value >>> 0 === value;

const TEXT = ["a string", (value: unknown) => typeof value === "string"] as const;
const COLUMN = ["a name or a position", (value: unknown) => typeof value === "string" || isIndex(value)] as const;
const FLAG = ["a boolean", (value: unknown) => typeof value === "boolean"] as const;
const PROGRESS = ["a function", (value: unknown) => typeof value === "function"] as const;

export const READ_RULES: Rules<ReadOptions> = {
  name: TEXT,
  format: TEXT,
  sourceColumn: COLUMN,
  targetColumn: COLUMN,
  weightColumn: COLUMN,
  reverseWeightColumn: COLUMN,
  directionColumn: COLUMN,
  directed: FLAG,
  unweighted: FLAG,
  decimals: ["a whole number of 0 or more", isIndex],
  zones: ["an array", Array.isArray],
  coordinates: ["a file", (value) => typeof value === "object"],
  onProgress: PROGRESS,
};

export const COST_RULES: Rules<CostOptions> = {
  cutoff: ["a number of 0 or more", (value) => typeof value === "number" && value >= 0],
  onProgress: PROGRESS,
};

export function check<Options extends object>(options: Options, rules: Rules<Options>): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new TypeError(`there is no option ${name}; there are ${Object.keys(rules).join(", ")}`);
    }
    const [what, test] = rules[name as keyof Options];
    if (value !== undefined && !test(value)) throw new TypeError(`the option ${name} must be ${what}`);
  }
}

export function spell(id: Id): string {
  if (typeof id === "string" || typeof id === "bigint" || Number.isSafeInteger(id)) return String(id);
  throw new TypeError(`an id is a string, a bigint or a whole number below 2^53, not this ${typeof id}`);
}

export function spellAll(ids: Iterable<Id>): string[] {
  // A string is iterable too, but its letters are not what was meant.
  if (typeof ids !== "object" || !(Symbol.iterator in ids)) throw new TypeError("expected a list of ids");
  return Array.from(ids, spell);
}

const OPTIONS_BY_FLAG: Record<string, string> = {
  "--source-column": "sourceColumn",
  "--target-column": "targetColumn",
  "--weight-column": "weightColumn",
  "--reverse-weight-column": "reverseWeightColumn",
  "--direction-column": "directionColumn",
  "--directed": "directed: true",
  "--undirected": "directed: false",
  "--unweighted": "unweighted: true",
  "--format matrix": 'format: "matrix"',
  "--format": "format",
  "--decimals": "decimals",
};

/** The readers' messages name the command's flags. What they quote of the user's file stays as it is. */
export function inOwnWords(message: string): string {
  const quotesAndFlags = /"(?:[^"\\]|\\.)*"|(?<=[ (])--(?:format matrix|[a-z-]+)/g;
  return message.replaceAll(quotesAndFlags, (found) => OPTIONS_BY_FLAG[found] ?? found);
}
