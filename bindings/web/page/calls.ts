// Calls to a worker, as promises.

/** How far a call has come, from 0 to 1, or `null` if it cannot tell. */
export type Report = (share: number | null) => void;

type Service<S> = Record<keyof S, (argument: never, report: Report) => unknown>;

interface Call {
  id: number;
  name: string;
  argument: unknown;
}

type Reply = { id: number } & ({ value: unknown } | { error: string } | { share: number | null });

/** A report more often than this would only keep the page busy. */
const REPORT_MS = 50;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** In a worker: answers each call with the function of that name. */
export function serve<S extends Service<S>>(service: S): void {
  const reply = (message: Reply, transfer: Transferable[] = []): void => postMessage(message, { transfer });
  const answer = async ({ id, name, argument }: Call): Promise<void> => {
    let reported = -Infinity;
    const report: Report = (share) => {
      if (share !== null && performance.now() - reported < REPORT_MS) return;
      reported = performance.now();
      reply({ id, share });
    };
    try {
      const value = await service[name as keyof S](argument as never, report);
      reply({ id, value }, value instanceof ImageBitmap ? [value] : []);
    } catch (error) {
      reply({ id, error: messageOf(error) });
    }
  };
  addEventListener("message", ({ data }: MessageEvent<Call>) => void answer(data));
}

interface Waiting {
  resolve(value: never): void;
  reject(error: Error): void;
  report?: Report;
}

/** On the page: a worker that serves `S`. */
export class Remote<S extends Service<S>> {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, Waiting>();
  #calls = 0;
  #ended: Error | undefined;

  constructor(script: URL) {
    this.#worker = new Worker(script, { type: "module" });
    this.#worker.onerror = (event) => this.end(event.message || "this browser could not start a worker");
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const waiting = this.#waiting.get(data.id);
      if ("share" in data) return waiting?.report?.(data.share);
      this.#waiting.delete(data.id);
      if ("error" in data) waiting?.reject(new Error(data.error));
      else waiting?.resolve(data.value as never);
    };
  }

  call<Name extends keyof S & string>(
    name: Name,
    argument: Parameters<S[Name]>[0],
    report?: Report,
  ): Promise<Awaited<ReturnType<S[Name]>>> {
    if (this.#ended) return Promise.reject(this.#ended);
    const id = this.#calls++;
    this.#worker.postMessage({ id, name, argument } satisfies Call);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject, report }));
  }

  /** Stops the worker, and fails every call with this reason. */
  end(why: string): void {
    this.#worker.terminate();
    this.#ended = new Error(why);
    for (const waiting of this.#waiting.values()) waiting.reject(this.#ended);
    this.#waiting.clear();
  }
}
