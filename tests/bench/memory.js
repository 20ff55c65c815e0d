// npm run bench -- memory [FOLDER]: the lines that keep an alarm with each memory domain switched off.
import { join } from "node:path";
import { printTable, root } from "./lib/measure.js";
import { check, sum, tasksIn } from "./lib/tasks.js";

const domains = ["cells", "strings", "segments", "shapes", "cases"];
const checks = "assert,division,overflow,bounds,null,free,shift,uninit";
const tasks = tasksIn(process.argv[2] ?? join(root, "tests/regressions/precision"));
const row = (name, ...flags) => {
  const lines = tasks.map((task) => check({ ...task, checks }, ...flags).lines);
  return [name, lines.filter((count) => count === 0).length, sum(lines)];
};
printTable([
  [`${tasks.length} tasks`, "free of alarms", "lines with an alarm"],
  row("`auto`"),
  ...domains.map((domain) => row(`without \`${domain}\``, "--without", domain)),
  row("without all five", "--without", domains.join()),
]);
