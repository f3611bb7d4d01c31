// Finding and making elements. Text goes in only as text, never as markup.

export function find<E extends Element = HTMLElement>(selector: string): E {
  const found = document.querySelector<E>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function input(id: string): HTMLInputElement {
  return find<HTMLInputElement>(`#${id}`);
}

export function make(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function button(label: string, onclick: () => void): HTMLElement {
  return Object.assign(make("button", label), { onclick });
}

export function onSubmit(id: string, handle: () => void): void {
  find(`#${id}`).onsubmit = (event) => {
    event.preventDefault();
    handle();
  };
}

/** "1 edge", "2,048 edges". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** Browsers round their clocks to about a tenth of a millisecond. */
export function duration(milliseconds: number): string {
  if (milliseconds < 0.1) return "<\u00a00.1\u00a0ms";
  return milliseconds < 1000 ? `${milliseconds.toFixed(1)}\u00a0ms` : `${(milliseconds / 1000).toFixed(2)}\u00a0s`;
}

/** The package's messages lack a full stop. Their first letter stays, as it may be a file's. */
export function sentence(message: string): string {
  return /[.?!]$/.test(message) ? message : `${message}.`;
}
