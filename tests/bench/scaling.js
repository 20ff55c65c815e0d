// npm run bench -- scaling: what ten times the program costs, for each way in which a program can grow.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { cost, native, printTable, scratchFolder } from "./lib/measure.js";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const main = (body) => `#include <assert.h>\nint any(void);\nint table[100];\nint main(void) {\n${body}\n}\n`;
const step = (target, source, index) =>
  [
    `${target} = (${source} + ${index % 7}) % 100;`,
    `if (any()) ${target} = ${source} / 2;`,
    `table[${source}] = ${target};`,
    `${target} = ${source} > 50 ? ${source} - 50 : ${index % 9};`,
  ][index % 4];

// Each takes a number of lines. One check in each stays open, so that `auto` goes through all of its stages.
const open = "return 100 / any();";
const shapes = {
  statements: (lines) =>
    main(
      `int v0 = 0, v1 = 1, v2 = 2, v3 = 3, v4 = 4;\n${times(lines, (i) => step(`v${i % 5}`, `v${(i * 3 + 1) % 5}`, i))}\n${open}`,
    ),
  variables: (lines) =>
    main(
      `int v0 = 0;\n${times(lines / 2, (i) => `int v${i + 1} = ${i % 100};\n${step(`v${i + 1}`, `v${i >> 1}`, i)}`)}\n${open}`,
    ),
  functions: (lines) =>
    `${main(`int x = 0;\n${times(lines / 5, (i) => `int f${i}(int); x = f${i}(x);`)}\n${open}`)}` +
    times(lines / 5, (i) => `int f${i}(int a) {\n  int b = 1; ${step("b", "a", i)}\n  return b;\n}`),
  "sequential loops": (lines) =>
    main(
      `int i, x = 0;\n${times(lines / 4, (i) => `for (i = 0; i < ${50 + (i % 50)}; i++) {\n  ${step("x", "i", i)}\n}\nassert(i >= 50);`)}\n${open}`,
    ),
};

const folder = scratchFolder();
const rows = [["growing in", "domain", "10,000 lines", "100,000 lines", "time ratio", "memory ratio"]];
for (const [shape, write] of Object.entries(shapes))
  for (const domain of ["interval", "auto"]) {
    const [small, large] = [10_000, 100_000].map((lines) => {
      const file = join(folder, "program.c");
      writeFileSync(file, write(lines));
      return cost(native, ["check", file, "--domain", domain]);
    });
    const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
    rows.push([
      shape,
      domain,
      shown(small),
      shown(large),
      (large.seconds / small.seconds).toFixed(1),
      (large.megabytes / small.megabytes).toFixed(1),
    ]);
  }
printTable(rows);
