export { Gpu } from "./gpu.js";
export { init } from "./module.js";
export { Network } from "./network.js";
export type { Coordinates, Edges, Path } from "./network.js";
export type { Column, Contents, CostOptions, Format, Id, Progress, ReadOptions } from "./options.js";
