// The native command line, the library in WebAssembly and `npx kildall` must agree.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { readFileSync } from "node:fs";
import { load } from "kildall";
import { examples, kildall, read, root, spawn } from "./helpers.js";

const engine = await load();

const domains = [
  "interval",
  "reduced(polyhedra,congruence)",
  "disj(octagon)",
  "logical(affine,uf)",
  "rel(sign,parity)",
];
const analyses = ["reaching", "available", "busy", "live", "exposed", "copies", "constants", "redundancy"];
const calls = [
  ["check", ["check"], {}],
  ["analyze", ["analyze"], {}],
  ["cfg", ["cfg"], {}],
  ["run", ["run", "--seed", "1", "--states", "3"], { seed: 1, states: 3 }],
  ["compare", ["analyze", "--compare", "mfp,mop", "--mop-values", "16"], { compare: ["mfp", "mop"], mopValues: 16 }],
  ...domains.map((domain) => ["analyze", ["analyze", "--domain", domain, "--trace"], { domain, trace: true }]),
  ...analyses.map((analysis) => ["dataflow", ["dataflow", analysis, "--trace"], { analysis, trace: true }]),
  ...["flow", "andersen", "steensgaard"].map((algorithm) => [
    "pointsTo",
    ["points-to", "--algorithm", algorithm],
    { algorithm },
  ]),
];

for (const file of examples)
  test(`native and WebAssembly give the same JSON on ${file}`, () => {
    for (const [method, words, options] of calls) {
      const expected = JSON.parse(kildall([...words, file, "--format", "json"]).stdout);
      assert.equal(expected.error, undefined, words.join(" "));
      assert.deepEqual(engine[method](read(file), { file, ...options }), expected, words.join(" "));
    }
  });

test("both command lines print the same and exit alike", () => {
  const cases = [
    [["--help"]],
    [["check", "examples/c/off_by_one.c", "--color", "always"]],
    [["analyze", "-", "--trace"], "größe := 1\nwhile (größe < 9) größe++"],
    [["run", "examples/while/liveness.while", "--input", "123"]],
    [["check", "missing.c"]],
    [["check", "--domain", "octagn", "-"], "skip"],
  ];
  for (const [words, input = ""] of cases)
    assert.deepEqual(spawn(process.execPath, ["dist/cli.js", ...words], { input }), kildall(words, input));
});

test("the package and the command line have the same version", () => {
  assert.equal(kildall(["--version"]).stdout, `kildall ${JSON.parse(read("package.json")).version}\n`);
});

test("the module is at most 1,100 KB gzipped", () => {
  const size = gzipSync(readFileSync(join(root, "dist/wasm/kildall.wasm")), { level: 9 }).length;
  assert.ok(size <= 1_100_000, `it is ${size} bytes`);
});
