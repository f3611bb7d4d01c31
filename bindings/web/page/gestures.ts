// Turns a mouse, fingers and keys into moves of a map.

export interface Gestures {
  pan(dx: number, dy: number): void;
  /** About a point of the element. */
  zoom(factor: number, x: number, y: number): void;
  click(x: number, y: number): void;
  /** `null` once the pointer has left, or is dragging. */
  hover(at: [x: number, y: number] | null): void;
}

/** A press that moves less than this many pixels is a click. */
const SLACK = 5;
const KEY_PIXELS = 60;
const KEYS: Partial<Record<string, [dx: number, dy: number, factor: number]>> = {
  ArrowLeft: [1, 0, 1],
  ArrowRight: [-1, 0, 1],
  ArrowUp: [0, 1, 1],
  ArrowDown: [0, -1, 1],
  "+": [0, 0, 1.5],
  "=": [0, 0, 1.5],
  "-": [0, 0, 1 / 1.5],
};

/** What happens on the element's own controls is left to them. */
export function listen(element: HTMLElement, on: Gestures): void {
  const pressed = new Map<number, [number, number]>();
  let travel = 0;
  const placeOf = ({ clientX, clientY }: MouseEvent): [number, number] => {
    const { left, top } = element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };

  element.onpointerdown = (event) => {
    if (event.target !== element || event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travel = pressed.size > 0 ? Infinity : 0;
    pressed.set(event.pointerId, placeOf(event));
  };
  element.onpointermove = (event) => {
    const [before, [x, y]] = [pressed.get(event.pointerId), placeOf(event)];
    if (!before) return on.hover(event.target === element ? [x, y] : null);
    const other = [...pressed.values()].find((place) => place !== before);
    pressed.set(event.pointerId, [x, y]);
    travel += Math.hypot(x - before[0], y - before[1]);
    if (travel < SLACK) return;
    on.hover(null);
    element.classList.add("panning");
    on.pan((x - before[0]) / pressed.size, (y - before[1]) / pressed.size);
    if (other) {
      const gap = ([a, b]: number[]): number => Math.hypot(a - other[0], b - other[1]) || 1;
      on.zoom(gap([x, y]) / gap(before), (x + other[0]) / 2, (y + other[1]) / 2);
    }
  };
  element.onpointerup = element.onpointercancel = (event) => {
    const isClick = pressed.delete(event.pointerId) && travel < SLACK && event.type === "pointerup";
    element.classList.remove("panning");
    if (isClick) on.click(...placeOf(event));
  };
  element.onpointerleave = () => on.hover(null);
  element.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small turns of the wheel with Ctrl held.
    on.zoom(2 ** (-pixels / (event.ctrlKey ? 80 : 300)), ...placeOf(event));
  };
  element.onkeydown = (event) => {
    const move = KEYS[event.key];
    if (!move || event.target !== element || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    on.pan(KEY_PIXELS * move[0], KEY_PIXELS * move[1]);
    on.zoom(move[2], element.clientWidth / 2, element.clientHeight / 2);
  };
}
