// Loads the WebAssembly module, once.

import instantiate, { describe_cpu } from "./native.js";

type Module = URL | string | Response | BufferSource | WebAssembly.Module;

/** As much of Node.js as is needed. An `import` of it would have to be resolved by every bundler. */
interface Node {
  process?: { getBuiltinModule(name: "fs"): { readFileSync(file: URL): BufferSource } };
}

let loading: Promise<unknown> | undefined;

/**
 * Loads the WebAssembly module. Every other call does so by itself, so this is only for a module that is
 * not beside this file, or to load it early. The package exports it as `minplus/minplus.wasm`.
 */
export async function init(module?: Module): Promise<void> {
  loading ??= instantiate({ module_or_path: module ?? beside() });
  try {
    await loading;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

function beside(): Module {
  const url = new URL("./native_bg.wasm", import.meta.url);
  const node = url.protocol === "file:" ? (globalThis as Node).process : undefined;
  return node?.getBuiltinModule("fs").readFileSync(url) ?? url;
}

/** What the CPU back end runs on, such as "simd128 on 1 thread". */
export async function describeCpu(): Promise<string> {
  await init();
  return describe_cpu();
}
