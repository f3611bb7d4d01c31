// The map: where it looks, what lies under the pointer, and the last picture of it.

import { Remote } from "./calls.js";
import { find, input } from "./dom.js";
import { listen } from "./gestures.js";
import type { Frame, Marks, Painter } from "./painter.js";
import { COST_COLOURS } from "./palette.js";
import { nearestRoad, nearestVertex } from "./scene.js";
import type { Scene, View } from "./scene.js";

export type Target = { vertex: number } | { road: [number, number] };

export interface Pin {
  vertex: number;
  label: string;
}

/** A picture reaches this share of the map's size past each side, so that a pan shows no blank. */
const OVERHANG = 0.25;
/** In pixels. A click this near a vertex is on it, and likewise for a road. */
const VERTEX_REACH = 14;
const ROAD_REACH = 6;
const FAR_REACH = 60;

export class MapView {
  readonly #element = find("#map");
  readonly #canvas = find<HTMLCanvasElement>("#map canvas");
  readonly #painter = new Remote<Painter>(new URL("./painter.js", import.meta.url));
  readonly #fail: (error: unknown) => void;
  #scene: Scene | null = null;
  #view: View = { x: 0, y: 0, scale: 1 };
  /** The view of the picture on the canvas. */
  #painted: View = this.#view;
  #isPainting = false;
  #isStale = false;
  /** Until the user moves it, it follows the size of the window. */
  #isFitted = true;
  #pins: (Pin | undefined)[] = [];

  constructor(onClick: (target: Target) => void, fail: (error: unknown) => void) {
    this.#fail = fail;
    listen(this.#element, {
      pan: (dx, dy) => this.#look({ ...this.#view, x: this.#view.x + dx, y: this.#view.y + dy }),
      zoom: (factor, x, y) => this.#zoom(factor, x, y),
      click: (x, y) => {
        const target = this.#targetAt(x, y);
        if (target) onClick(target);
      },
      hover: (at) => this.#highlight(at && this.#targetAt(...at)),
    });
    const zoom = (factor: number): void =>
      this.#zoom(factor, this.#element.clientWidth / 2, this.#element.clientHeight / 2);
    find("#zoom-in").onclick = () => zoom(2);
    find("#zoom-out").onclick = () => zoom(1 / 2);
    find("#zoom-fit").onclick = () => this.#fit();
    find("#legend i").style.background = `linear-gradient(to right, ${COST_COLOURS.join()})`;
    new ResizeObserver(() => (this.#isFitted ? this.#fit() : this.#look(this.#view))).observe(this.#element);
  }

  /** With no scene, the map is hidden. */
  show(scene: Scene | null): void {
    this.#scene = scene;
    this.#element.hidden = !scene;
    document.body.classList.toggle("tables", !scene);
    if (!scene) return;
    this.#painter.call("show", scene).catch(this.#fail);
    this.#pins = [];
    input("only-close").checked = false;
    this.#canvas.hidden = true;
    this.#fit();
  }

  mark(marks: Marks, from?: Pin, to?: Pin): void {
    if (!this.#scene) return;
    this.#painter.call("mark", marks).catch(this.#fail);
    find("#legend").hidden = !marks.catchment;
    find("#legend-most").textContent = String(marks.catchment?.most);
    this.#pins = [from, to];
    this.#redraw();
  }

  /** The view that shows the whole scene. */
  #whole({ bounds: [left, top, right, bottom] }: Scene): View {
    const { clientWidth: width, clientHeight: height } = this.#element;
    const fitting = 0.92 * Math.min(width / (right - left), height / (bottom - top));
    const scale = Number.isFinite(fitting) && fitting > 0 ? fitting : 1;
    return { scale, x: (width - scale * (left + right)) / 2, y: (height - scale * (top + bottom)) / 2 };
  }

  #fit(): void {
    if (this.#scene) this.#look(this.#whole(this.#scene));
    this.#isFitted = true;
  }

  #zoom(factor: number, x: number, y: number): void {
    if (!this.#scene) return;
    const [view, whole] = [this.#view, this.#whole(this.#scene).scale];
    const most = Math.max(8 * whole, 1000 / this.#scene.usualLength);
    const scale = Math.max(whole / 4, Math.min(view.scale * factor, most));
    this.#look({ scale, x: x - ((x - view.x) * scale) / view.scale, y: y - ((y - view.y) * scale) / view.scale });
  }

  #look(view: View): void {
    [this.#view, this.#isFitted] = [view, false];
    this.#highlight(null);
    this.#redraw();
  }

  #redraw(): void {
    this.#place();
    this.#isStale = true;
    if (!this.#isPainting) this.#paint().catch(this.#fail);
  }

  /** Asks for one picture at a time, until it has that of the latest view. */
  async #paint(): Promise<void> {
    this.#isPainting = true;
    this.#element.ariaBusy = "true";
    try {
      while (this.#isStale && this.#scene) {
        this.#isStale = false;
        const [scene, frame] = [this.#scene, this.#frame()];
        const picture = await this.#painter.call("paint", frame);
        Object.assign(this.#canvas, { width: picture.width, height: picture.height, hidden: scene !== this.#scene });
        this.#canvas.style.width = `${picture.width / frame.pixelRatio}px`;
        this.#canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
        this.#painted = frame.view;
        this.#place();
      }
    } finally {
      this.#isPainting = false;
      this.#element.ariaBusy = "false";
    }
  }

  #frame(): Frame {
    const { clientWidth: width, clientHeight: height } = this.#element;
    const [dx, dy] = [Math.ceil(OVERHANG * width) || 1, Math.ceil(OVERHANG * height) || 1];
    const view = { ...this.#view, x: this.#view.x + dx, y: this.#view.y + dy };
    return { view, width: width + 2 * dx, height: height + 2 * dy, pixelRatio: Math.min(devicePixelRatio, 2) };
  }

  /** Moves the picture and the pins to where the view has them. */
  #place(): void {
    const width = this.#element.clientWidth;
    const [view, painted] = [this.#view, this.#painted];
    const factor = view.scale / painted.scale;
    const [x, y] = [view.x - factor * painted.x, view.y - factor * painted.y];
    this.#canvas.style.transform = `translate(${x}px, ${y}px) scale(${factor})`;
    ["#from-pin", "#to-pin"].forEach((selector, at) => {
      const [element, pin] = [find(selector), this.#pins[at]];
      const [left, top] = this.#onScreen(pin?.vertex ?? -1);
      element.hidden = Number.isNaN(left);
      // A label leans away from the nearer side, so it is never cut off.
      element.style.setProperty("--share", `${(100 * left) / width}%`);
      element.style.transform = `translate(${left}px, ${top}px)`;
      find(`${selector} span`).textContent = pin?.label ?? "";
    });
  }

  /** NaN if the vertex has no place. */
  #onScreen(vertex: number): [number, number] {
    const [{ x, y, scale }, points] = [this.#view, this.#scene?.points ?? []];
    return [x + scale * points[2 * vertex], y + scale * points[2 * vertex + 1]];
  }

  /** Where roads are too short to tell from their ends, a click takes an end unless the user has said otherwise. */
  #targetAt(left: number, top: number): Target | null {
    if (!this.#scene) return null;
    const { scale } = this.#view;
    const [x, y] = [(left - this.#view.x) / scale, (top - this.#view.y) / scale];
    const [vertex, road] = [nearestVertex(this.#scene, x, y), nearestRoad(this.#scene, x, y)];
    if (input("only-close").checked) {
      return road.distance * scale <= 3 * ROAD_REACH ? { road: road.ends } : null;
    }
    if (vertex.distance * scale > VERTEX_REACH && road.distance * scale <= ROAD_REACH) return { road: road.ends };
    return vertex.distance * scale <= FAR_REACH ? { vertex: vertex.vertex } : null;
  }

  #highlight(target: Target | null): void {
    const ends = target === null ? [] : "road" in target ? target.road : [target.vertex, target.vertex];
    const line = find<SVGElement>("#hover");
    line.setAttribute("d", ends.map((end, at) => `${at ? "L" : "M"}${this.#onScreen(end).join()}`).join(""));
    line.classList.toggle("road", target !== null && "road" in target);
  }
}
