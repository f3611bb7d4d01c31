// The page, through each of its jobs, as a visitor would use it.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { town } from "../dist/page/town.js";
import { DATA, EXAMPLES, NEEDS_DATA, command, commandCosts, drop, scratchFolder, settled, site } from "./support.js";

const folder = scratchFolder();
const modern = await site({ webgpu: true });
after(modern.close);

const TOWN = { "town.csv": readFileSync(join(EXAMPLES, "town.csv")) };
const PLACES = { "town-places.csv": readFileSync(join(EXAMPLES, "town-places.csv")) };

/** Runs `use` on a fresh page, which must raise no error and ask for nothing but its own files. */
async function visit(use, { url, browser } = modern, viewport = { width: 1280, height: 800 }) {
  const [page, faults] = [await browser.newPage({ viewport }), []];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => {
    const isOwn = request.url().startsWith(url) && /^$|\.(js|css|wasm)$/.test(request.url().slice(url.length));
    if (!isOwn || request.method() !== "GET") faults.push(request.url());
  });
  await page.goto(url);
  await settled(page);
  await use(page);
  await page.close();
  assert.deepEqual(faults, []);
}

async function ask(page, from, to = "") {
  await page.fill("#from", from);
  await page.fill("#to", to);
  await page.press("#to", "Enter");
  await settled(page);
  return page.textContent("#result");
}

async function click(page, { x, y }) {
  await page.mouse.click(x, y);
  await settled(page);
}

/** Where a pin stands on the screen. */
async function pin(page, name) {
  const { x, y, width, height } = await page.locator(`#${name}-pin b`).boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

async function placeOf(page, id) {
  await ask(page, id);
  return pin(page, "from");
}

/** How many pixels of the map have just this colour. */
function pixels(page, colour) {
  return page.evaluate((colour) => {
    const map = document.querySelector("#map canvas");
    const pen = new OffscreenCanvas(map.width, map.height).getContext("2d", { willReadFrequently: true });
    pen.drawImage(map, 0, 0);
    const { data } = pen.getImageData(0, 0, map.width, map.height);
    const words = new DataView(data.buffer);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) count += words.getUint32(at) >>> 8 === colour && data[at + 3] > 0;
    return count;
  }, colour);
}

const column = (page, number) => page.locator(`#rows td:nth-child(${number})`).allTextContents();
const [ROUTE, NEAR, FAR, CLOSED] = [0x1457d6, 0xf2a900, 0x2c1150, 0xd92b20];

async function race(page) {
  await page.click("#run");
  await settled(page);
  return page.textContent("#verdict");
}

test("one click gives a catchment, and a second the command's route", () =>
  visit(async (page) => {
    const roads = join(folder, "roads.csv");
    writeFileSync(roads, town().roads);
    await click(page, { x: 700, y: 550 });
    const from = await page.inputValue("#from");
    const costs = commandCosts("costs", roads, "--from", from).sort((a, b) => a - b);
    assert.deepEqual((await column(page, 2)).map(Number), costs.slice(0, 500));
    assert.equal(await page.textContent("#legend-most"), String(costs.findLast(Number.isFinite)));
    assert.ok((await pixels(page, NEAR)) > 20 && (await pixels(page, FAR)) > 20);
    assert.equal(await pixels(page, ROUTE), 0);

    await click(page, { x: 1000, y: 300 });
    const path = command("path", roads, from, await page.inputValue("#to")).trimEnd().split("\n").slice(1);
    assert.ok(path.length > 20);
    assert.deepEqual(await column(page, 1), path.map((line) => line.split(",")[0]));
    assert.deepEqual(await column(page, 2), path.map((line) => line.split(",").at(-1)));
    assert.ok((await pixels(page, ROUTE)) > 500);
  }));

test("it pans and zooms about the pointer", () =>
  visit(async (page) => {
    await ask(page, "25th St & 32nd Av", "39th St & 53rd Av");
    const [a, b] = [await pin(page, "from"), await pin(page, "to")];
    const assertAt = async (name, x, y) => {
      await settled(page);
      const now = await pin(page, name);
      assert.ok(Math.hypot(now.x - x, now.y - y) < 2, `${name} is at ${now.x}, ${now.y}, not ${x}, ${y}`);
    };
    await page.mouse.move(900, 600);
    await page.mouse.down();
    await page.mouse.move(820, 640, { steps: 4 });
    await page.mouse.up();
    await assertAt("to", b.x - 80, b.y + 40);
    await page.mouse.move(a.x - 80, a.y + 40);
    await page.mouse.wheel(0, -300);
    await page.waitForFunction((x) => document.querySelector("#to-pin").getBoundingClientRect().x > x, b.x);
    await assertAt("from", a.x - 80, a.y + 40);
    await assertAt("to", 2 * b.x - a.x - 80, 2 * b.y - a.y + 40);
    await page.click("#zoom-fit");
    await assertAt("from", a.x, a.y);
  }));

test("dropped files are drawn, and a click on a road closes it and opens it again", () =>
  visit(async (page) => {
    await drop(page, { ...PLACES, ...TOWN });
    assert.equal(await page.textContent("#about"), "town.csv · 9 vertices, 19 edges");
    const [bridge, quay] = [await placeOf(page, "Bridge"), await placeOf(page, "Quay")];
    assert.ok(quay.x > bridge.x && quay.y < bridge.y, "the quay lies to the north-east");
    const between = { x: (bridge.x + quay.x) / 2, y: (bridge.y + quay.y) / 2 };
    assert.match(await ask(page, "Depot", "Quay"), /^Cost 9\.1 /);
    await click(page, between);
    assert.match(await page.textContent("#result"), /^Cost 12\.9 /);
    assert.ok((await pixels(page, CLOSED)) > 100);
    await click(page, between);
    assert.match(await page.textContent("#result"), /^Cost 9\.1 /);

    await page.check("#only-close");
    await click(page, { x: bridge.x + 4, y: bridge.y - 1 });
    assert.match(await page.textContent("#closed"), /Bridge – Quay/);
    assert.match(await ask(page, "Depot", "Lighthouse"), /^No route/);
    await page.click("#reopen-all");
    assert.match(await ask(page, "Depot", "Quay"), /^Cost 9\.1 /);
  }));

test("a file without coordinates gets the tables, until it is given some", () =>
  visit(async (page) => {
    await page.setInputFiles("#files", join(EXAMPLES, "town.csv"));
    await page.waitForSelector("#map", { state: "hidden" });
    await page.fill("#within", "4");
    assert.match(await ask(page, "Depot"), /^3 vertices/);
    await ask(page, "Depot", "Quay");
    await page.locator("#rows button").last().click();
    await settled(page);
    assert.deepEqual(await column(page, 1), ["Depot", "Mill", "Market", "School", "Quay"]);
    await drop(page, PLACES);
    assert.ok(await page.isVisible("#map"));
  }));

test("coordinates find their network in any order and under any name, and never take its place", () =>
  visit(async (page) => {
    const assertOpen = async (hasMap) => {
      assert.match(await page.textContent("#about"), /^town\.csv/);
      assert.equal(await page.isVisible("#map"), hasMap);
    };
    await drop(page, PLACES);
    await drop(page, TOWN);
    await assertOpen(true);
    await drop(page, TOWN);
    await drop(page, { "nodes.csv": "id,east,north\nDepot,1,2\nMill,3,4\n" });
    assert.match(await page.textContent("#error"), /^nodes\.csv/);
    await drop(page, { "junk.bin": Buffer.alloc(99) });
    await assertOpen(false);
    await drop(page, { "xy.csv": "id,x,y\nDepot,1,2\nQuay,3,4\n" });
    await assertOpen(true);
    assert.match(await page.textContent("#notices"), /lacks 7 vertices/);
  }));

test("an image opens with its map", () =>
  visit(async (page) => {
    const image = join(folder, "town.minplus");
    command("prepare", join(EXAMPLES, "town.csv"), "--coordinates", join(EXAMPLES, "town-places.csv"), "-o", image);
    await drop(page, { "town.minplus": readFileSync(image) });
    assert.match(await ask(page, "Clinic", "Quay"), /^Cost 7\.7 /);
    assert.ok((await pixels(page, ROUTE)) > 100);
  }));

test("a bad file or id gets a message, and the open network stays", () =>
  visit(async (page) => {
    await drop(page, { "bad.csv": "from,to,cost\na,b,1\nb,c,soon\n" });
    assert.match(await page.textContent("#error"), /^bad\.csv.*3.*"soon"/);
    await ask(page, "25th St & 32nd Ave");
    assert.match(await page.textContent("#error"), /"25th St & 32nd Ave".*"25th St & 32nd Av"/);
    assert.match(await ask(page, "25th St & 32nd Av"), /reached/);
    assert.ok(await page.isHidden("#error"));
  }));

test("a file can be read again in another way", () =>
  visit(async (page) => {
    await drop(page, { "links.csv": "u,v,length,time\n1,2,900,4\n" });
    assert.match(await page.textContent("main"), /“Weight column”/);
    await page.fill("#weight-column", "time");
    await page.selectOption("#directed", "false");
    await page.click("text=Read again");
    await settled(page);
    assert.match(await ask(page, "2", "1"), /^Cost 4 /);
  }));

test("ids and names are text", () =>
  visit(async (page) => {
    const [a, b] = ["<img src=x onerror=alert(1)>", "</td><u>007"];
    await drop(page, { "<u>.csv": `from,to,cost\n${a},${b},1\n`, "places.csv": `id,x,y\n${a},0,0\n${b},5,5\n` });
    await ask(page, a, b);
    assert.deepEqual(await column(page, 1), [a, b]);
    assert.equal(await page.textContent("#to-pin span"), b);
    await page.click("#rows button");
    await ask(page, "<u>");
    assert.equal(await page.locator("img, u").count(), 0);
  }));

test("the race shows both times, the adapter and equal bits, with its progress", () =>
  visit(async (page) => {
    await page.fill("#sources", "300");
    await page.evaluate(() => {
      const bar = document.querySelector("#progress");
      new MutationObserver(() => (globalThis.shown ||= !bar.hidden && bar.value > 0)).observe(bar, { attributes: true });
    });
    assert.match(await race(page), /^The bits are equal in 843,600 costs/);
    for (const time of ["#cpu-time", "#gpu-time"]) assert.match(await page.textContent(time), /^[\d.]+\sm?s$/);
    assert.match(await page.textContent("#gpu-name"), /swiftshader.*software adapter/i);
    assert.ok(await page.evaluate(() => globalThis.shown));
  }));

test("real roads open, and race", NEEDS_DATA, () =>
  visit(async (page) => {
    const read = (path) => readFileSync(join(DATA, path));
    await drop(page, { "link.csv": read("gmns_lima/link.csv"), "node.csv": read("gmns_lima/node.csv") });
    assert.match(await ask(page, "1"), /reached/);
    assert.ok((await pixels(page, NEAR)) > 0);
    await drop(page, { "bremen.gr.gz": read("dimacs/bremen_dist.gr.gz") });
    await page.fill("#sources", "40000");
    assert.match(await race(page), /at most 67,108,864 costs/);
    await page.fill("#sources", "64");
    assert.match(await race(page), /^The bits are equal in 262,144 costs/);
  }));

test("a phone with no WebGPU is told so, and all else fits and works", async (context) => {
  const plain = await site({ webgpu: false });
  context.after(plain.close);
  const use = async (page) => {
    await click(page, { x: 150, y: 400 });
    assert.match(await page.textContent("#result"), /reached/);
    await page.fill("#sources", "8");
    assert.match(await race(page), /^Only the CPU ran: .*no WebGPU/);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  };
  await visit(use, plain, { width: 360, height: 740 });
});
