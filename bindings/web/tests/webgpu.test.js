// The package on a browser's WebGPU, whose compiler is not the one that the crate's tests use.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { site } from "./support.js";

const { url, browser, close } = await site({ webgpu: true });
after(close);
const page = await browser.newPage();
await page.goto(url);
await page.evaluate(async () => {
  const { Gpu, Network } = await import("./lib/index.js");
  const { town } = await import("./page/town.js");
  Object.assign(globalThis, { gpu: await Gpu.open(), read: () => Network.read(new Blob([town(24).roads])) });
});
/* global gpu, read */

test("searches and sweeps, in one word and in two, give the CPU's bits", async () => {
  const results = await page.evaluate(async () => {
    const results = {};
    const light = await read();
    const heavy = light.withWeights(light.edges().weights.map((weight) => Math.round(weight * 1e11)));
    // Two sources are too few to earn a hierarchy.
    for (const [step, count] of [["search", 2], ["sweep", 100]]) {
      for (const [name, cpu, cutoff] of [["light", light, 1], ["heavy", heavy, 1e11]]) {
        const [device, sources] = [cpu.onGpu(gpu), cpu.ids.slice(100, 100 + count)];
        for (const [job, ...rest] of [["rows"], ["table", cpu.ids.slice(5, 12)], ["cutoff", null, { cutoff }]]) {
          const [found, right] = [await device.matrix(sources, ...rest), await cpu.matrix(sources, ...rest)];
          results[`${step}, ${name}, ${job}`] = [[...found].join(), [...right].join()];
        }
      }
    }
    return results;
  });
  assert.equal(Object.keys(results).length, 12);
  for (const [name, [found, right]] of Object.entries(results)) assert.ok(found === right && /[1-9]/.test(right), name);
});

test("queries can overlap, be stopped, and outlive their network", async () => {
  const [found, right] = await page.evaluate(async () => {
    const cpu = (await read()).prepare();
    const device = cpu.onGpu(gpu);
    const closed = device.without([0, 1, 2, 3]).prepare();
    const stopped = device.matrix(null, null, { onProgress: () => Promise.stop() }).catch((error) => error.name);
    const answers = [device.matrix(), closed.matrix(), device.costsFrom(cpu.ids[3]), stopped];
    device.free();
    const rights = [cpu.matrix(), cpu.without([0, 1, 2, 3]).matrix(), cpu.costsFrom(cpu.ids[3]), "TypeError"];
    return Promise.all([answers, rights].map(async (all) => (await Promise.all(all)).map(String)));
  });
  assert.notEqual(right[0], right[1]);
  assert.ok(found.every((text, at) => text === right[at]));
});

test("a device that is lost gives an error, and no wrong cost", async () => {
  const message = await page.evaluate(async () => {
    const { Gpu } = await import("./lib/index.js");
    const { requestDevice } = GPUAdapter.prototype;
    let device;
    GPUAdapter.prototype.requestDevice = async function (...given) {
      return (device = await requestDevice.apply(this, given));
    };
    const network = (await read()).prepare().onGpu(await Gpu.open());
    await network.costsFrom(network.ids[0]);
    device.destroy();
    return network.matrix().catch((error) => error.message);
  });
  assert.match(message, /the device was lost/);
});
