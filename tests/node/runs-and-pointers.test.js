// The commands `run` and `points-to`, and the programs in their pages, as a user meets them.
import assert from "node:assert/strict";
import { test } from "node:test";
import Ajv from "ajv/dist/2020.js";
import { kildall, read, snippetsOf } from "./helpers.js";

const json = (words, input) => JSON.parse(kildall([...words, "--format", "json", "-"], input).stdout);

test("run keeps the program's streams and status, and says why it stopped", () => {
  const program = '#include <stdio.h>\nint main(void) { printf("out"); fputs("err", stderr); return 7; }';
  assert.deepEqual(kildall(["run", "-"], program), { status: 7, stdout: "out", stderr: "err" });
  const division = "fun f(d) { return 1 / d }\nprint 5\nf(input())";
  const failed = kildall(["run", "--input", "0", "-"], division);
  assert.deepEqual([failed.status, failed.stdout], [1, "5\n"]);
  assert.match(failed.stderr, /^<stdin>:1:21: error: division by zero: 1 \/ 0 \[division\]\n[^]*called at <stdin>:3:1/);
  assert.equal(kildall(["run", "--input=-1", "-"], division).status, 0);
  assert.equal(kildall(["run", "-"], division).status, 2);
  assert.equal(kildall(["run", "--steps", "100", "-"], "while (true) skip").status, 3);
});

test("the inputs of a seeded run replay it", () => {
  const program = "s := 0; for (i := 0; i < 5; i++) if (?) s += input(); print s";
  const { inputs, output } = json(["run", "--seed", "3"], program);
  assert.ok(inputs.length >= 5);
  assert.equal(json(["run", `--input=${inputs}`], program).output, output);
});

test("run --all lists the reachable states and the checks that fail", () => {
  const { states, failures, exact } = json(["run", "--all", "--range=-1,1"], "x := input()\ny := 6 / x\nprint y");
  const last = states.filter(({ point }) => point === 1).map(({ values }) => values);
  assert.deepEqual(
    last.toSorted((a, b) => a.x - b.x),
    [
      { x: -1, y: -6 },
      { x: 1, y: 6 },
    ],
  );
  assert.deepEqual([exact, failures.map(({ kind, line }) => [kind, line])], [true, [["division", 2]]]);
});

const pointers = "p := &a\nq := &b\nr := p\nr := q\nalias(p, q)";

test("points-to compares algorithms and marks where they differ", () => {
  const words = ["points-to", "--compare", "andersen,steensgaard"];
  const { stdout } = kildall([...words, "-"], pointers);
  assert.match(stdout, /^≠ p +\{a\} +\{a, b\}$/m);
  assert.match(stdout, /^ {2}r +\{a, b\} +\{a, b\}$/m);
  assert.deepEqual(
    json(words, pointers).results.map(({ queries }) => queries[0].answer),
    ["no", "may"],
  );
});

test("flow gives may and must facts before each statement", () => {
  const { points } = json(["points-to"], "p := &a\nif (?) p := &b\nskip");
  const before = (line) => points.find((point) => point.line === line).sets;
  assert.deepEqual(before(2), [{ pointer: "p", targets: ["a"], must: true }]);
  assert.deepEqual(before(3), [{ pointer: "p", targets: ["a", "b"], must: false }]);
});

test("points-to draws both graphs, and text from the source stays text", () => {
  const program = 'void g(char *s) {}\nint main(void) { void (*f)(char *) = g; f("a\\"]; b"); }';
  assert.ok(
    kildall(["points-to", "--format", "dot", "-"], program).stdout.includes(String.raw`[label="\"a\\\"]; b\""];`),
  );
  const calls = kildall(["points-to", "--format", "dot", "--graph", "calls", "-"], program).stdout;
  assert.match(calls, /n0_0 \[label="main"\];\s+n0_1 \[label="g"\];\s+n0_0 -> n0_1 \[style=dashed\];/);
});

test("the programs in the manual are proved, and the JSON ones fit the schema", () => {
  const isValid = new Ajv({ strictTuples: false }).compile(JSON.parse(read("bindings/program.schema.json")));
  const programs = [snippetsOf("docs/json-programs.md", "json")[0].code, read("examples/json/countdown.json")];
  for (const program of programs) assert.ok(isValid(JSON.parse(program)), JSON.stringify(isValid.errors));
  assert.ok(!isValid(JSON.parse(programs[0].replace('"assert"', '"asert"'))));
  for (const program of [...programs, snippetsOf("docs/while.md", "while")[0].code]) {
    const { checks } = json(["check"], program);
    assert.deepEqual(new Set(checks.map(({ status }) => status)), new Set(["proved"]));
  }
});
