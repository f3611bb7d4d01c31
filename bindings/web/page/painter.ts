// The worker that draws the network. However long a picture takes, the page goes on moving the last one.

import { serve } from "./calls.js";
import { COST_COLOURS } from "./palette.js";
import type { Scene, View } from "./scene.js";

/** What is shown on top of the roads. */
export interface Marks {
  /** By vertex, and the cost that has the last colour. */
  catchment?: { costs: Float64Array; most: number };
  route?: number[];
  closed: [number, number][];
}

export interface Frame {
  view: View;
  width: number;
  height: number;
  pixelRatio: number;
}

/** A stroke of many lines takes more than its share of the time, so they go in handfuls. */
const LINES_PER_STROKE = 128;
/** Vertices are drawn where roads are this thick, and so far apart, or where there are so few. */
const DOTTED_THICKNESS = 2.6;
const FEW_ENDS = 200;

let scene: Scene;
let marks: Marks;
/** The ends of the roads that have each look. */
let layers: { colour: string; isMain: boolean; ends: number[] }[];

const painter = {
  show(shown: Scene): void {
    scene = shown;
    painter.mark({ closed: [] });
  },

  mark(given: Marks): void {
    marks = given;
    const { roads, isMain } = scene;
    const { catchment } = marks;
    const colours = [catchment ? "#cfd2d6" : "#b4bac3", ...COST_COLOURS];
    layers = [false, true].flatMap((main) => colours.map((colour) => ({ colour, isMain: main, ends: [] })));
    if (!catchment) layers[colours.length].colour = "#8d96a3";
    for (let at = 0; at < roads.length; at += 2) {
      const cost = catchment ? (catchment.costs[roads[at]] + catchment.costs[roads[at + 1]]) / 2 : Infinity;
      const band = Math.floor((COST_COLOURS.length * cost) / (catchment?.most || 1));
      const colour = cost === Infinity ? 0 : 1 + Math.min(band, COST_COLOURS.length - 1);
      layers[colour + isMain[at / 2] * colours.length].ends.push(roads[at], roads[at + 1]);
    }
  },

  paint(frame: Frame): ImageBitmap {
    const { view, width, height, pixelRatio } = frame;
    const canvas = new OffscreenCanvas(Math.ceil(width * pixelRatio), Math.ceil(height * pixelRatio));
    // On the CPU, or the GPU's queue would hold up the page's own frames behind this picture.
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    if (!pen) throw new Error("this browser cannot draw in a worker");
    pen.scale(pixelRatio, pixelRatio);
    pen.lineJoin = "round";
    const thickness = Math.max(0.5, Math.min(0.42 * Math.sqrt(scene.usualLength * view.scale), 5));
    pen.lineCap = thickness > 1.2 ? "round" : "butt";
    for (const { colour, isMain, ends } of layers) stroke(pen, frame, ends, colour, thickness * (isMain ? 1.8 : 1));

    if (thickness > DOTTED_THICKNESS || scene.roads.length < FEW_ENDS) dots(pen, frame, Math.max(thickness, 3));

    const route = marks.route?.flatMap((vertex, at, all) => (at > 0 ? [all[at - 1], vertex] : [])) ?? [];
    pen.lineCap = "round";
    for (const [ends, colour] of [[route, "#1457d6"], [marks.closed.flat(), "#1c2430"]] as const) {
      stroke(pen, frame, ends, "#fff", thickness + 7);
      stroke(pen, frame, ends, colour, thickness + 3.5);
    }
    for (const [a, b] of marks.closed) {
      const middle = (axis: number): number => (scene.points[2 * a + axis] + scene.points[2 * b + axis]) / 2;
      noEntry(pen, view.x + view.scale * middle(0), view.y + view.scale * middle(1));
    }
    return canvas.transferToImageBitmap();
  },
};

type Pen = OffscreenCanvasRenderingContext2D;

function stroke(pen: Pen, frame: Frame, ends: readonly number[], colour: string, thickness: number): void {
  const [{ x, y, scale }, { width, height }, { points }] = [frame.view, frame, scene];
  [pen.strokeStyle, pen.lineWidth] = [colour, thickness];
  pen.beginPath();
  for (let at = 0, lines = 0; at < ends.length; at += 2) {
    const ax = x + scale * points[2 * ends[at]];
    const ay = y + scale * points[2 * ends[at] + 1];
    const bx = x + scale * points[2 * ends[at + 1]];
    const by = y + scale * points[2 * ends[at + 1] + 1];
    // An end with no place fails these too.
    const isSeen =
      Math.max(ax, bx) >= 0 && Math.min(ax, bx) <= width && Math.max(ay, by) >= 0 && Math.min(ay, by) <= height;
    if (!isSeen) continue;
    pen.moveTo(ax, ay);
    pen.lineTo(bx, by);
    if (++lines % LINES_PER_STROKE === 0) {
      pen.stroke();
      pen.beginPath();
    }
  }
  pen.stroke();
}

function dots(pen: Pen, { view, width, height }: Frame, radius: number): void {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["#fff", "#6d7785", 1.5];
  for (let at = 0; at < scene.points.length; at += 2) {
    const [x, y] = [view.x + view.scale * scene.points[at], view.y + view.scale * scene.points[at + 1]];
    if (!(x >= 0 && x <= width && y >= 0 && y <= height)) continue;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

function noEntry(pen: Pen, x: number, y: number): void {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["#d92b20", "#fff", 3];
  pen.beginPath();
  pen.arc(x, y, 9.5, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.fillStyle = "#fff";
  pen.fillRect(x - 4.5, y - 1.5, 9, 3);
}

export type Painter = typeof painter;
serve(painter);
