import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const EXAMPLES = join(WEB, "../../examples");
export const DATA = process.env.MINPLUS_DATA;
/** The options of a test that reads real graphs. In CI their lack is a failure. */
export const NEEDS_DATA = { skip: !DATA && !process.env.CI && "needs MINPLUS_DATA" };

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "minplus-web-"));
  after(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function command(...words) {
  return execFileSync(process.env.MINPLUS_COMMAND, words, { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
}

/** The last column of the command's table, as numbers. */
export function commandCosts(...words) {
  const lines = command(...words).trimEnd().split("\n").slice(1);
  return lines.map((line) => Number(line.slice(line.lastIndexOf(",") + 1).replace("inf", "Infinity")));
}

/** Serves the page as `scripts/web` does, and starts a browser. */
export async function site({ webgpu }) {
  const quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  const adapter = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];
  const browser = await chromium.launch({
    executablePath: process.env.MINPLUS_CHROMIUM,
    args: [...quiet, ...(webgpu ? adapter : ["--disable-gpu"])],
  });
  const words = ["-u", "-m", "http.server", "--bind", "127.0.0.1", "--directory", join(WEB, "dist"), "0"];
  const server = spawn("python3", words, { stdio: ["ignore", "pipe", "ignore"] });
  const url = /http:\/\/[\d.:]+\//.exec(await once(server.stdout, "data"))[0];
  const close = () => server.kill() && browser.close();
  return { url, browser, close };
}

/** Waits until the page has answered, and drawn its answer. */
export async function settled(page) {
  await page.waitForFunction(() => {
    const [about, progress, map] = ["about", "progress", "map"].map((id) => document.getElementById(id));
    return about.textContent.includes("·") && progress.hidden && (map.hidden || map.ariaBusy === "false");
  });
}

/** Drops files on the page, as from a desktop. `files` has the contents of each name. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString("base64")]);
  const dataTransfer = await page.evaluateHandle((encoded) => {
    const transfer = new DataTransfer();
    for (const [name, text] of encoded) transfer.items.add(new File([Uint8Array.fromBase64(text)], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await settled(page);
}
