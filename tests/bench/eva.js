// npm run bench -- eva [FOLDER]: whole processes of Kildall and of Frama-C's Eva, one after the other on each task.
import { median, printTable } from "./lib/measure.js";
import { check, sum, tasksIn, timed } from "./lib/tasks.js";

const limit = 60;

function eva(task) {
  // Eva runs as it comes on a single file, and at precision 3 on a program. It gets the same four kinds of alarm.
  const precision = task.isProgram ? ["-eva-precision", "3"] : [];
  const words = [
    "-machdep",
    "gcc_x86_64",
    "-eva",
    "-eva-no-print",
    "-eva-no-show-progress",
    "-warn-special-float",
    "none",
    ...precision,
    ...task.files,
  ];
  const { stdout, status, seconds } = timed("frama-c", words, { timeout: limit * 1000, killSignal: "SIGKILL" });
  const alarms = [...stdout.matchAll(/^\[eva:alarm\] (\S+):(\d+): Warning:\s+(.*)/gm)];
  const counted = task.isProgram ? /out of bounds|division by zero|signed overflow/ : /assert/;
  const lines = new Set(alarms.filter(([, , , text]) => counted.test(text)).map(([, file, line]) => `${file}:${line}`))
    .size;
  return { lines, seconds, isFinished: status === 0 };
}

const rows = tasksIn(process.argv[2]).map((task) => ({
  ours: { ...check(task), isFinished: true },
  theirs: eva(task),
}));
const summary = (name, results) => {
  const finished = results.filter(({ isFinished }) => isFinished);
  const seconds = results.map((result) => result.seconds);
  return [
    name,
    finished.length,
    finished.filter(({ lines }) => lines === 0).length,
    sum(finished.map(({ lines }) => lines)),
    `${(1000 * median(seconds)).toFixed(1)} ms`,
    `${sum(seconds).toFixed(1)} s`,
  ];
};
printTable([
  [`${rows.length} tasks`, "finished", "free of alarms", "lines with an alarm", "median", "total"],
  summary(
    "Kildall",
    rows.map(({ ours }) => ours),
  ),
  summary(
    `Eva, stopped at ${limit} s`,
    rows.map(({ theirs }) => theirs),
  ),
]);
const ratio = (combine) =>
  (combine(rows.map(({ theirs }) => theirs.seconds)) / combine(rows.map(({ ours }) => ours.seconds))).toFixed(1);
console.log(`Kildall is ${ratio(median)} times faster at the median, and ${ratio(sum)} times in total.`);
const both = rows.filter(({ theirs }) => theirs.isFinished);
console.log(
  `On the ${both.length} tasks that Eva finishes, Kildall leaves ${sum(both.map(({ ours }) => ours.lines))} lines with an alarm.`,
);
