// What the commands say beside their verdicts must be true as well.
import assert from "node:assert/strict";
import { test } from "node:test";
import { kildall } from "./helpers.js";

const c = (words, source) => kildall([...words, "-", "--language", "c"], source);
const json = (words, source) => JSON.parse(c([...words, "--format", "json"], source).stdout);

const overflowing = `#include <assert.h>
int unused(void) { return 0; }
static int twice(int x) { return 2 * x; }
static void later(int x) { assert(x == 0); }
int main(void) {
  int x = twice(1);
  if (x == 3) return 9;
  x = twice(2147483647);
  later(x);
  return 0;
}`;

test("what follows a fault that ends every run is not dead code", () => {
  const { notAnalysed, deadCode, summary, checks, reached } = json(["check"], overflowing);
  assert.deepEqual(
    notAnalysed.map(({ kind, line, checks }) => [kind, line, checks]),
    [["overflow", 3, 2]],
  );
  assert.deepEqual(deadCode, []);
  assert.equal(summary.notAnalysed, 2);
  assert.deepEqual(
    checks.filter((check) => check.notAnalysed).map(({ line, status }) => `${line} ${status}`),
    ["4 unreachable", "9 unreachable"],
  );
  assert.deepEqual(
    { ...reached, neverCalled: reached.neverCalled.map(({ name }) => name) },
    { statements: 4, ofStatements: 9, functions: 2, ofFunctions: 4, neverCalled: ["unused"] },
  );
});

test("a fault that was not selected fails the run if it hides a check, unless it is accepted", () => {
  const { status, stdout } = c(["check", "--checks", "assert"], overflowing);
  assert.equal(status, 1);
  assert.match(
    stdout,
    /:3:36: warning: what follows was not analysed \(1 check\).* overflows \[overflow, which was not/,
  );
  assert.match(
    stdout,
    /\nnever called: unused\nreached: 4 of 9 statements, in 2 of 4 functions\n1 check: 1 not analysed\n$/,
  );
  const accepted = overflowing.replace("2 * x; }", "$& // kildall: accept overflow");
  assert.equal(c(["check", "--checks", "assert"], accepted).status, 0);
  assert.equal(c(["check", "--checks", "division"], overflowing).status, 0);
});

test("code after a call that never returns is dead, whatever may fail in the call", () => {
  const source = `int in(void); void exit(int);
    void quit(void) { int x = in(); if (x + 1 > 0) x = 0; if (x == 5) x /= x - 5; exit(x); }
    int main(void) { quit();
      return 1; }`;
  const { notAnalysed, deadCode } = json(["check"], source);
  assert.deepEqual([notAnalysed, deadCode.map(({ line }) => line)], [[], [4]]);
});

test("an accept comment with a misspelt kind accepts nothing, and is named", () => {
  const withComment = (comment) => c(["check"], `int main(void) { int z = 0; return 1 / z; ${comment}\n}`);
  assert.match(withComment("// kildall: accept divison").stdout, /names 'divison'.*did you mean 'division'/);
  for (const comment of ["// kildall: accept overflw", "// kildall: accept Division", '"// kildall: accept";'])
    assert.equal(withComment(comment).status, 1, comment);
  for (const comment of ["// kildall: accept: it is meant", "/* kildall: accept division as a test */"])
    assert.equal(withComment(comment).status, 0, comment);
});

test("an alarm inside the library is on the user's call", () => {
  const { checks } = json(["check"], '#include <string.h>\nint main(void) {\n  strtok("a,b", ",");\n}');
  const alarms = checks.filter(({ status }) => status !== "proved");
  assert.deepEqual(
    alarms.map(({ file, line, status }) => [file, line, status]),
    [["<stdin>", 3, "violated"]],
  );
});

test("a precondition holds of the inputs of every failing run", () => {
  const preconditionOf = (body, before = "") =>
    json(
      ["check", "--preconditions"],
      `#include <assert.h>\nint in(void);\n${before}\nint main(void) { ${body} }`,
    ).checks.find(({ status }) => status === "violated").precondition;
  assert.equal(preconditionOf("int x = in(); x = x / 2; int y = in(); assert(x != 15);"), "30 ≤ x ≤ 31");
  const both = "#define BOTH(n) (9 / (n) + 9 / ((n) - 1))";
  assert.equal(preconditionOf("int x = in(); if (x < -9 || x > 9) return 0; return BOTH(x);", both), "0 ≤ x ≤ 1");
  const need = "void need(int v) { assert(v > 0); }";
  assert.equal(preconditionOf("int x = in(); need(x); int y = in(); need(y);", need), undefined);
});

test("an invariant is about the variables that the names mean there", () => {
  const before = (line, source) => json(["analyze"], source).points.find((point) => point.line === line).invariant.text;
  assert.equal(before(2, "int main(void) { int x = 1; { int x = 2;\n x++;\n } return x; }"), "x = 2");
  const recursive = `void set(int *p, int v) { *p = v; }
    int f(int n) { int x; set(&x, n); if (n > 0) f(n - 1);
      return x; }
    int main(void) { return f(3); }`;
  assert.equal(before(3, recursive), "0 ≤ n ≤ 3 ∧ n = x");
});

test("flow follows addresses through code outside, callbacks and text", () => {
  for (const source of [
    "extern int g; void get(int **); int main(void) { int *p = 0; get(&p); __kildall_alias(p, &g); }",
    `int *apply(int *(*)(void)), *held; int *give(void) { return held; }
     int main(void) { int x; held = &x; int *r = apply(give); __kildall_alias(r, &x); }`,
    `#include <stdio.h>
     int main(void) { int x; char s[32]; void *p; sprintf(s, "%p", &x); sscanf(s, "%p", &p); __kildall_alias(p, &x); }`,
  ])
    assert.equal(json(["points-to"], source).queries[0].answer, "may", source);
});
