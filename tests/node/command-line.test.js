import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { kildall, native, read, scratchFolder, spawn } from "./helpers.js";

const folder = scratchFolder();
const json = (words, input) => JSON.parse(kildall([...words, "-", "--format", "json"], input).stdout);
const counting = "i := 0\nwhile (i < 10)\n  i := i + 1\nassert i == 10\n";

test("the exit status tells done, alarms, bad input and limits apart", () => {
  assert.equal(kildall(["check", "-"], counting).status, 0);
  assert.equal(kildall(["check", "-"], "assert x > 0").status, 1);
  assert.equal(kildall(["analyze", "-"], "assert x > 0").status, 0);
  assert.equal(kildall(["check", "-"], "x := (").status, 2);
  assert.equal(kildall(["check", "-", "--steps", "2"], counting).status, 3);
});

test("an alarm looks like a compiler's, with the caret under tabs and wide characters", () => {
  const { stdout } = kildall(["check", "-", "--domain", "interval"], "\t数 := 1 / y");
  assert.match(stdout, /^<stdin>:1:9: warning: .* \[division\]\n {4}1 \| {5}数 := 1 \/ y\n {6}\| {13}\^\n/);
  assert.match(stdout, /\n1 check: 1 unknown\n$/);
});

test("colour comes only on a terminal or on request, and never from the source", () => {
  const source = "assert x > 0 // \x1b[2J";
  assert.ok(!kildall(["check", "-"], source).stdout.includes("\x1b"));
  const coloured = kildall(["check", "-", "--color", "always"], source).stdout;
  assert.ok(coloured.includes("\x1b[1m") && !coloured.includes("\x1b[2J"));
  const onTerminal = (env) =>
    spawn("script", ["-qec", `'${native}' check examples/while/signs.while`, "/dev/null"], {
      env: { ...process.env, TERM: "xterm", NO_COLOR: "", ...env },
    }).stdout;
  assert.ok(onTerminal({}).includes("\x1b[1m"));
  assert.ok(!onTerminal({ NO_COLOR: "1" }).includes("\x1b[1m"));
});

test("bad usage names its cause", () => {
  const cases = [
    [[], /expected a command/],
    [["chek", "-"], /did you mean 'check'/],
    [["check"], /files is required/],
    [["check", "-", "--domian", "zone"], /did you mean '--domain'/],
    [["check", "-", "--solver", "best"], /--solver: expected one of wto, /],
    [["check", "-", "--delay", "soon"], /--delay: expected a whole number/],
    [["check", "-", "--delay", "99999999999999999999"], /delay: expected a whole number/],
    [["check", "-", "--timeout", "0"], /--timeout: expected a positive number/],
    [["check", "-", "--checks", "assert,nul"], /not 'nul'/],
    [["check", "-", "--thresholds", "1,x"], /thresholds: expected auto, none, or whole numbers/],
    [["check", "-", "--domain", "reduced(interval,parit)"], /:18: .*'parity'/],
    [["cfg", "-", "--format", "sarif"], /--format: expected one of text, json, dot/],
    [["cfg", "-", "--entry", "mian"], /no function 'mian'; did you mean 'main'/],
    [["dataflow", "alive", "-"], /expected one of reaching/],
    [["analyze", "-", "--compare", "interval"], /two or more/],
    [["check", folder], /cannot read/],
  ];
  for (const [words, message] of cases) {
    const { status, stdout, stderr } = kildall(words, counting);
    assert.deepEqual({ status, stdout }, { status: 2, stdout: "" }, words.join(" "));
    assert.match(stderr, message);
  }
});

test("an error is JSON too when JSON is asked for", () => {
  const { error } = json(["check"], "x := 1\ny := * ;");
  assert.deepEqual([error.kind, error.line, error.sourceLine], ["input", 2, "y := * ;"]);
});

test("flags go before or after files, with -I and -D joined or apart", () => {
  mkdirSync(join(folder, "inc"));
  writeFileSync(join(folder, "inc/limit.h"), "#define LIMIT (BASE + 1)\n");
  writeFileSync(
    join(folder, "größe.c"),
    '#include <assert.h>\n#include "limit.h"\nint main(void) { assert(LIMIT == 5); }\n',
  );
  const status = (...words) => kildall(["check", ...words], "", { cwd: folder }).status;
  assert.equal(status("-Iinc", "-DBASE=4", "größe.c"), 0);
  assert.equal(status("--checks", "assert", "-I", "inc", "größe.c", "-D", "BASE=5"), 1);
});

test("analyze prints the source with its invariants", () => {
  const { stdout } = kildall(["analyze", "-", "--domain", "interval"], counting);
  assert.match(stdout, /2 \| while \(i < 10\) +0 ≤ i ≤ 10\n +3 \| +i := i \+ 1 +0 ≤ i ≤ 9\n/);
  const head = json(["analyze", "--domain", "interval"], counting).points[1].invariant;
  assert.deepEqual(head.values, [{ variable: "i", text: "[0, 10]", min: 0, max: 10 }]);
  const holdsAt = (i) => head.cases[0].every(({ terms, constant }) => terms[0].factor * i + constant <= 0);
  assert.deepEqual([-1, 0, 10, 11].map(holdsAt), [false, true, true, false]);
});

test("an integer that a double cannot hold is a string in JSON", () => {
  assert.equal(
    json(["analyze", "--domain", "interval"], "x := 9007199254740993").points[1].invariant.values[0].max,
    "9007199254740993",
  );
});

test("the equations mark the widening point, and the trace widens and narrows there", () => {
  const words = ["analyze", "--domain", "interval", "--thresholds", "none", "--equations", "--trace"];
  assert.match(
    kildall([...words, "-"], counting).stdout,
    /X2 = ⟦i := 0⟧\(X0\) ⊔ ⟦i := i \+ 1⟧\(X3\) +∇ widening point/,
  );
  const atHead = json(words, counting).trace.filter(({ point, action }) => point === 2 && action !== "stable");
  assert.deepEqual(
    atHead.map(({ action, after }) => `${action} ${after}`),
    ["update i = 0", "join 0 ≤ i ≤ 1", "widen i ≥ 0", "narrow 0 ≤ i ≤ 10"],
  );
});

test("a trace does not change the verdicts of auto", () => {
  const source = read("examples/while/octagon.while");
  const { checks, trace } = json(["check", "--trace"], source);
  assert.ok(trace.length > 0);
  assert.deepEqual(checks, json(["check"], source).checks);
});

test("comparing MFP with MOP shows the paths behind each loss", () => {
  const words = ["analyze", "--domain", "const", "--compare", "mfp,mop"];
  const source = read("examples/while/paths.while");
  const lost = json(words, source).points.find(({ differs }) => differs);
  assert.equal(lost.line, 9);
  assert.deepEqual(
    lost.sides[1].paths.map(({ text }) => text),
    ["a := 2; b := 6; c := a * b", "a := 3; b := 4; c := a * b"],
  );
  assert.match(kildall([...words, "-"], source).stdout, /<stdin>:9:1: MFP loses: before this, every path gives c = 12/);
});

test("nested domains are compared side by side", () => {
  const { sides } = json(
    ["analyze", "--compare", "product(interval,parity), reduced(interval,parity),octagon"],
    counting,
  );
  assert.deepEqual(
    sides.map(({ name }) => name),
    ["product(interval,parity)", "reduced(interval,parity)", "octagon"],
  );
});

test("without widening, the budget stops an endless chain and says why", () => {
  const { status, stdout } = kildall(
    ["check", "-", "--domain", "interval", "--widening", "none"],
    "x := 0\nwhile (?) x++\nassert x >= 0",
  );
  assert.equal(status, 3);
  assert.match(stdout, /endless ascending chain/);
});

test("a time-out leaves the open checks unknown", () => {
  const report = json(
    ["check", "--domain", "interval", "--widening", "none", "--steps", "999999999999", "--timeout", "0.05"],
    "x := 0\nwhile (?) x++\nassert x < 0",
  );
  assert.match(report.stoppedBy, /time-out/);
  assert.equal(report.checks[0].status, "unknown");
});

test("an accepted alarm is counted but does not fail", () => {
  const { status, stdout } = kildall(["check", "-", "--domain", "interval"], "print 1 / x // kildall: accept");
  assert.deepEqual(
    { status, stdout },
    { status: 0, stdout: "reached: 1 of 1 statement\n1 check: 1 unknown (1 alarm accepted)\n" },
  );
});

test("DOT keeps the user's text as text", () => {
  const { stdout } = kildall(
    ["cfg", "-", "--language", "c", "--format", "dot"],
    'int puts(const char*); int main(void) { int x = 1 & puts("a\\"]; b"); }',
  );
  const outsideStrings = stdout.replace(/"(\\.|[^"\\])*"/g, "");
  assert.doesNotMatch(outsideStrings, /puts|; b|"/);
});

test("SARIF is valid, and has what code scanning needs", () => {
  const source =
    "int in(void);\nint part(int n) { return 100 / n; }\nint main(void) {\n  if (0) in();\n  return part(in()) / in(); // kildall: accept\n}\n";
  writeFileSync(join(folder, "my file#1.c"), source);
  const sarif = JSON.parse(
    kildall(["check", "./my file#1.c", "--checks", "division", "--format", "sarif"], "", { cwd: folder }).stdout,
  );
  const schema = JSON.parse(read("node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
  // The schema's draft spells "$id" without the dollar, and is otherwise read the same way.
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile({
    ...schema,
    $schema: undefined,
    id: undefined,
  });
  assert.ok(validate(sarif), JSON.stringify(validate.errors));
  assert.ok(!validate({ ...sarif, runs: [{ ...sarif.runs[0], results: [{ level: "fatal" }] }] }));

  const [{ tool, results }] = sarif.runs;
  for (const { ruleId, ruleIndex } of results) assert.equal(tool.driver.rules[ruleIndex].id, ruleId);
  assert.deepEqual(results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: "my%20file%231.c" },
    region: { startLine: 2, startColumn: 30 },
  });
  assert.deepEqual(results[1].suppressions, [{ kind: "inSource" }]);
});

test("the check of the layers' order can fail", () => {
  mkdirSync(join(folder, "core/kildall/graph"), { recursive: true });
  writeFileSync(join(folder, "core/kildall/graph/a.hpp"), '#include "kildall/solver/solve.hpp"\n');
  assert.equal(spawn("bash", ["scripts/check-layers.sh", folder]).status, 1);
});
