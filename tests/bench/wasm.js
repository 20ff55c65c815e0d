// WebAssembly against native code. Arguments: further workloads, each a folder with one C program.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { load } from "kildall";
import { longFunction } from "./lib/generate.js";
import { cost, median, native, printTable, root, scratchFolder } from "./lib/measure.js";

const size = gzipSync(readFileSync(join(root, "dist/wasm/kildall.wasm")), { level: 9 }).length;
console.log(`module: ${(size / 1000).toFixed(0)} KB gzipped`);

const firstCall = `
  const start = performance.now();
  const { check } = await import("kildall");
  await check("int main(void) { int i = 0; while (i < 9) i++; return 1 / i; }", { language: "c" });
  console.log(performance.now() - start);`;
const starts = Array.from({ length: 11 }, () =>
  Number(execFileSync(process.execPath, ["--input-type=module", "-e", firstCall], { cwd: root })),
);
console.log(
  `first result after import: ${median(starts).toFixed(0)} ms (least: ${Math.min(...starts).toFixed(0)} ms)\n`,
);

const sieve = `
  char composite[400000];
  int main(void) {
    for (int i = 2; i < 400000; i++)
      if (!composite[i]) for (int j = 2 * i; j < 400000; j += i) composite[j] = 1;
    return 0;
  }`;
const workloads = [
  [
    "intervals, 20,000 statements",
    "check",
    { domain: "interval" },
    { "a.while": longFunction(20_000, 50) + "\nassert v0 != 7" },
  ],
  [
    "octagons, 3,000 statements",
    "check",
    { domain: "octagon" },
    { "a.while": longFunction(3000, 12) + "\nassert v0 != 7" },
  ],
  [
    "polyhedra, 1,000 statements",
    "check",
    { domain: "polyhedra" },
    { "a.while": longFunction(1000, 6) + "\nassert v0 != 7" },
  ],
  [
    "reaching definitions, 30,000 statements",
    "dataflow",
    { analysis: "reaching", summary: true },
    { "a.while": longFunction(30_000, 100) },
  ],
  ["running a sieve", "run", {}, { "a.c": sieve }],
  ...process.argv.slice(2).map((folder) => {
    const names = readdirSync(folder)
      .filter((name) => /\.[ch]$/.test(name))
      .sort();
    return [
      basename(folder),
      "check",
      {},
      Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "latin1")])),
    ];
  }),
];

const engine = await load();
const folder = scratchFolder();
const rows = [["workload", "native", "WebAssembly", "ratio"]];
for (const [name, command, options, files] of workloads) {
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  const flags = Object.entries(options).map(([key, value]) =>
    key === "analysis" ? value : value === true ? `--${key}` : `--${key}=${value}`,
  );
  const sources = Object.keys(files)
    .filter((file) => !file.endsWith(".h"))
    .map((file) => join(folder, file));
  // The sides take turns, so that a busy spell slows both. The first calls also wait for the engine to optimise.
  let seconds = Infinity;
  let best = Infinity;
  for (let turn = 0; turn < 12; turn++) {
    seconds = Math.min(seconds, cost(native, [command, ...flags, ...sources, "--format", "json"], 1).seconds);
    const before = process.cpuUsage();
    engine.render(command, files, { ...options, format: "json" });
    const { user, system } = process.cpuUsage(before);
    best = Math.min(best, (user + system) / 1e6);
  }
  rows.push([name, `${(seconds * 1000).toFixed(0)} ms`, `${(best * 1000).toFixed(0)} ms`, (best / seconds).toFixed(2)]);
}
printTable(rows);
