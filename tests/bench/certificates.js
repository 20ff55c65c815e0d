// npm run bench -- certificates [FOLDER]: has Z3 confirm the certificate of each task that Kildall proves.
import { native, printTable } from "./lib/measure.js";
import { checkWords, tasksIn, timed } from "./lib/tasks.js";

const outcomes = { confirmed: [], undecided: [], rejected: [], "not scalar": [], "not proved": [] };
for (const task of tasksIn(process.argv[2])) {
  const { stdout: certificate, status } = timed(native, [...checkWords(task), "--format", "smt2"]);
  const answers =
    status === 0 ? timed("z3", ["-in", "-T:20"], { input: certificate }).stdout.split("\n").filter(Boolean) : [];
  const isRejected = answers.some((answer) => answer === "sat" || answer.startsWith("(error"));
  const verdict = isRejected ? "rejected" : answers.every((answer) => answer === "unsat") ? "confirmed" : "undecided";
  outcomes[status === 0 ? verdict : status === 1 ? "not proved" : "not scalar"].push(task.name);
}
printTable([Object.keys(outcomes), Object.values(outcomes).map((names) => names.length)]);
for (const outcome of ["undecided", "rejected"])
  for (const name of outcomes[outcome]) console.log(`${outcome}: ${name}`);
process.exitCode = outcomes.rejected.length > 0 ? 1 : 0;
