// Calls: of the program's own functions, of code outside, and of the C library.
#include "analysis/verdicts.hpp"

#include <set>

namespace kildall::analysis {
namespace {

using ir::CheckKind;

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

TEST(Calls, AreMergedWhenTellingThemApartWouldNotEnd) {
  // Each of the 2^40 calls of the leaf has an argument of its own.
  std::string source = "long leaf;\nvoid f0(long n) { leaf = n % 2; }\n";
  for (int i = 1; i <= 40; ++i) {
    const std::string callee = "f" + std::to_string(i - 1);
    source += "void f" + std::to_string(i) + "(long n) { " + callee + "(2 * n); " + callee + "(2 * n + 1); }\n";
  }
  const Result result =
      analyseText(source + "int main(void) { int own = 7; f40(0); assert(leaf < 2 && own == 7); }", assertionsWith());
  ASSERT_EQ(result.checks.size(), 1U);
  EXPECT_EQ(result.checks.front().status, Status::Proved);
  ASSERT_EQ(result.notes.size(), 1U);
  EXPECT_NE(result.notes.front().find("analysed as one"), std::string::npos);
}

TEST(Recursion, LeavesAloneWhatItDoesNotWrite) {
  for (const char* domain : {"auto", "interval", "octagon"})
    expectVerdicts(R"(int mode, depth;
      void odd(int *out);
      void even(int *out) { int own = 5, set; mode = 2; if (any()) odd(&own); set = *out; assert(own == 5); } // alarm assert
      void odd(int *out) { *out = 6; if (any()) even(out); }
      int count(int n) { int kept = n, local = 3, *p = &local; if (any()) count(n > 0 ? n - 1 : 0); assert(*p == 3); return kept; }
      int main(void) {
        int x = 1;
        depth = 4;
        even(&x);
        assert(x == 1 && depth == 4 && mode == 2 && count(9) == 9);
      })",
                   assertionsWith(domain));
}

TEST(Recursion, DoesNotDependOnWhatWasSpentBeforeIt) {
  expectVerdicts(R"(int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
    int main(void) {
      int r = 0;
      while (any()) while (any()) while (any()) while (any()) while (any()) while (any()) while (any()) r = 1;
      assert(fib(15) == 610);
    })");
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

TEST(Calls, CodeOutsideMayWriteTheVariablesThatItDefines) {
  expectVerdicts(R"(extern int theirs; int ours; void outside(void);
  int main(void) {
    theirs = ours = 1;
    assert(theirs == 1);
    outside();
    assert(ours == 1);
    assert(theirs == 1); // alarm assert
    errno = 0;
    sqrt(-1);
    assert(theirs == 1);
    assert(errno == 0); // alarm assert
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

TEST(Library, ReallocKeepsOnlyWhatFits) {
  expectVerdicts(R"(int main(void) {
    int *p = malloc(16);
    if (!p) return 0;
    p[0] = 4;
    p[2] = 5;
    if (!(p = realloc(p, 4)) || !(p = realloc(p, 16))) return 0;
    assert(p[0] == 4);
    assert(p[2] == 5); // alarm assert uninit
  })");
}

TEST(Library, AFormatReadsItsStringsAndWritesItsCounters) {
  expectVerdicts(R"(int main(int argc, char **argv) {
    int count = 0, kept = 0;
    char two[2] = {'a', 'b'}, text[8] = "";
    printf(any() ? "%d%% %p %.2s\n" : "%*d %.2s", 1, &kept, two);
    printf("%.*s", 2, two);
    assert(kept == 0);
    if (any()) printf("%d %s", 1, two); // alarm bounds
    if (any()) fprintf(stderr, "%s", (char *)0); // alarm null
    snprintf(text, sizeof text, "abc%n", &count);
    puts(text);
    assert(count == 0); // alarm assert
    printf(text, &kept);
    assert(kept == 0); // alarm assert
  })");
}

TEST(Library, AStringMayStartAnywhereBeforeATerminator) {
  expectVerdicts(R"(struct { char name[8]; int value; } table[4];
  int main(void) {
    char line[8] = "", open[8] = "ab";
    fgets(line, sizeof line, stdin);
    assert(strlen(line + anyUnsigned() % 8) <= 7);
    open[7] = 'x';
    if (any()) strlen(open + anyUnsigned() % 8); // alarm bounds
    snprintf(table[anyUnsigned() % 4].name, 8, "%s", line);
    assert(strlen(table[anyUnsigned() % 4].name) <= 7 && table[1].value == 0);
    assert(strlen(table[2].name) == 0); // alarm assert
  })");
}

TEST(Library, StreamsAndTokensAreChecked) {
  expectVerdicts(R"(int main(void) {
    char line[8] = "", four[4] = "abc", words[] = "a b c", *end;
    if (fgets(line, sizeof line, stdin)) fputs(line, stdout);
    if (any()) fgets(four, 40, stdin); // alarm bounds
    assert(fread(line, 2, 4, stdin) <= 4);
    if (any()) fread(line, 3, 3, stdin); // alarm bounds
    if (any()) fwrite(line, 1, 9, stdout); // violated bounds
    char roomy[6] = "abc", tight[5] = "abc";
    assert(strlen(strncat(roomy, "defg", 2)) <= 5);
    if (any()) strncat(tight, "defg", 2); // violated bounds
    strtol("12", 0, 10);
    strtol("12x", &end, 10);
    assert(end[0] <= 127 && strspn("aab", "a") <= 3);
    strtok(words, " ");
    strtok(0, " ");
    assert(words[3] == ' '); // violated assert
  })");
}

} // namespace
} // namespace kildall::analysis
