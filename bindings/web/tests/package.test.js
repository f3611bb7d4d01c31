// The packed package, in a folder that has nothing else.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { WEB, scratchFolder } from "./support.js";

const app = scratchFolder();
const run = (program, ...words) => execFileSync(program, words, { cwd: app, encoding: "utf8", stdio: "pipe" });
const example = /```js\n(.*?)```/s.exec(readFileSync(join(WEB, "README.md"), "utf8"))[1];

// To pack would build it again.
run("npm", "pack", "--ignore-scripts", join(WEB, "../.."));
const [packed] = readdirSync(app);
writeFileSync(join(app, "package.json"), '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${packed}`);

test("it brings no other package, and its licences", () => {
  assert.deepEqual(readdirSync(join(app, "node_modules/minplus/bindings/web/dist")), ["lib"]);
  assert.deepEqual(readdirSync(join(app, "node_modules")).filter((name) => name[0] !== "."), ["minplus"]);
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    assert.deepEqual(readFileSync(join(app, "node_modules/minplus", licence)), readFileSync(join(WEB, "../..", licence)));
  }
});

test("it has the crates' version", () => {
  const { version } = JSON.parse(readFileSync(join(app, "node_modules/minplus/package.json")));
  assert.ok(readFileSync(join(WEB, "../../Cargo.toml"), "utf8").includes(`\nversion = "${version}"`));
});

test("the readme's example prints what its comments say", () => {
  writeFileSync(join(app, "example.js"), example);
  const comments = [...example.matchAll(/\/\/ (.*\n)/g)].map((match) => match[1]);
  assert.equal(run("node", "example.js"), comments.join(""));
});

test("its types pass the example, and refuse a wrong call", () => {
  writeFileSync(join(app, "example.ts"), `${example}// @ts-expect-error: a path has two ends\ntown.path("Depot");\n`);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  assert.equal(run(join(WEB, "node_modules/.bin/tsc"), ...flags, "example.ts"), "");
});
