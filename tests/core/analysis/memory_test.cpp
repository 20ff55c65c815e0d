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

TEST(Library, StringsAndBlocksAreChecked) {
  expectVerdicts(R"(int main(void) {
    char name[8], *copy;
    strcpy(name, "abc");
    strcat(name, "de");
    assert(strlen(name) == 5 && name[3] == 'd');
    if ((copy = realloc(strdup(name), 64))) memset(copy, 'x', 64);
    strncpy(name, "xy", 4);
    assert(strlen(name) == 2 && strnlen(name, 1) == 1 && name[4] == 'e');
    strcpy(name, "abcde");
    if (any()) memcpy(name, "123456789", 9); // violated bounds
    if (any()) strcat(name, "fgh"); // violated bounds
    memset(name, 1, sizeof name);
    return strlen(name); // violated bounds
  })",
                 only({CheckKind::Assert, CheckKind::Bounds}));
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

TEST(Calls, AreContextSensitiveAndFollowPointers) {
  for (const char* domain : {"auto", "interval"})
    expectVerdicts(R"(#include <stdarg.h>
      int up(int n) { return n + 1; }
      int down(int n) { return n - 1; }
      int never(int n) { assert(n); return 0; } // unreachable
      int (*steps[])(int) = {up, down, never};
      int second(int count, ...) { va_list list; va_start(list, count); va_arg(list, int); return va_arg(list, int); }
      int main(void) {
        assert(up(1) == 2 && up(10) == 11 && second(2, 5, 6) == 6);
        int r = steps[anyUnsigned() % 2](5);
        assert(r >= 4 && r <= 6);
      })",
                   assertionsWith(domain));
}

TEST(Calls, CodeOutsideMayCallBackAndWriteThroughItsArguments) {
  expectVerdicts(R"(void every(void (*task)(void)), fill(int *out), show(const int *in);
    int ticks;
    void tick(void) { assert(ticks < 3); ticks++; } // alarm assert
    int main(void) {
      int x = 1;
      show(&x);
      assert(x == 1);
      every(tick);
      fill(&x);
      assert(x == 1); // alarm assert
    })",
                 assertionsWith());
}

TEST(Calls, ResultsAreReusedOnWhatTheCalleeTouches) {
  // Without reuse, the leaf would be analysed 2^40 times: the callers' own counters make every whole state differ.
  std::string source = "int leaf;\nvoid f0(void) { leaf = 1; }\n";
  for (int i = 1; i <= 40; ++i) {
    const std::string call = "f" + std::to_string(i - 1) + "(); ";
    source += "void f" + std::to_string(i) + "(void) { int turn = 0; " + call + "turn++; " + call + "}\n";
  }
  for (const char* domain : {"auto", "interval"})
    expectVerdicts(source + "int main(void) { f40(); assert(leaf == 1); }", assertionsWith(domain));
}

TEST(Calls, TooDeepAChainIsRefusedWithItsPlace) {
  std::string source = "void f0(void) {}\n";
  for (int i = 1; i <= 300; ++i)
    source += "void f" + std::to_string(i) + "(void) { f" + std::to_string(i - 1) + "(); }\n";
  try {
    analyseText(source + "int main(void) { f300(); }");
    FAIL() << "it was accepted";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::Limit);
    EXPECT_EQ(error.place().line, 47U);
  }
}

TEST(Entry, ALibraryFunctionKnowsNothingOfItsArgumentsOrOfMutableGlobals) {
  Options options;
  options.entry = "get";
  expectVerdicts(R"(const int limit = 4;
    int position, table[4];
    int get(int i) {
      if (i >= 0 && i < limit) return table[i];
      return table[position]; // alarm bounds
    })",
                 options);
}

TEST(Reports, AnAlarmHasItsValuesAndItsCallChain) {
  const Result result = analyseText("int a[4];\nvoid set(int *p, int i) { p[i] = 0; }\nvoid both(void) { set(a, 0); "
                                    "set(a, any() ? 2 : 4); }\nint main(void) { both(); }",
                                    only({CheckKind::Bounds}, "interval"));
  ASSERT_EQ(result.checks.size(), 1U);
  const Check& check = result.checks.front();
  EXPECT_EQ(check.message, "'p[i]' may be out of bounds");
  EXPECT_EQ(check.details, (std::vector<std::string>{"the offset is in [8, 16] step 4, and 'a' has 16 bytes",
                                                     "p is &a, i is in [2, 4]"}));
  ASSERT_EQ(check.callChain.size(), 2U);
  EXPECT_EQ(check.callChain[1].callee, "set");
  EXPECT_EQ(check.callChain[1].place.line, 3U);
}

TEST(Reports, ACommentAcceptsTheAlarmsOfItsLine) {
  const ir::Program program = frontend::loadText(R"(int any(void); int main(void) {
    1 / any(); // kildall: accept
    1 / any(); /* kildall: accept bounds, division */
    1 / any(); // kildall: accept bounds
    1 / any(); "kildall: accept";
  })",
                                                 frontend::Language::C);
  Budget budget;
  const Result result = analyse(program, only({CheckKind::Division}), budget);
  std::string accepted;
  for (const Check& check : result.checks) accepted += check.isAccepted ? 'y' : 'n';
  EXPECT_EQ(accepted, "yynn");
}

TEST(Reports, DeadCodeIsNotedOnce) {
  const Result result = analyseText("x := 1\nif (x > 1) {\nx := 2\nx := 3\n}\nprint x");
  ASSERT_EQ(result.deadCode.size(), 1U);
  EXPECT_EQ(result.deadCode[0].place.line, 3U);
  EXPECT_EQ(result.deadCode[0].lastLine, 4U);
}

TEST(Reports, AStoppedAnalysisKeepsWhatItSettled) {
  const ir::Program program = load("i := 0\nj := 0\nwhile (?) { i++; j++ }\nassert i >= 0\nassert i == j");
  std::set<std::string> seen;
  for (std::uint64_t steps = 1; steps < 1000; steps += 3) {
    Budget budget(steps);
    const Result result = analyse(program, {}, budget);
    std::string statuses = result.stoppedBy ? "stopped" : "done";
    for (const Check& check : result.checks)
      statuses += " " + std::string(statusNames[static_cast<std::size_t>(check.status)]);
    seen.insert(statuses);
  }
  EXPECT_EQ(seen, (std::set<std::string>{"stopped unknown unknown", "stopped proved unknown", "done proved proved"}));
}

} // namespace
} // namespace kildall::analysis
