// Input at and past the stated limits, natively under caps on memory, stack and CPU time, and in WebAssembly.
import assert from "node:assert/strict";
import { test } from "node:test";
import { check, run } from "kildall";
import { native, spawn } from "./helpers.js";

const nest = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);
const inMain = (body) =>
  `int f(int a) { return a; }\nstruct S { struct S *n; } s = {&s};\nint main(void) { int x = 1;\n${body}\n}`;
const doubling = Array.from({ length: 40 }, (_, i) => `#define A${i + 1} A${i} A${i}\n`).join("");

const callChain = (length) =>
  "int g0(void) { return 0; }\n" +
  Array.from({ length }, (_, i) => `int g${i + 1}(void) { do if (!g${i}()) break; while (1); return 0; }\n`).join("") +
  `int main(void) { return g${length}(); }`;

/** Each makes a program that nests `depth` deep. */
const nestings = {
  "C brackets": ["c", (depth) => inMain(`x = ${nest("(", "x", ")", depth)};`)],
  "C calls": ["c", (depth) => inMain(`x = ${nest("f(", "x", ")", depth)};`)],
  "C blocks": ["c", (depth) => inMain(nest("{", "x++;", "}", depth))],
  "C bodies without braces": ["c", (depth) => inMain(`${"if (x) ".repeat(depth)}x++;`)],
  "C conditions": ["c", (depth) => inMain(`if (${nest("!(x && ", "x", ")", Math.floor(depth / 3))}) x++;`)],
  "C statement expressions": ["c", (depth) => inMain(`x = ${nest("({", "x", ";})", Math.floor(depth / 2))};`)],
  "C members": ["c", (depth) => inMain(`s.n = s.n${"->n".repeat(depth)};`)],
  "C macro calls": ["c", (depth) => `#define F(a) a\n${inMain(`x = ${nest("F(", "x", ")", depth)};`)}`],
  "While calls": ["while", (depth) => `x := 1; x := ${nest("G(", "x", ")", depth)}`],
  "While blocks": ["while", (depth) => nest("if true then ", "skip", " end", depth)],
};

const ordinary = {
  ...Object.fromEntries(Object.entries(nestings).map(([name, [language, make]]) => [name, [language, make(240)]])),
  "a long else-if chain": ["c", inMain("if (!x) x = 2; else ".repeat(10000) + "x = 3;")],
  "a chain of 250 calls, each in a loop": ["c", callChain(250)],
  "a long sum": ["c", inMain(`x = x${" + x".repeat(20000)};`)],
  "a huge initialiser": ["c", `const int table[] = {${"7,".repeat(200000)}};\n${inMain("x = table[x];")}`],
  "10,000 cases": [
    "c",
    inMain(`switch (x) {${Array.from({ length: 10000 }, (_, i) => `case ${i}: x = 0; break;`).join("")}}`),
  ],
};

const excessive = {
  ...Object.fromEntries(Object.entries(nestings).map(([name, [language, make]]) => [name, [language, make(30000)]])),
  "doubling macros": ["c", `${doubling}A40`],
  "too many tokens": ["c", ";".repeat(8_100_000)],
  "a number that keeps squaring": ["while", "x := 2; while (true) x := x * x"],
};

function natively(command, language, input) {
  const caps = 'ulimit -v 1500000 -s 2048 -t 20; exec "$@"';
  return spawn("bash", ["-c", caps, "bash", native, command, "--language", language, "-"], { input });
}

for (const [name, [language, source]] of Object.entries(ordinary)) {
  test(`${name}: within the limits, it is checked and run`, async () => {
    for (const command of ["check", "run"]) assert.equal(natively(command, language, source).status, 0, command);
    assert.equal((await run(source, { language })).ending, "exited");
    const { checks } = await check(source, { language });
    assert.deepEqual(
      checks.filter(({ status }) => status !== "proved" && status !== "unreachable"),
      [],
    );
  });
}

for (const [name, [language, source]] of Object.entries(excessive)) {
  test(`${name}: past the limits, it is refused`, async () => {
    const { status, stderr } = natively("run", language, source);
    assert.equal(status, 3);
    assert.match(stderr, /(more than|limit of) \d+/);
    const ending = await run(source, { language }).then(
      (report) => report.ending,
      (error) => error.kind,
    );
    assert.equal(ending, "limit");
  });
}
