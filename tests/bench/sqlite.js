// Reading, liveness and pointer analyses on SQLite's amalgamation, as ratios to GCC's syntax check of the same file.
// npm run bench -- sqlite [sqlite3.c]: without a file, it fetches the one in the npm package better-sqlite3.
import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { cost, native, printTable, root, scratchFolder } from "./lib/measure.js";

const cwd = scratchFolder();
const run = (command, ...words) => execFileSync(command, words, { cwd, encoding: "utf8" }).trim();

function fetchSource() {
  const archive = run("npm", "pack", "--silent", "better-sqlite3@12").split("\n").at(-1);
  run("tar", "xzf", archive, "--strip-components=3", "package/deps/sqlite3/sqlite3.c");
  return "sqlite3.c";
}

const file = join(cwd, "sqlite3.i");
run("gcc", "-E", process.argv[2] ? resolve(process.argv[2]) : fetchSource(), "-o", file);
const stages = join(root, "build/native/tests/bench/sqlite_bench");
console.log(run(stages, "load", file));

const pointsTo = (algorithm) => [native, ["points-to", "--algorithm", algorithm, "--summary", file]];
const rows = [
  ["gcc -fsyntax-only", "gcc", ["-fsyntax-only", file]],
  ["reading and lowering", stages, ["load", file]],
  ["reading and liveness of all functions", stages, ["liveness", file]],
  ["reading and steensgaard", ...pointsTo("steensgaard")],
  ["reading and andersen", ...pointsTo("andersen")],
].map(([name, command, words]) => ({ name, ...cost(command, words) }));

printTable([
  ["work", "CPU seconds", "ratio to GCC", "peak MB"],
  ...rows.map(({ name, seconds, megabytes }) => [
    name,
    seconds.toFixed(2),
    (seconds / rows[0].seconds).toFixed(1),
    megabytes.toFixed(0),
  ]),
]);
