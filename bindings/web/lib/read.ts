// From a file's contents to the module's network.

import { init } from "./module.js";
import * as native from "./native.js";
import { READ_RULES, check, inOwnWords, spellAll } from "./options.js";
import type { Contents, ReadOptions } from "./options.js";

export async function read(contents: Contents, options: ReadOptions): Promise<native.Network> {
  check(options, READ_RULES);
  const { coordinates, onProgress, zones } = options;
  const [bytes, places] = await Promise.all([bytesOf(contents), coordinates && bytesOf(coordinates), init()]);
  const thrown: unknown[] = [];
  const progress = (done: number): void => {
    try {
      onProgress?.(done, bytes.length);
    } catch (error) {
      thrown.push(error);
      throw error;
    }
  };
  try {
    const reading: Record<string, unknown> = { ...options, zones: zones && spellAll(zones) };
    for (const [name, value] of Object.entries(reading)) {
      if (name.endsWith("Column") && typeof value === "number") reading[name] = String(value);
    }
    const name = options.name ?? nameOf(contents, "the network");
    return native.read(bytes, name, places, nameOf(coordinates, "the coordinates"), reading, progress);
  } catch (error) {
    if (thrown.length > 0) throw thrown[0];
    if (error instanceof Error) error.message = inOwnWords(error.message);
    throw error;
  }
}

async function bytesOf(contents: Contents): Promise<Uint8Array> {
  if (ArrayBuffer.isView(contents)) {
    return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  }
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  if (contents instanceof Response && !contents.ok) {
    throw new Error(`${contents.url || "the file"}: the server answered ${contents.status}`);
  }
  if (contents instanceof Response || contents instanceof Blob) {
    return new Uint8Array(await contents.arrayBuffer());
  }
  throw new TypeError("expected a file's contents: a Blob, a Response or bytes");
}

function nameOf(contents: Contents | undefined, otherwise: string): string {
  if (contents instanceof File) return contents.name;
  return (contents instanceof Response && contents.url) || otherwise;
}
