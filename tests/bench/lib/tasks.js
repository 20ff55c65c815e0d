import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { native, root } from "./measure.js";

/** Each C file of a folder is a task, and so are the C files of each folder in it, together. */
export function tasksIn(folder = join(root, "examples/c")) {
  const sourcesIn = (path) =>
    readdirSync(path)
      .filter((name) => name.endsWith(".c"))
      .map((name) => join(path, name));
  return readdirSync(folder, { withFileTypes: true })
    .map((entry) => ({ name: entry.name, path: join(folder, entry.name), isProgram: entry.isDirectory() }))
    .map((task) => ({ ...task, files: task.isProgram ? sourcesIn(task.path) : [task.path] }))
    .filter(({ files }) => files.length > 0 && files[0].endsWith(".c"));
}

/** Unless it names its checks, a program is checked for run-time errors, and a single file for its assertions. */
export const checkWords = (task) => [
  "check",
  ...task.files,
  "--checks",
  task.checks ?? (task.isProgram ? "bounds,null,division,overflow" : "assert"),
];

/** The output and the seconds of a whole process. */
export function timed(command, words, options = {}) {
  const start = performance.now();
  const { stdout, status } = spawnSync(command, words, { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
  return { stdout, status, seconds: (performance.now() - start) / 1000 };
}

/** The lines of a task that have an alarm, whether one is confirmed, and the time that it took. */
export function check(task, ...flags) {
  const { stdout, seconds } = timed(native, [...checkWords(task), "--format", "json", ...flags]);
  const open = JSON.parse(stdout).checks.filter(({ status }) => status === "unknown" || status === "violated");
  return {
    lines: new Set(open.map(({ file, line }) => `${file}:${line}`)).size,
    isRefuted: open.some(({ status }) => status === "violated"),
    seconds,
  };
}

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
