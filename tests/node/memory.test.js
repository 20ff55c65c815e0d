// The memory domains as users meet them, and precision that does not depend on the rest of the program.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { kildall, read, root } from "./helpers.js";

const c = (words, source) => kildall([...words, "-", "--language", "c"], source);
const report = (words, source) => JSON.parse(c([...words, "--format", "json"], source).stdout);
const precision = (name) => read(`tests/regressions/precision/${name}`);
const isOpen = ({ status }) => status === "unknown" || status === "violated";

const needs = {
  cells: "field-relation.c",
  strings: "terminator-at-unknown-index.c",
  segments: "initialised-prefix.c",
  cases: "growing-array.c",
  shapes: "linked-structure.c",
};

test("every memory domain is listed", () => {
  const { memoryDomains } = JSON.parse(kildall(["domains", "--format", "json"]).stdout);
  assert.deepEqual(memoryDomains.map(({ name }) => name).sort(), Object.keys(needs).sort());
});

for (const [domain, program] of Object.entries(needs))
  test(`${domain} can be switched off`, () => {
    const open = (flags) => report(["check", ...flags], precision(program)).checks.filter(isOpen).length;
    assert.ok(open([]) < open(["--without", domain]));
  });

test("analyze shows facts of memory in the program's words", () => {
  const source = `int __VERIFIER_nondet_int(void);
struct queue { int data[64]; int used, size; };
int main(void) {
  struct queue q;
  char s[64] = {0};
  q.size = __VERIFIER_nondet_int();
  if (q.size < 0 || q.size > 64) return 0;
  int i = 0;
  for (q.used = 0; q.used < q.size; q.used++) q.data[i++] = __VERIFIER_nondet_int();
  for (int k = 0; k < 63; k++) s[k] = __VERIFIER_nondet_int();
  int n = 0;
  while (s[n]) n++;
  return n + i;
}`;
  const { stdout } = c(["analyze", "--domain", "polyhedra"], source);
  assert.match(stdout, /i = q\.used ∧ i ≤ q\.size/);
  assert.match(stdout, /q\.data\[0\.\.i\) initialised/);
  assert.match(stdout, /n ≤ strlen\(s\)/);
});

test("analyze names a list", () => {
  assert.match(c(["analyze"], precision("linked-structure.c")).stdout, /list\(head\)/);
});

const falsehoods = {
  "the unit of a bit-field": [
    "struct { unsigned a : 4, b : 4; } s = {0, 0}; s.a = 1; s.b = 2; return s.a;",
    /s\.a = 33/,
  ],
  "another member of a union": ["union { unsigned char c; int i; } u; u.c = 1; u.i = 300 + n; return u.c;", /n = u\.c/],
  "bytes as elements": ["int a[10]; memset(a, 0, n); a[9] = 5; return a[0];", /a\[0\.\.n\)/],
  "the other sign": ["signed char b[10]; memset(b, 200, n); return b[0];", /= 200/],
  "a string without an end": ["char *p = calloc(n, 1); if (!p) return 0; p[0] = p[1] = 1; n = p[n & 1];", /strlen/],
};

for (const [name, [body, falsehood]] of Object.entries(falsehoods))
  test(`analyze does not show ${name}`, () => {
    const source = `#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 2 || n > 10) return 0;
  ${body.replaceAll("; ", ";\n")}
}`;
    const { points } = report(["analyze", "--domain", "octagon"], source);
    assert.doesNotMatch(points.map(({ invariant }) => invariant.text).join("\n"), falsehood);
  });

test("a step limit says where the analysis was", () => {
  const { stdout, stderr } = c(["check", "--steps", "20"], precision("state-machine.c"));
  assert.match(stdout + stderr, /ran out in 'feed', at \S+:\d+/);
});

// Enough loops, arrays and open checks of its own to make any program a large one.
const unrelated = Array.from(
  { length: 40 },
  (_, n) => `static int other_table${n}[50], other_sum${n};
static void other${n}(int limit) {
  for (int i = 0; i < limit && i < 50; i++) other_table${n}[i] = i * ${n};
  for (int i = 0; i < 50; i++) other_sum${n} ^= other_table${n}[i];
}`,
);

for (const name of readdirSync(join(root, "tests/regressions/precision")))
  test(`unrelated code changes no verdict of ${name}`, () => {
    const source = precision(name);
    const lines = source.split("\n").length;
    const larger = `${source.replace(/\bmain\(/, "own_main(")}
int __VERIFIER_nondet_int(void);
${unrelated.join("\n")}
int main(void) {
  ${unrelated.map((_, n) => `other${n}(__VERIFIER_nondet_int());`).join(" ")}
  own_main();
}`;
    const open = (text) =>
      report(["check"], text)
        .checks.filter((check) => check.line < lines && isOpen(check))
        .map(({ line, column, kind }) => `${line}:${column} ${kind}`);
    assert.deepEqual(open(larger), open(source));
  });
