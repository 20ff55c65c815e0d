#include "analysis/verdicts.hpp"

#include <set>

namespace kildall::analysis {
namespace {

using ir::CheckKind;

TEST(Memory, UnionsAndCastsSeeTheSameBytes) {
  expectVerdicts(R"(union { uint32_t word; uint8_t byte[4]; float real; } u;
    struct { unsigned low : 3; int high : 5; } bits;
    int main(void) {
      u.word = 0x01020304;
      assert(u.byte[0] == 4 && u.byte[3] == 1);
      u.byte[1] = any();
      assert(u.word >= 0x01020004 && u.word <= 0x0102FF04);
      u.real = 1.0f;
      assert(u.word == 0x3F800000);
      bits.low = 9; bits.high = -3;
      assert(bits.low == 1 && bits.high == -3);
      u.byte[anyUnsigned() % 4] = 0;
      assert(u.word == 0x3F800000); // violated assert
    })");
}

TEST(Memory, SmallArraysAreExactAndLargeOnesSummarised) {
  expectVerdicts(R"(const unsigned char table[4] = {3, 1, 2, 0};
    int small[4] = {10, 20, 30, 40}, large[1000000];
    int main(void) {
      assert(small[table[0]] == 40);
      small[table[anyUnsigned() % 4]] = 25;
      assert(small[0] >= 10 && small[0] <= 25);
      for (int i = 0; i < 1000000; i++) large[i] = i % 4;
      large[7] = 2;
      assert(large[7] == 2);
      return small[large[anyUnsigned() % 1000000]];
    })");
}

TEST(Memory, AnIndexStaysInsideItsOwnArray) {
  expectVerdicts(R"(struct { int a[4], b[4]; } s;
    int grid[3][3];
    int main(void) {
      int *end = &s.a[4];
      if (any()) s.a[end - s.a] = 1; // violated bounds
      if (any()) grid[0][anyUnsigned() % 4] = 1; // violated bounds
      if (any()) "text"[0] = 0; // violated bounds
    })",
                 only({CheckKind::Bounds}));
}

TEST(Memory, ATestRefinesTheFieldThatItReads) {
  expectVerdicts(R"(struct Queue { int count, items[8]; } queue;
    void push(struct Queue *q) { if (q->count >= 0 && q->count < 8) q->items[q->count++] = 1; }
    int main(void) { queue.count = any(); push(&queue); })");
}

TEST(Memory, AHeapObjectHasASymbolicSize) {
  expectVerdicts(R"(int main(void) {
    int n = any();
    if (n < 1) return 0;
    int *p = malloc(n * sizeof *p);
    p[0] = 1; // alarm null
    for (int i = 0; i < n; i++) p[i] = i;
    char row[n];
    row[n - 1] = 0;
    p[n] = 0; // violated bounds
  })");
}

TEST(Memory, LifetimesAreChecked) {
  expectVerdicts(R"(int *escape(void) { int local = 1; return &local; }
    int main(void) {
      for (int i = any(); i > 0; i--) { int *p = calloc(1, sizeof *p); if (p) *p += 1; free(p); }
      int *p = malloc(4), *q = 0, x;
      if (!p) return 0;
      free(p);
      if (any()) *p = 1; // violated free
      if (any()) free(p); // violated free
      if (any()) free(&x); // violated free
      if (any()) return *escape(); // violated free
      { int inner = 0; q = &inner; *q = 1; }
      return *q; // violated free
    })");
}

TEST(Memory, AVariableLengthArrayEndsWithItsBlock) {
  expectVerdicts(R"(int main(void) {
    int n = 3, *p = 0;
    for (int i = 0; i < 4; i++) {
      if (i == 3) break;
      int a[n];
      a[0] = i;
      if (p && any()) return *p; // violated free
      p = a;
      assert(*p == i);
      if (any()) continue;
    }
    if (any()) return *p; // violated free
    p = 0;
  again:
    if (p) return *p; // violated free
    int b[n];
    b[0] = 0;
    p = b;
    if (any()) goto again;
    return *p;
  })");
}

TEST(Memory, ACompoundLiteralEndsWithTheBodyThatHoldsIt) {
  expectVerdicts(R"(int main(void) {
    int *p = (int[]){1};
    if (any()) assert(*(p = (int[]){2}) == 2);
    return *p; // violated free
  })");
}

TEST(Memory, AReturnedStructEndsWithItsStatement) {
  expectVerdicts(R"(struct S { int a[2]; };
  struct S make(void) { return (struct S){{1, 2}}; }
  int second(int *p) { return p[1]; }
  int main(void) {
    for (int i = 0; i < 2; i++) assert(second(make().a) == 2);
    int *p = make().a;
    return *p; // violated free
  })");
}

TEST(Memory, AJumpPastADeclarationFindsNoOldValue) {
  expectVerdicts(R"(int main(void) {
    for (int i = 0; i < 2; i++) {
      if (i == 1) goto inside;
      { int a = 1;
      inside: assert(a == 1); } // alarm assert uninit
    }
    for (int i = 0; i < 2; i++)
      switch (i) {
      case 0:;
        int b = 1;
      case 1: assert(b == 1); // alarm assert uninit
      }
    for (int i = 0; i < 2; i++) {
      if (i == 1) goto later;
      int c = 1;
    later: assert(c == 1); // alarm assert uninit
    }
  })");
}

TEST(Memory, SomeDistinctObjectsMayShareAnAddress) {
  expectVerdicts(R"(extern int hook __attribute__((weak));
  void callback(void);
  #pragma weak callback
  int main(void) {
    const char *whole = "xabc", *end = "abc";
    char own[] = "abc";
    assert(own != end);
    assert(whole + 1 != end); // alarm assert
    char *p = malloc(8), *other = malloc(8);
    if (!p || !other) return 0;
    assert(p != other);
    char *q = realloc(p, 4);
    if (q) assert(p != q); // alarm assert
    if (callback) callback();
    if (any()) assert(callback != 0); // violated assert
    assert(&hook != 0); // violated assert
  })");
  EXPECT_THROW(load("extern int hook __attribute__((weak)); int *table[] = {&hook}; int main(void) {}"), Error);
}

TEST(Memory, ACopyOfAVolatileStructHoldsAnything) {
  expectVerdicts(R"(struct S { int a; char b[100]; };
  volatile struct S device;
  int field(struct S s) { return s.b[99]; }
  int main(void) {
    device.a = 1;
    struct S copy = device;
    if (any()) assert(copy.a == 1); // alarm assert
    assert(field(device) == 0); // alarm assert
  })");
}

TEST(Memory, APointerThatIsOnlySometimesSetKeepsWhatItsTargetHolds) {
  for (const char* domain : {"auto", "interval"})
    expectVerdicts(R"(if (?) p := &x
      x := 1
      *p := 2
      assert x >= 1 && x <= 2
      assert x == 1 // alarm assert
    )",
                   assertionsWith(domain));
}

TEST(Memory, InitialisationIsTrackedByByte) {
  expectVerdicts(R"(struct Point { int x, y; };
    int main(void) {
      struct Point a, b;
      int row[10], sometimes;
      a.x = 1;
      b = a;
      for (int i = 0; i < 10; i++) row[i] = b.x;
      if (any()) sometimes = 1;
      if (any()) return sometimes; // violated uninit
      if (any()) return b.y; // violated uninit
      return row[anyUnsigned() % 10];
    })");
}

TEST(Floats, AreIntervalsWithInfinitiesAndNan) {
  expectVerdicts(R"(int a[11];
    int main(void) {
      double x = anyDouble();
      if (x >= 0 && x <= 1) { a[(int)(x * 10)] = 1; assert(sqrt(x) < 1.01 && fabs(sin(x)) <= 1); }
      assert(0.1 + 0.2 > 0.3 && 0.1f + 0.2f == 0.3f && 1 / 1e-320 > 1e308);
      if (!(x < 0) && !(x > 1)) assert(x <= 1); // alarm assert
    })");
}

TEST(Division, ATestForZeroIsRememberedThoughNoIntervalCanHoldIt) {
  expectVerdicts(R"(int ratio(int a, int b) { return a / b; }
    int main(void) {
      int n = any();
      if (n == 0) return 0;
      for (int i = any(); i > 0; i--) ratio(i, n);
      if (any()) return 1 / (char)n; // alarm division
      n >>= 1;
      return 1 / n; // alarm division
    })",
                 only({CheckKind::Division}));
}

TEST(Shifts, HaveACheckThatEndsNoRun) {
  expectVerdicts(R"(int a[16];
    int main(void) {
      unsigned x = anyUnsigned();
      a[x >> 28] = a[(x & 0xF0) >> 4] = a[(x & 3) << 2 | (x & 3)] = 1 << (x & 15);
      int wrapped = 3 << 30 << (x & 0); // violated shift
      assert(wrapped < 0);
      return 1 >> x; // violated shift
    })");
}

} // namespace
} // namespace kildall::analysis
