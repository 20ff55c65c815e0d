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
    // Its parser takes no pragma inside a declaration.
    "-cpp-extra-args=-D'_Pragma(text)='",
    ...precision,
    ...task.files,
  ];
  const { stdout, status, seconds } = timed("frama-c", words, { timeout: limit * 1000, killSignal: "SIGKILL" });
  const alarms = [...stdout.matchAll(/^\[eva:alarm\] (\S+):(\d+): Warning:\s+(.*)/gm)];
  const counted = /out of bounds|division by zero|signed overflow/;
  const lines = new Set(alarms.filter(([, , , text]) => counted.test(text)).map(([, file, line]) => `${file}:${line}`))
    .size;
  return { lines, seconds, isFinished: status === 0 };
}

const tasks = tasksIn(process.argv[2]);
const ours = [];
const theirs = [];
for (const task of tasks) {
  ours.push({ ...check(task), isFinished: true });
  theirs.push(eva(task));
}
if (!theirs.some(({ isFinished }) => isFinished))
  throw new Error("Eva finished no task, so there is nothing to compare");
// Eva stops at an uninitialised variable, which a single-file task uses as an input, so there only time is compared.
const comparesAlarms = tasks.every(({ isProgram }) => isProgram);
const secondsOf = (results) => results.map(({ seconds }) => seconds);
const linesOf = (results) => sum(results.map(({ lines }) => lines));
const summary = (name, results) => {
  const finished = results.filter(({ isFinished }) => isFinished);
  const alarms = [finished.filter(({ lines }) => lines === 0).length, linesOf(finished)];
  const times = [`${(1000 * median(secondsOf(results))).toFixed(1)} ms`, `${sum(secondsOf(results)).toFixed(1)} s`];
  return [name, finished.length, ...(comparesAlarms ? alarms : []), ...times];
};
printTable([
  [
    `${tasks.length} tasks`,
    "finished",
    ...(comparesAlarms ? ["free of alarms", "lines with an alarm"] : []),
    "median",
    "total",
  ],
  summary("Kildall", ours),
  summary(`Eva, stopped at ${limit} s`, theirs),
]);
const ratio = (combine) => (combine(secondsOf(theirs)) / combine(secondsOf(ours))).toFixed(1);
console.log(`Kildall is ${ratio(median)} times faster at the median, and ${ratio(sum)} times in total.`);
const shared = ours.filter((_, index) => theirs[index].isFinished);
if (comparesAlarms)
  console.log(
    `On the ${shared.length} tasks that Eva finishes, Kildall leaves ${linesOf(shared)} lines with an alarm.`,
  );
