// npm run bench -- techniques [FOLDER]: what `auto` settles with each of its techniques switched off.
import { printTable } from "./lib/measure.js";
import { check, sum, tasksIn } from "./lib/tasks.js";

const techniques = [
  "unrolling",
  "relations",
  "congruences",
  "thresholds",
  "peeling",
  "paths",
  "partitions",
  "products",
  "backward",
];
const tasks = tasksIn(process.argv[2]);
const row = (name, ...flags) => {
  const results = tasks.map((task) => check(task, ...flags));
  const seconds = sum(results.map((result) => result.seconds));
  return [
    name,
    results.filter(({ lines }) => lines === 0).length,
    results.filter(({ isRefuted }) => isRefuted).length,
    `${seconds.toFixed(1)} s`,
  ];
};
printTable([
  [`${tasks.length} tasks`, "proved", "refuted", "total"],
  row("everything"),
  ...techniques.map((technique) => row(`without ${technique}`, "--without", technique)),
  row("without peeling, paths and partitions", "--without", "peeling,paths,partitions"),
  row("--effort low", "--effort", "low"),
  ...["interval", "octagon", "reduced(polyhedra,congruence)"].map((domain) =>
    row(`--domain ${domain}`, "--domain", domain),
  ),
]);
