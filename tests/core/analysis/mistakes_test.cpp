// Each of these has been a public bug of a well-known analyser. Those of widening and printing are with the domains.
#include "analysis/verdicts.hpp"

namespace kildall::analysis {
namespace {

using ir::CheckKind;
const char* const strongDomains[] = {"auto", "reduced(polyhedra,congruence)", "reduced(octagon,congruence)"};

TEST(Mistakes, ACongruenceDoesNotSurviveAnUnsignedWrap) {
  for (const char* domain : strongDomains)
    expectVerdicts(R"(int main(void) {
      unsigned x = anyUnsigned() * 3, y = anyUnsigned() * 4;
      assert(y % 4 == 0);
      assert(x % 3 == 0); // alarm assert
    })",
                   assertionsWith(domain));
}

TEST(Mistakes, ARelationDoesNotSurviveAnUnsignedWrap) {
  for (const char* domain : strongDomains)
    expectVerdicts(R"(int main(void) {
      unsigned x = anyUnsigned(), y = x + 1;
      if (x < 100) { unsigned z = x + 1; assert(z > x); }
      assert(y > x); // alarm assert
    })",
                   assertionsWith(domain));
}

TEST(Mistakes, AnUnsignedComparisonIsNotReadAsSigned) {
  expectVerdicts(R"(int main(void) {
    int minus = -1;
    unsigned one = 1;
    assert(minus > one);
    assert((long)minus < one);
    assert(minus < one); // violated assert
  })");
}

TEST(Mistakes, DivisionTruncatesAndTheRemainderFollowsTheDividend) {
  for (const char* domain : {"auto", "interval", "polyhedra"})
    expectVerdicts(R"(int main(void) {
      int x = any();
      if (x < -7 || x > -5) return 0;
      assert(x / 2 >= -3 && x / 2 <= -2);
      assert(x / -2 >= 2);
      assert(x % 4 < 0 && x % -4 < 0);
      assert(x % 2 != -1); // alarm assert
    })",
                   assertionsWith(domain));
}

TEST(Mistakes, TheLeastIntegerOverMinusOneOverflows) {
  expectVerdicts(R"(int main(void) {
    int a = any(), b = any();
    if (b == 0) return 0;
    if (any()) return a / b; // alarm overflow
    if (any()) return a % b; // alarm overflow
    return b > 0 ? a / b : 0;
  })");
}

TEST(Mistakes, HugeBoundsDoNotOverflowInsideAMatrix) {
  for (const char* domain : {"zone", "octagon"})
    expectVerdicts(R"(x := input()
      y := x + 9000000000000000000
      z := y + 9000000000000000000
      assert z < x // alarm assert
    )",
                   assertionsWith(domain));
}

TEST(Mistakes, OverflowIsFoundInAnEndlessLoop) {
  for (const char* domain : {"auto", "interval", "polyhedra"})
    expectVerdicts(R"(int main(void) {
      for (int i = 0;; i++) {} // alarm overflow
    })",
                   only({CheckKind::Overflow}, domain));
}

TEST(Mistakes, ALoopGuardMayBeADisequality) {
  expectVerdicts(R"(int a[100000];
    int main(void) {
      for (int i = 0; i != 100000; i++) a[i] = i;
      int n = any();
      if (n < 0 || n > 100000) return 0;
      for (int i = 0; i != n; i++) a[i] = 0;
    })");
}

TEST(Mistakes, BothBoundsOfAConjunctionAreKept) {
  Options options;
  options.domain = "interval";
  expectVerdicts(R"(int a[10];
    int main(void) {
      int i = any();
      if (i >= 0 && i < 10) a[i] = 1;
      if (!(i < 0 || i >= 10)) a[i] = 2;
      if ((i >= 0) & (i < 10)) a[i] = 3;
      if ((i >= 0) | (i < 10)) a[i] = 4; // alarm bounds
    })",
                 options);
}

TEST(Mistakes, ADisequalityIsNotIgnored) {
  for (const char* domain : {"interval", "zero", "xsign", "zone", "polyhedra"})
    expectVerdicts("x := input()\n assume x >= 0\n if (x != 0) y := 10 / x", only({CheckKind::Division}, domain));
}

TEST(Mistakes, TwoInequalitiesProveAnEquality) {
  for (const char* domain : {"auto", "zone", "octagon", "polyhedra"})
    expectVerdicts("a := input()\n assume a <= b\n assume b <= a\n assert a == b", assertionsWith(domain));
}

TEST(Mistakes, AWidenedValueIsBelowItsJoinWithAnother) {
  for (const char* domain : {"zone", "octagon", "polyhedra"})
    expectVerdicts(R"(int main(void) {
      int limit = any(), count = 0;
      if (limit < 1) return 0;
      for (int key = any();; key = any())
        if (key && ++count >= limit) break;
      assert(count == limit);
    })",
                   assertionsWith(domain));
}

TEST(Mistakes, APointerKeepsItsStride) {
  expectVerdicts(R"(struct Pair { int key, value; } table[100000];
    int main(void) {
      for (struct Pair *p = table; p < table + 100000; p++) p->value = 7;
      assert(table[anyUnsigned() % 100000].key == 0);
    })");
}

TEST(Mistakes, RecursionHasItsEffects) {
  for (const char* domain : {"auto", "interval", "polyhedra"})
    expectVerdicts(R"(int calls, flag;
      void odd(int n);
      void even(int n) { int mine = 5; if (n > 0) odd(n - 1); assert(mine == 5); }
      void odd(int n) { if (n == 1000) flag = 1; calls++; if (n > 0) even(n - 1); }
      int main(void) {
        even(any());
        assert(calls >= 0);
        assert(flag == 0); // alarm assert
      })",
                   assertionsWith(domain));
}

TEST(Mistakes, AnUnknownFunctionsResultMayPointSomewhere) {
  expectVerdicts(R"(int *find(int *start);
    int main(void) {
      int x = 1, secret = 1;
      int *p = find(&x), *keep = &secret;
      x = 1;
      *p = 2;
      assert(*keep == 1);
      assert(x == 1); // alarm assert
    })",
                 assertionsWith());
}

TEST(Mistakes, CodeAfterAnUninitialisedReadIsStillReachable) {
  expectVerdicts(R"(int main(void) {
    int x;
    int y = x; // violated uninit
    assert(y == 0); // violated assert
  })");
}

TEST(Mistakes, ATargetSurvivesACastToAnIntegerAndBack) {
  expectVerdicts(R"(int main(void) {
    int a[2] = {1, 1}, x = 1;
    *(int *)((uintptr_t)a + sizeof(int)) = 2;
    assert(a[0] == 1 && a[1] == 2);
    uintptr_t hidden = (uintptr_t)&x ^ 0x55;
    *(int *)(hidden ^ 0x55) = 3;
    assert(x == 1); // alarm assert
  })",
                 assertionsWith());
}

TEST(Mistakes, ATargetSurvivesACopyThroughOtherTypes) {
  expectVerdicts(R"(int main(void) {
    int x = 1, *p = &x, *q, *r[1];
    char bytes[sizeof p];
    memcpy(bytes, &p, sizeof p);
    memcpy(&q, bytes, sizeof p);
    *q = 2;
    assert(x == 2);
    for (unsigned i = 0; i < sizeof p; i++) ((char *)r)[i] = bytes[i];
    *r[0] = 3;
    assert(x == 3);
  })");
}

TEST(Mistakes, ASummaryObjectIsUpdatedWeakly) {
  for (const char* domain : {"auto", "interval"})
    expectVerdicts(R"(int main(void) {
      int *first = 0, *second = 0;
      do {
        int *p = malloc(sizeof *p);
        if (!p) return 0;
        *p = 1;
        assert(*p == 1);
        if (!first) first = p; else if (!second) second = p;
      } while (any());
      if (!second) return 0;
      *first = 2;
      assert(*second == 2); // alarm assert
    })",
                   assertionsWith(domain));
}

TEST(Mistakes, NoTemporaryShowsInAnInvariant) {
  Options options;
  options.wantsInvariants = true;
  const std::string source = "int twice(int n) { return 2 * n; }\nint main(void) { int i = 3; int k = twice(i++) + (i "
                             "> 2 ? 1 : 0); return k; }";
  const ir::Program program = load(source);
  EXPECT_EQ(analyseText(source, options).points[*program.main][ir::Function::exit].invariant.text, "i = 4 ∧ k = 7");
}

TEST(Mistakes, ALongFunctionNeedsNoDeepStack) {
  std::string source = "x := 0\n";
  for (int i = 0; i < 20000; ++i) source += "if (?) x := x + 1\n";
  for (const char* domain : {"auto", "interval"})
    expectVerdicts(source + "y := 1 / (x + 1)", only({CheckKind::Division}, domain));
}

} // namespace
} // namespace kildall::analysis
