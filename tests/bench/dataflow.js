// How liveness and reaching definitions grow with the size of one function.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { longFunction } from "./lib/generate.js";
import { cost, native, printTable, scratchFolder } from "./lib/measure.js";

const file = join(scratchFolder(), "long.while");
const rows = [["analysis", "variables", "10,000 statements", "100,000 statements", "growth in time", "in memory"]];
for (const analysis of ["live", "reaching"])
  for (const variables of [
    [100, 100],
    [100, 1000],
  ]) {
    const [small, large] = [10_000, 100_000].map((statements, index) => {
      writeFileSync(file, longFunction(statements, variables[index]));
      return cost(native, ["dataflow", analysis, "--summary", "--format", "json", file]);
    });
    const show = ({ seconds, megabytes }) => `${(seconds * 1000).toFixed(0)} ms, ${megabytes.toFixed(0)} MB`;
    const growth = (name) => `${(large[name] / small[name]).toFixed(1)}×`;
    rows.push([
      analysis,
      [...new Set(variables)].join(", then "),
      show(small),
      show(large),
      growth("seconds"),
      growth("megabytes"),
    ]);
  }
printTable(rows);
