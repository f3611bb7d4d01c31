// The progress bar and the message of the last error.

import { messageOf } from "./calls.js";
import type { Report } from "./calls.js";
import { find, sentence } from "./dom.js";

let running = 0;

/** With `null`, the last one is taken away. */
export function showError(error: unknown): void {
  const message = find("#error");
  message.hidden = error === null;
  message.textContent = error === null ? "" : sentence(messageOf(error));
  if (error !== null) message.scrollIntoView({ block: "nearest" });
}

/** Shows the bar for as long as any `work` is under way. */
export async function withProgress<T>(work: (report: Report) => Promise<T>): Promise<T> {
  const bar = find<HTMLProgressElement>("#progress");
  const report: Report = (share) => {
    if (share === null || Number.isNaN(share)) bar.removeAttribute("value");
    else bar.value = share;
  };
  if (running++ === 0) report(null);
  bar.hidden = false;
  try {
    return await work(report);
  } finally {
    bar.hidden = --running === 0;
  }
}
