// Csmith's programs have no undefined behaviour, so `kildall run` must print the checksum that GCC's build prints.
// For a long campaign: KILDALL_SEEDS=500 node --test tests/node/csmith.test.js
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { test } from "node:test";
import { kildall, scratchFolder } from "./helpers.js";

const cwd = scratchFolder();
const headers = "-I/usr/include/csmith";
const firstSeed = Number(process.env.KILDALL_FIRST_SEED ?? 1);
const wanted = Number(process.env.KILDALL_SEEDS ?? 6);

test(`${wanted} Csmith programs print the same checksum as under GCC`, (t) => {
  const differences = [];
  let seed = firstSeed - 1;
  for (let compared = 0; compared < wanted;) {
    execFileSync("csmith", ["--seed", String(++seed), "--output", "program.c"], { cwd });
    execFileSync("gcc", ["-w", headers, "program.c", "-o", "program"], { cwd });
    // Some of its programs never end.
    const expected = spawnSync("bash", ["-c", "ulimit -t 1; exec ./program"], { cwd, encoding: "utf8" });
    if (expected.status !== 0) continue;
    compared++;
    const actual = kildall(["run", headers, "program.c"], "", { cwd });
    if (actual.status !== 0 || actual.stdout !== expected.stdout) {
      differences.push(`seed ${seed}: ${actual.stdout}${actual.stderr}`);
      console.error(differences.at(-1));
    }
  }
  t.diagnostic(`${seed + 1 - firstSeed - wanted} programs that did not end were left out`);
  assert.deepEqual(differences, []);
});
