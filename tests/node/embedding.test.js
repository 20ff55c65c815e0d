import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { setTimeout } from "node:timers/promises";
import { lattices, load } from "kildall";

const engine = await load();
const { BOTTOM, TOP } = lattices;

const diamond = [
  { from: "start", to: "join", set: -3 },
  { from: "start", to: "join", set: 3 },
  { from: "join", to: "end" },
];
const squaring = {
  edges: diamond,
  start: ["start"],
  lattice: lattices.flat(),
  initial: TOP,
  transfer: (edge, x) => edge.set ?? (typeof x === "number" ? x * x : x),
};
const loop = [
  { from: 0, to: 1 },
  { from: 1, to: 1, counts: true },
];
const numbers = { bottom: -1, leq: (a, b) => a <= b, join: Math.max };
const counting = {
  edges: loop,
  start: [0],
  lattice: numbers,
  initial: 0,
  transfer: (edge, n) => (edge.counts ? n + 1 : n),
};

test("every solver takes a lattice of one's own, and MOP beats MFP", () => {
  for (const solver of ["wto", "worklist", "round-robin", "kleene"])
    assert.equal(engine.solve({ ...squaring, solver }).values.get("end"), TOP);
  const { values, exact } = engine.solve({ ...squaring, solver: "mop" });
  assert.equal(values.get("end"), 9);
  assert.ok(exact.has("end"));
});

test("the trace shows widening and narrowing, with the caller's own values", () => {
  const { trace, statistics } = engine.solve({
    ...counting,
    lattice: { ...numbers, widen: () => Infinity },
    transfer: (edge, n) => (edge.counts ? Math.min(n, 99) + 1 : n),
    trace: true,
  });
  const changes = trace.filter(({ node, action }) => node === 1 && action !== "stable");
  assert.deepEqual(
    changes.map(({ action, after }) => [action, after]),
    [
      ["update", 0],
      ["join", 1],
      ["widen", Infinity],
      ["narrow", 100],
    ],
  );
  assert.equal(statistics.widenings, 1);
});

test("gen/kill problems run forward and backward, may and must", () => {
  const edges = [
    { from: "a", to: "b", gen: ["x", "y"] },
    { from: "a", to: "b", gen: ["x"] },
    { from: "b", to: "c", kill: ["x"] },
    { from: "c", to: "c", gen: ["z"] },
    { from: "lost", to: "b" },
  ];
  const solve = (options) =>
    engine.solveGenKill({ edges, gen: (edge) => edge.gen ?? [], kill: (edge) => edge.kill ?? [], ...options }).values;
  assert.deepEqual(solve({ start: ["a"], confluence: "must", initial: ["w"] }).get("b"), new Set(["x", "w"]));
  assert.deepEqual(solve({ start: ["a"], confluence: "may" }).get("c"), new Set(["y", "z"]));
  assert.equal(solve({ start: ["a"], confluence: "may" }).get("lost"), null);
  assert.deepEqual(solve({ start: ["b"], confluence: "may", direction: "backward" }).get("lost"), new Set(["z"]));
});

test("a malformed problem names its field", () => {
  const cases = [
    [{ edges: [{ from: 1 }] }, /^edges\[0\]\.to: /],
    [{ edges: [null] }, /^edges\[0\]: /],
    [{ start: "start" }, /^start: /],
    [{ start: ["strat"] }, /^start\[0\]: /],
    [{ lattice: { bottom: 0, leq: () => true } }, /^lattice\.join: /],
    [{ lattice: { ...numbers, leq: () => 1 } }, /^lattice\.leq: /],
    [{ transfer: () => {} }, /^transfer: .*edges\[0\]/],
    [{ direction: "up" }, /direction: expected one of forward, backward/],
    [{ sovler: "mop" }, /sovler: unknown field; did you mean 'solver'/],
  ];
  for (const [change, message] of cases)
    assert.throws(() => engine.solve({ ...squaring, ...change }), { kind: "usage", message });
});

test("an exception in a callback reaches the caller unchanged", () => {
  for (const thrown of [new RangeError("mine"), undefined, "text"]) {
    const fail = () => {
      throw thrown;
    };
    assert.throws(
      () => engine.solve({ ...squaring, transfer: fail }),
      (error) => error === thrown,
    );
    assert.throws(
      () => engine.checkLattice({ ...numbers, join: fail }, [1]),
      (error) => error === thrown,
    );
  }
  assert.equal(engine.solve(squaring).values.get("join"), TOP);
});

test("a callback that is not monotone, or an endless chain, ends in a limit error that says so", () => {
  const flipping = { ...counting, transfer: (edge, n) => (edge.counts ? 1 - n : n) };
  assert.throws(() => engine.solve(flipping), { kind: "limit", message: /edges\[1\] is not monotone/ });
  assert.throws(() => engine.solve({ ...counting, steps: 500 }), {
    kind: "limit",
    message: /budget of 500 steps.*endless ascending chain/,
  });
});

test("the constructions obey the laws, and a broken lattice gets a counterexample", () => {
  const constants = [BOTTOM, 1, 2, TOP];
  const sets = [[], [1], [2], [1, 2]].map((elements) => new Set(elements));
  const powerset = lattices.powerset([1, 2]);
  const lawful = [
    [lattices.flat(), constants],
    [powerset, sets],
    [lattices.dual(powerset), sets],
    [lattices.lift(powerset), [null, ...sets]],
    [lattices.pair(lattices.flat(), powerset), constants.flatMap((a) => sets.map((b) => [a, b]))],
    [lattices.map(lattices.flat()), constants.flatMap((a) => [new Map([["x", a]]), new Map([["y", a]])])],
  ];
  for (const [lattice, samples] of lawful) assert.equal(engine.checkLattice(lattice, samples), null);
  assert.deepEqual(engine.checkLattice({ ...numbers, join: (a, b) => a + b }, [1, 2]), {
    law: "a ⊑ c and b ⊑ c imply a ⊔ b ⊑ c",
    witnesses: [1, 1, 1],
  });
  assert.deepEqual(engine.checkMonotone(numbers, (n) => -n, [1, 2]).witnesses, [1, 2]);
  assert.deepEqual(
    engine.checkDistributive(lattices.flat(), (x) => (typeof x === "number" ? 0 : x), constants).witnesses,
    [1, 2],
  );
});

test("finite lattices and Galois connections", () => {
  const parity = engine.finiteLattice(
    ["none", "even", "odd", "any"],
    [
      ["none", "even"],
      ["none", "odd"],
      ["even", "any"],
      ["odd", "any"],
    ],
  );
  assert.deepEqual([parity.height, parity.covers.length, parity.join("even", "odd")], [2, 4, "any"]);
  assert.throws(
    () =>
      engine.finiteLattice(
        ["a", "b", "c"],
        [
          ["a", "b"],
          ["a", "c"],
        ],
      ),
    { message: "not a lattice: 'b' and 'c' have no least upper bound" },
  );

  const connection = lattices.abstractionOf([0, 1, 2, 3], parity, (n) => (n % 2 ? "odd" : "even"));
  const sets = [[], [0], [1], [0, 2], [1, 2]].map((elements) => new Set(elements));
  const halve = (set) => new Set([...set].map((n) => n >> 1));
  const best = lattices.bestTransformer(connection, halve);
  assert.equal(engine.checkGalois(connection, sets, parity.elements), null);
  assert.deepEqual(engine.checkGalois({ ...connection, alpha: () => "any" }, sets, parity.elements).witnesses, [
    sets[0],
    "none",
  ]);
  assert.equal(engine.checkSound(connection, halve, best, parity.elements), null);
  assert.deepEqual(engine.checkSound(connection, halve, (value) => value, parity.elements).witnesses, ["even"]);
  assert.deepEqual(engine.checkComplete(connection, halve, best, sets).witnesses, [new Set([0])]);
});

const thirds = {
  ...lattices.flat(),
  name: "thirds",
  fromRange: ({ min, max, modulus = 1n, remainder }) => {
    if (min !== undefined && min === max) return ((min % 3n) + 3n) % 3n;
    return modulus % 3n === 0n ? remainder % 3n : TOP;
  },
  toRange: (value) => (value === TOP ? {} : { modulus: 3n, remainder: value }),
};

test("a domain written in JavaScript reduces with the built-in ones", () => {
  engine.registerDomain(thirds);
  const statusWith = (domain) =>
    engine.check("x := 0\nwhile (x < 10) x := x + 3\nassert x == 12", { domain }).checks[0].status;
  assert.deepEqual(["interval", "thirds", "reduced(interval, thirds)"].map(statusWith), [
    "unknown",
    "unknown",
    "proved",
  ]);
  assert.throws(() => engine.registerDomain(thirds), /already a domain called 'thirds'/);
  assert.throws(() => engine.registerDomain({ ...thirds, name: "other", toRange: 1 }), /domain\.toRange: /);

  const thrown = new Error("mine");
  engine.registerDomain({
    ...thirds,
    name: "failing",
    apply: () => {
      throw thrown;
    },
  });
  assert.throws(
    () => statusWith("reduced(interval, failing)"),
    (error) => error === thrown,
  );
});

test("domains are values", () => {
  const { top, bottom } = engine.domain("polyhedra");
  const start = top.assign("i", 0).assign("j", 0n);
  const head = start.widen(start.assign("i", "i + 1").assign("j", "j + 2"));
  assert.ok(head.entails("j == 2 * i && i >= 0") && !head.entails("i < 5"));
  assert.ok(start.leq(head) && !head.leq(start) && head.meet(start).equals(start));
  assert.deepEqual(head.assume("i <= 5").bounds("j"), { min: 0n, max: 10n });
  assert.equal(
    engine
      .domain("interval")
      .top.assign("x", 2n ** 80n)
      .bounds("x + 1").max,
    2n ** 80n + 1n,
  );
  assert.deepEqual(head.forget("i").bounds("i"), {});
  assert.equal(String(top.assume("x = 1 || x = 5")), "1 ≤ x ≤ 5");
  assert.deepEqual(top.assume("x <= 4").constraints(), [
    [{ text: "x ≤ 4", relation: "<=", terms: [{ variable: "x", factor: 1n }], constant: -4n }],
  ]);
  assert.ok(bottom.isBottom && bottom.bounds("x") === null);
  assert.throws(() => top.assume("x <"), { kind: "input", message: /in 'x <'/ });
  assert.throws(() => top.assume("x < 1; y := 2"), { kind: "input" });
  assert.throws(() => top.join(engine.domain("interval").top), { kind: "usage" });
});

test("a domain is a lattice that solve takes", () => {
  const lattice = engine.domain("interval");
  const transfer = (edge, state) => (edge.counts ? state.assume("i < 50").assign("i", "i + 1") : state.assign("i", 0));
  assert.equal(
    String(engine.solve({ edges: loop, start: [0], lattice, initial: lattice.top, transfer }).values.get(1)),
    "0 ≤ i ≤ 50",
  );
});

test("states are freed when nothing refers to them", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const own = await load();
  const { top } = own.domain("octagon");
  const before = own.memoryUsage().used;
  for (let count = 0; count < 2000; count++) top.assume(`x <= y + ${count}`);
  const grown = own.memoryUsage().used - before;
  const isFreed = () => own.memoryUsage().used - before < grown / 10;
  for (let round = 0; round < 100 && !isFreed(); round++) await setTimeout(10, collect());
  assert.ok(grown > 100_000 && isFreed());
  assert.ok(top.assume("x > 0").entails("x >= 1"));
});
