// The package in Node.js. Its answers must be the command's.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Gpu, Network } from "../dist/lib/index.js";
import { describeCpu } from "../dist/lib/module.js";
import { town } from "../dist/page/town.js";
import { DATA, EXAMPLES, NEEDS_DATA, command, commandCosts, scratchFolder } from "./support.js";

const folder = scratchFolder();
const TOWN = join(EXAMPLES, "town.csv");
const open = (path, options) => Network.read(readFileSync(path), options);
const ofText = (text, options) => Network.read(new Blob([text]), options);

/** Enough sources for each method of the CPU: alone, as a first batch, prepared, and as a table. */
async function assertAgrees(path, flags = [], options = {}) {
  const network = await open(path, options);
  const some = (count) => Array.from({ length: count }, (_, at) => network.ids[(at * 7919) % network.vertexCount]);
  const [sources, targets] = [some(150), some(190).slice(150)];
  const lists = ["--from", sources.join(), "--to", targets.join()];
  const table = commandCosts("costs", path, ...flags, ...lists);
  const row = commandCosts("costs", path, ...flags, "--from", sources[1]);
  for (const step of ["as read", "prepared"]) {
    assert.deepEqual([...(await network.costsFrom(sources[1]))], row, step);
    assert.deepEqual([...(await network.matrix(sources, targets))], table, step);
    const full = await network.matrix(sources);
    assert.deepEqual([...full.subarray(row.length, 2 * row.length)], row, step);
    const columns = targets.map((id) => network.ids.indexOf(id));
    assert.deepEqual(sources.flatMap((_, at) => columns.map((to) => full[at * row.length + to])), table, step);
    assert.deepEqual(targets.map((to) => network.path(sources[0], to)?.cost ?? Infinity), table.slice(0, 40), step);
    network.prepare();
  }
}

test("it uses vector instructions", async () => {
  assert.equal(await describeCpu(), "simd128 on 1 thread");
});

test("roads and a small world give what the command does", async () => {
  const [roads, world] = [join(folder, "roads.csv"), join(folder, "world.gr")];
  writeFileSync(roads, town().roads);
  command("generate", "paper", "--vertices", "20000", "--degree", "5", "--seed", "1", "-o", world);
  await assertAgrees(roads);
  await assertAgrees(world);
  await assertAgrees(world, ["--unweighted", "--undirected"], { unweighted: true, directed: false });
});

test("so do real roads, gzipped", NEEDS_DATA, async () => {
  await assertAgrees(join(DATA, "dimacs/bremen_dist.gr.gz"));
});

test("an image brings its ids and its coordinates", async () => {
  const image = join(folder, "town.minplus");
  command("prepare", TOWN, "--coordinates", join(EXAMPLES, "town-places.csv"), "-o", image);
  const network = await open(image);
  assert.deepEqual(network.path("Depot", "Quay"), {
    cost: 9.1,
    vertices: ["Depot", "Mill", "Market", "Bridge", "Quay"],
    edges: [2, 4, 7, 12],
    costs: [0, 2.5, 3.7, 5.8, 9.1],
  });
  const { points, isGeographic } = network.coordinates();
  assert.deepEqual([points[0], points[1], points.length, isGeographic], [-30.02, 45, 18, true]);
  assert.equal((await open(TOWN)).coordinates(), null);
  await assert.rejects(Network.read(readFileSync(image).subarray(0, -9), { name: "cut.minplus" }), /cut\.minplus/);
});

test("an image of a map brings its turn rules", async () => {
  const image = join(folder, "village.minplus");
  command("prepare", join(EXAMPLES, "village.osm"), "--profile", "car", "-o", image);
  await assertAgrees(image);
  const network = await open(image);
  const { weights, reverseWeights } = network.edges();
  // The quickest way would be through 2, but the left turn there is banned.
  for (const each of [network, network.withWeights(weights, reverseWeights)]) {
    assert.deepEqual(each.path("1", "6").vertices, ["1", "6"]);
  }
});

test("new weights and closed edges make another network", async () => {
  const network = await ofText("u,v,km,minutes\n1,2,9,1\n2,3,9,0.5\n1,3,9,4\n", { weightColumn: "minutes" });
  const [slow, cut] = [network.withWeights([3, 3, Infinity]), network.without([1])];
  assert.deepEqual([network, slow, cut].map((it) => it.path(1, 3n).cost), [1.5, 6, 4]);
  assert.deepEqual([...cut.edges().weights, ...cut.edges().tails], [1, Infinity, 4, 0, 1, 0]);
  network.free();
  assert.throws(() => network.path(1, 3), /has been freed/);
  assert.equal(slow.path("3", "1"), null);
  assert.deepEqual([...(await slow.costsFrom(1, { cutoff: 3 }))], [0, 3, Infinity]);
  assert.deepEqual([...(await slow.matrix([], null)), ...(await slow.matrix(null, []))], []);
});

test("each way of an edge can have a new weight, and rounding is told", async () => {
  const network = await ofText("u,v,there,back\na,b,1,5\n", { weightColumn: 3, reverseWeightColumn: "back" });
  const changed = network.withWeights([2], network.edges().reverseWeights);
  assert.deepEqual([...(await changed.matrix())], [0, 2, 5, 0]);
  assert.equal(changed.rounding, 0);
  assert.ok(network.withWeights([1 / 3], [1e9 / 7]).rounding > 0);
});

test("progress is told, and what it throws ends the work", async () => {
  const { roads } = town();
  const [told, stop] = [[], new Error("stop")];
  const network = await ofText(roads, { onProgress: (...now) => told.push(now) });
  assert.deepEqual(told.at(-1), [roads.length, roads.length]);
  await network.matrix(network.ids.slice(0, 300), null, { onProgress: (...now) => told.push(now) });
  assert.deepEqual(told.at(-1), [300, 300]);
  const onProgress = () => {
    throw stop;
  };
  await assert.rejects(ofText(roads, { onProgress }), (error) => error === stop);
  await assert.rejects(network.matrix(null, null, { onProgress }), (error) => error === stop);
  assert.equal((await network.costsFrom(network.ids[0]))[0], 0);
});

test("a mistake is an error that names it, and the network still works", async () => {
  const network = await open(TOWN);
  const huge = await ofText("a b 9007199254740992\nb c 1\n");
  const wide = await ofText("p sp 70000 0\n");
  for (const [mistake, message] of [
    [() => Network.read(new File(["a,b,1\nb,c,-2\n"], "bad.csv")), /^bad\.csv.*2.*negative/],
    [() => ofText("u,v,a,b\n1,2,3,4\n", { directed: true, directionColumn: "a" }), /directionColumn and directed: true/],
    [() => ofText("a,b,1\n", { weight: "w" }), /no option weight/],
    [() => ofText("a,b,1\n", { decimals: -1 }), /decimals must be/],
    [() => Network.read("town.csv"), /a file's contents/],
    [() => Network.read(new Response("Not found", { status: 404 })), /answered 404/],
    [() => network.path("Depot", "Quai"), /"Quai".*"Quay"/],
    [() => network.costsFrom(undefined), /an id is/],
    [() => network.matrix(["Depot"], { cutoff: 1 }), /a list of ids/],
    [() => ofText("a,b,1\nb,c,x --format y\n", { name: "x--format.csv" }), /^x--format\.csv.*"x --format y"/],
    [() => network.matrix("Depot"), /a list of ids/],
    [() => network.costsFrom("Depot", { cutoff: NaN }), /cutoff must be/],
    [() => network.without([-1]), /not the position/],
    [() => network.without([19]), /19/],
    [() => network.withWeights([1]), /19/],
    [() => network.withWeights(Array(19).fill(null)), /position 0 is not a number/],
    [() => huge.path("a", "c"), /no JavaScript number holds the cost 9007199254740993/],
    [() => huge.costsFrom("a"), /9007199254740993/],
    [() => wide.matrix(), /no room for a matrix of 70000 × 70000/],
    [() => ofText("p sp 900000000 0\n"), /line 1.*pass the limit/],
    [() => Gpu.open(), /no WebGPU here/],
  ]) {
    await assert.rejects(async () => mistake(), (error) => (assert.match(error.message, message), true));
  }
  assert.equal(network.path("Depot", "Quay").cost, 9.1);
});
