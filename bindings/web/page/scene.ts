// A network as it is drawn: points on a plane, and the roads between them.

import type { Coordinates, Edges } from "../lib/index.js";

export interface Scene {
  /** An x and a y for each vertex, with y downward. NaN if it has no place. */
  points: Float64Array;
  /** Two vertices for each road. A road is all the edges between them, in either direction. */
  roads: Uint32Array;
  /** By road: 1 if it is much faster than most. */
  isMain: Uint8Array;
  /** The least x and y, and then the greatest. */
  bounds: [number, number, number, number];
  usualLength: number;
}

/** A point of the plane is at `x + scale * its x` on the screen, and likewise for y. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

const MAIN_SPEED = 1.4;
const MOST_DEGREES = 15;

export function sceneOf({ points: given, isGeographic }: Coordinates, edges: Edges): Scene {
  // Small numbers pass for degrees, and so may a plan in metres. Over a short span that does it no harm.
  const [south, north] = boundsOf(given).filter((_, at) => at % 2 === 1);
  const project = isGeographic && north - south < MOST_DEGREES ? mercator : (y: number): number => y;
  const points = given.map((value, at) => (at % 2 === 0 ? value : -project(value)));
  const [roads, lengths, speeds]: number[][] = [[], [], []];
  // Both ways of a road need one line. Each edge is filed under its lower end, in a chain.
  const [first, next] = [new Int32Array(points.length / 2).fill(-1), [] as number[]];
  edges.tails.forEach((tail, edge) => {
    const [a, b] = [Math.min(tail, edges.heads[edge]), Math.max(tail, edges.heads[edge])];
    const length = Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
    const weight = Math.min(edges.weights[edge], edges.reverseWeights[edge]);
    if (a === b || Number.isNaN(length) || weight === Infinity) return;
    // A hub's chain is not followed to its end, as a second line does no harm.
    for (let road = first[a], tries = 0; road >= 0 && tries < 16; road = next[road], tries++) {
      if (roads[2 * road + 1] === b) return;
    }
    next.push(first[a]);
    first[a] = lengths.length;
    roads.push(a, b);
    lengths.push(length);
    speeds.push(length / weight);
  });
  const fast = MAIN_SPEED * median(speeds);
  const isMain = Uint8Array.from(speeds, (speed) => Number(speed > fast));
  return { points, roads: Uint32Array.from(roads), isMain, bounds: boundsOf(points), usualLength: median(lengths) };
}

function boundsOf(points: Float64Array): Scene["bounds"] {
  const bounds: Scene["bounds"] = [Infinity, Infinity, -Infinity, -Infinity];
  points.forEach((value, at) => {
    if (value < bounds[at % 2]) bounds[at % 2] = value;
    if (value > bounds[2 + (at % 2)]) bounds[2 + (at % 2)] = value;
  });
  return bounds;
}

/** In degrees, so that a small region keeps its shape. */
function mercator(latitude: number): number {
  const radians = (Math.max(-85, Math.min(latitude, 85)) * Math.PI) / 180;
  return (Math.asinh(Math.tan(radians)) * 180) / Math.PI;
}

function median(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1] || 1;
}

export function nearestVertex({ points }: Scene, x: number, y: number): { vertex: number; distance: number } {
  let [vertex, least] = [-1, Infinity];
  for (let at = 0; at < points.length; at += 2) {
    const squared = (points[at] - x) ** 2 + (points[at + 1] - y) ** 2;
    if (squared < least) [vertex, least] = [at / 2, squared];
  }
  return { vertex, distance: Math.sqrt(least) };
}

export function nearestRoad(
  { points, roads }: Scene,
  x: number,
  y: number,
): { ends: [number, number]; distance: number } {
  let [nearest, least] = [0, Infinity];
  for (let at = 0; at < roads.length; at += 2) {
    const ax = points[2 * roads[at]] - x;
    const ay = points[2 * roads[at] + 1] - y;
    const dx = points[2 * roads[at + 1]] - x - ax;
    const dy = points[2 * roads[at + 1] + 1] - y - ay;
    const along = Math.max(0, Math.min(-(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0, 1));
    const squared = (ax + along * dx) ** 2 + (ay + along * dy) ** 2;
    if (squared < least) [nearest, least] = [at, squared];
  }
  return { ends: [roads[nearest], roads[nearest + 1]], distance: Math.sqrt(least) };
}
