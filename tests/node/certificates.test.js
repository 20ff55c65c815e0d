// Z3 confirms Kildall's proofs from their certificates, and rejects one whose invariant is too weak.
import assert from "node:assert/strict";
import { test } from "node:test";
import { kildall, succeed } from "./helpers.js";

const prelude = "#include <assert.h>\nint any(void);\nunsigned anyUnsigned(void);\n";
const programs = {
  intervals: "x := 0\nwhile (x < 100) x++\nassert x == 100\ny := 7 / x",
  "a test for zero": "x := input()\nassume x != 0\nwhile (?) y := 7 / x",
  polyhedra: "x := 0\ny := 0\nwhile (?) { x++; if (?) y += 3 else y++ }\nassert y <= 3 * x",
  unrolling: "p := 1\nfor (i := 0; i < 20; i++) p := 3 * p\nassert p == 3486784401",
  phases: "t := 0\nh := 0\nwhile (t < 2000000) { if (t < 1000000) h++ else h--\nt++ }\nassert h == 0",
  products: "i := 0\ns := 0\nwhile (?) { s := s + 2 * i + 1; i++ }\nassert s == i * i",
  "an irreducible loop": "x := 0\nif (?) goto B\nA: x += 2\nB: x += 4\nif (?) goto A\nassert x % 2 == 0",
  "wrap-around and masks": `${prelude}int main(void) {
    unsigned t = 5;
    while (any()) t += 24;
    assert((t & 7) == 5 && (unsigned char)(t >> 24 | 1) > 0);
  }`,
  "calls with loops of their own": `${prelude}int total;
    int times(int a, int n) { int r = 0; for (int i = 0; i < n; i++) r += a; return r; }
    int main(void) {
      int n = any();
      if (n < 0 || n > 100000) return 0;
      total = times(2, n) + times(3, n);
      assert(total == 5 * n);
    }`,
};

function certificateOf(source, ...flags) {
  const language = source.includes(":=") ? "while" : "c";
  const { status, stdout, stderr } = kildall(
    ["check", "-", "--language", language, "--format", "smt2", ...flags],
    source,
  );
  assert.equal(status, 0, stderr);
  return stdout;
}

const answersTo = (certificate) => new Set(succeed("z3", ["-in"], { input: certificate }).trim().split("\n"));

for (const [name, source] of Object.entries(programs))
  test(`Z3 confirms a proof by ${name}, and rejects it without its invariants`, () => {
    const certificate = certificateOf(source);
    assert.deepEqual(answersTo(certificate), new Set(["unsat"]));
    const weakened = certificate.replace(/^(\(define-fun invariant\d+ \(.*?\)\) Bool) .*$/gm, "$1 true)");
    assert.notEqual(weakened, certificate);
    assert.ok(answersTo(weakened).has("sat"));
  });

test("Z3 rejects an invariant whose bound is weakened by one", () => {
  const certificate = certificateOf(programs.intervals, "--domain", "interval");
  assert.deepEqual(answersTo(certificate), new Set(["unsat"]));
  assert.ok(answersTo(certificate.replace(/\(<= (x\d+) 100\)/, "(<= $1 101)")).has("sat"));
});

test("Z3 confirms a proof by backward analysis", () => {
  const source = "x := input()\nif (x > 0) y := 10 else y := 0\nwhile (?) skip\nif (x > 0) assert y == 10";
  assert.deepEqual(
    answersTo(certificateOf(source, "--without", "paths,partitions,peeling,unrolling")),
    new Set(["unsat"]),
  );
});

test("a program with pointers is refused, with the place", () => {
  const { status, stderr } = kildall(["check", "-", "--language", "while", "--format", "smt2"], "x := 1\np := &x");
  assert.equal(status, 2);
  assert.match(stderr, /:2:\d+: error: a certificate covers only programs of integer variables/);
});
