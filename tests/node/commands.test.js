import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, check, createWorker, dataflow, KildallError, load, pointsTo, render, run } from "kildall";

const statuses = (report) => report.checks.map(({ status }) => status);
const endless = ["x := 0\nwhile (?) x++\nassert x < 0", { domain: "interval", widening: "none", steps: 1e15 }];

test("each command gives its report", async () => {
  assert.deepEqual(statuses(await check("assume x < y\nassert x != y", { domain: "octagon" })), ["proved"]);
  assert.equal((await analyze("x := 7")).points.at(-1).invariant.text, "x = 7");
  assert.deepEqual((await dataflow("x := 1\nprint x", { analysis: "live" })).points[1].in, ["x"]);
  assert.equal((await pointsTo("p := &x\nq := p\nalias(p, q)")).queries[0].answer, "must");
  assert.equal((await run("x := input()\nprint x + 1", { input: [2n ** 70n] })).output, `${2n ** 70n + 1n}\n`);
  assert.match(await render("cfg", "x := 1", { format: "dot" }), /^digraph/);
});

test("a failing run is a report, not an exception", async () => {
  const { ending, failure } = await run("x := 0\nprint 1 / x");
  assert.deepEqual([ending, failure.kind, failure.line], ["failed", "division", 2]);
});

test("several files are linked, and headers are found among them", async () => {
  const report = await check(
    {
      "include/limit.h": "int limit(void);",
      "limit.c": "int limit(void) { return LIMIT; }",
      "main.c": '#include "limit.h"\nint main(void) { return 8 / limit(); }',
    },
    { include: ["include"], define: ["LIMIT=4"], checks: ["division"] },
  );
  assert.deepEqual([report.checks[0].file, ...statuses(report)], ["main.c", "proved"]);
});

test("a syntax error is a typed error with its place, and the module stays usable", async () => {
  await assert.rejects(check("int main(void) {\n  return 1 +;\n}", { language: "c", file: "a.c" }), (error) => {
    assert.ok(error instanceof KildallError);
    assert.deepEqual(
      [error.kind, error.file, error.line, error.column, error.sourceLine],
      ["input", "a.c", 2, 13, "  return 1 +;"],
    );
    return true;
  });
  assert.deepEqual(statuses(await check("assert 1 // half a pair: \ud800")), ["proved"]);
});

test("a malformed option names its field", async () => {
  const cases = [
    [{ domian: "zone" }, /^domian: unknown field; did you mean 'domain'/],
    [{ delay: -1 }, /^delay: expected a whole number/],
    [{ delay: NaN }, /^delay: expected a whole number/],
    [{ checks: ["assert", "nul"] }, /^checks\[1\]: expected one of/],
    [{ domain: 3 }, /^domain: expected a string, not 3/],
    [{ timeout: "1" }, /^timeout: /],
    [{ format: "sarif" }, /^format: .*render/],
    [null, /^options: expected an object/],
  ];
  for (const [options, message] of cases) await assert.rejects(check("skip", options), { kind: "usage", message });
  await assert.rejects(check(new Uint8Array(3)), { message: /^source: / });
  await assert.rejects(check({ "a.c": 1 }), { message: /^source\["a.c"\]: expected a string/ });
});

test("a time-out gives what is settled", async () => {
  assert.match((await check(endless[0], { ...endless[1], timeout: 0.05 })).stoppedBy, /time-out/);
});

test("after running out of memory, the next call works", async () => {
  const engine = await load({ maxMemory: 24 });
  assert.throws(() => engine.cfg("x := x + 1\n".repeat(200_000)), { kind: "limit", message: /memory/ });
  assert.throws(() => engine.cfg(" ".repeat(40_000_000)), { kind: "limit", message: /memory/ });
  assert.deepEqual(statuses(engine.check("assert 1")), ["proved"]);
});

test("memory stays flat over 10,000 calls, failing ones included", async () => {
  const engine = await load();
  // Large enough that leaking it, or the program made from it, would soon show.
  const padding = `// ${"x".repeat(4000)}\n`;
  const problem = {
    edges: [{ from: 0, to: 1 }],
    start: [0],
    lattice: { bottom: 0, leq: (a, b) => a <= b, join: Math.max },
    initial: 0,
  };
  const calls = [
    () => engine.check(`${padding}i := 0\nwhile (i < 9) i++\nassert i == 9`, { domain: "octagon" }),
    () => assert.throws(() => engine.check(`${padding}int main( {`, { language: "c" })),
    () => assert.throws(() => engine.analyze(padding, { domain: "nothing" })),
    () => engine.solve({ ...problem, transfer: (_, value) => value + 1 }),
    () => assert.throws(() => engine.solve({ ...problem, transfer: () => assert.fail() })),
  ];
  const repeat = (count) => {
    for (let call = 0; call < count; call++) calls[call % calls.length]();
    return engine.memoryUsage();
  };
  assert.deepEqual(repeat(100), repeat(10_000));
});

test("a worker runs calls in order, and passes on typed errors", async () => {
  const worker = createWorker();
  const [first, second, third] = await Promise.allSettled([
    worker.check("assert 1"),
    worker.check("x := "),
    worker.domains(),
  ]);
  assert.deepEqual(statuses(first.value), ["proved"]);
  assert.ok(second.reason instanceof KildallError && second.reason.line === 1);
  assert.ok(third.value.domains.some(({ name }) => name === "octagon"));
});

test("a worker reports progress, is aborted in mid-run, and goes on with the next call", async () => {
  const worker = createWorker();
  const controller = new AbortController();
  const reason = new Error("enough");
  const aborted = worker.check(endless[0], {
    ...endless[1],
    signal: controller.signal,
    onProgress: (steps) => steps > 0 && controller.abort(reason),
  });
  const next = worker.check("assert 1");
  await assert.rejects(aborted, (error) => error === reason);
  assert.deepEqual(statuses(await next), ["proved"]);
  await assert.rejects(worker.check("skip", { signal: controller.signal }), (error) => error === reason);
});

test("closing a worker rejects its open calls", async () => {
  const worker = createWorker();
  const open = worker.check(...endless);
  worker.close();
  await assert.rejects(open, { name: "AbortError" });
});
