#include "helpers/running.hpp"

#include <gtest/gtest.h>

// tests/programs compares the meaning of C with GCC's. These tests are about what GCC cannot tell.
namespace kildall::testing {
namespace {

using frontend::Language;

std::string edges(const std::string& body) {
  return edgesOf("struct S { int a[3]; struct S *next; } s;\nint f(int), g;\nvoid main(int x, int *p) { " + body + " }",
                 Language::C);
}
std::string refusal(const std::string& source) { return refusalOf(source, Language::C); }

std::string runFiles(const std::vector<frontend::SourceFile>& onDisk, const std::vector<frontend::SourceFile>& named,
                     const frontend::Options& options = {}) {
  const FileReader reader = [&](const std::string& path) -> std::optional<std::string> {
    for (const frontend::SourceFile& file : onDisk)
      if (file.name == path) return file.contents;
    return std::nullopt;
  };
  try {
    return runOf(frontend::load(named, options, reader));
  } catch (const Error& error) {
    return error.place().file + ":" + std::to_string(error.place().line) + ": " + error.what() + " | " +
           error.place().sourceLine;
  }
}

TEST(C, LowersWithoutNeedlessTemporaries) {
  EXPECT_EQ(edges("x++; x = f(x); g += x;"), "0>2 x := x + 1; 2>3 x := f(x); 3>1 g := g + x");
  EXPECT_EQ(edges("if (x > 0 && !p) g = 1;"),
            "0>2 assume x > 0; 0>1 assume x <= 0; 2>1 assume p != NULL; 2>3 assume p == NULL; 3>1 g := 1");
  EXPECT_EQ(edges("s.next->a[x] = *p + p[1] + (char)x;"), "0>1 s.next->a[x] := *p + p[1] + (char)x");
  EXPECT_EQ(edges("p[x++] = f(1) + 1;"), "0>2 old(x) := x; 2>3 x := x + 1; 3>4 f() := f(1); 4>1 p[old(x)] := f() + 1");
  EXPECT_EQ(edges("{ int y; p = &y; } int z[2] = {x};"),
            "0>2 declare y; 2>3 p := &y; 3>4 release y; 4>5 z := {0}; 5>1 z[0] := x");
}

TEST(C, FoldsConstantsButNeverAFailingCheck) {
  EXPECT_EQ(edges("x = 2 * 3 + sizeof(int);"), "0>1 x := 10");
  EXPECT_EQ(edges("x = 2147483647 + 1; x = 1 / 0; x = 1 << 31;"),
            "0>2 x := 2147483647 + 1; 2>3 x := 1 / 0; 3>1 x := 1 << 31");
  EXPECT_EQ(runMain("enum { TOP = 1 << 31 }; static int top = TOP; printf(\"%d\", top);"), "-2147483648");
  EXPECT_EQ(runMain("int zero = 0;\n(void)(1 / zero);"), "[division 2:10]");
}

TEST(C, KnowsTheVerifierFunctions) {
  EXPECT_EQ(edges("x = __VERIFIER_nondet_int(); __VERIFIER_assume(x); __VERIFIER_assert(g); reach_error(); "
                  "__kildall_alias(p, &g); exit(x);"),
            "0>2 x := input(); 2>3 assume x; 3>4 assert g; 4>5 assert 0; 5>6 alias(p, &g); 6>7 exit(x)");
  EXPECT_EQ(runOf(frontend::loadText("void assert(int c) { puts(\"own\"); }\nmain() { assert(0); }", Language::C)),
            "own");
}

TEST(C, AnAssignmentsValueSurvivesALaterCall) {
  EXPECT_EQ(runOf(frontend::loadText("int g; int f() { g = 50; return 1; }\nint main() { return (g = 2) + f(); }",
                                     Language::C)),
            "[exit 3]");
}

TEST(C, Ilp32HasShortPointersThatKeepTheirTargets) {
  EXPECT_EQ(
      runMain(R"(struct { char c; long long l; int *p; } s; int a[2] = {1, 2}; s.p = a; unsigned n = (unsigned)s.p + 4;
                       printf("%d %d %d %d %d", (int)sizeof s, (int)sizeof(long), *(int *)n, -1L < 1u, (int)((int *)n - a));)",
              {}, frontend::DataModel::Ilp32),
      "16 4 2 0 1");
}

TEST(C, LinksFiles) {
  const std::vector<frontend::SourceFile> disk = {
      {"src/a.c", "#include \"a.h\"\n#include <lib.h>\nstatic int own = 1; int shared, table[] = {4, 5};\n"
                  "int main() { shared = 2; printf(\"%d %d %d\", own, other(), twice(N)); }"},
      {"src/a.h", "#pragma once\n#include \"a.h\"\ninline int twice(int x) { return 2 * x; }"},
      {"inc/lib.h", "#ifndef LIB\n#define LIB\nint other(void);\n#endif"},
      {"src/b.c", "#include \"a.h\"\nstatic int own = 10; int shared; extern int table[];\nint other(void) { return "
                  "own + shared + table[1]; }"},
      {"src/c.c", "\nint other(void) { return 0; }"},
      {"compile_commands.json",
       R"([{"directory": "src", "file": "a.c", "command": "cc -I .././inc '-DN=(1 + 2)' -c a.c"},
                                    {"directory": ".", "file": "src/b.c", "arguments": ["cc", "src/b.c"]}, {"directory": ".", "file": "x.cpp"}])"},
      {"src/.././inc/lib.h", "int other(void);"}};
  const frontend::Options options{.includeDirectories = {"inc"}, .defines = {"N=4"}};
  EXPECT_EQ(runFiles(disk, {{"src/a.c"}, {"src/b.c"}}, options), "1 17 8");
  EXPECT_EQ(runFiles(disk, {{"compile_commands.json"}}), "1 17 6");
  EXPECT_EQ(runFiles(disk, {{"src/b.c"}, {"src/c.c"}}),
            "src/c.c:2: 'other' is already defined at src/b.c:3 | int other(void) { return 0; }");
  EXPECT_EQ(runFiles(disk, {{"missing.c"}}), ":0: cannot read 'missing.c' | ");
}

TEST(C, PlacesFollowLineMarkersAndMacroCalls) {
  EXPECT_EQ(runFiles({{"real.c", "\nint x = y; // as written"}}, {{"out.i", "# 2 \"real.c\" 1\nint x = y;"}}),
            "real.c:2: 'y' is not declared | int x = y; // as written");
  EXPECT_EQ(runMain("#define DIVIDE(a, b) ((a) / (b))\nint z = 0;\n  DIVIDE(1,\n z);"), "[division 3:3]");
  EXPECT_EQ(runMain("int z = 0; /* é */ z = 1 \\\n  / z;"), "[division 2:3]");
}

TEST(C, ErrorsSayWhereAndWhat) {
  EXPECT_EQ(refusal("int x\nint y;"), "1:6: expected ';', found 'int'");
  EXPECT_EQ(refusal("void f() {"), "1:11: expected '}' before the end of the file");
  EXPECT_EQ(refusal("uint8_t x;"), "1:1: unknown type name 'uint8_t'");
  EXPECT_EQ(refusal("struct S { int a; } s; int f() { return s.b; }"), "1:43: 'struct S' has no member 'b'");
  EXPECT_EQ(refusal("int f(int *p) { return p * 2; }"), "1:26: '*' cannot be applied to 'int *' and 'int'");
  EXPECT_EQ(refusal("int f(int a) { return f(); }"), "1:23: expected 1 argument, found 0");
  EXPECT_EQ(refusal("const int c; void f() { c = 1; }"), "1:27: cannot assign to an object of type 'const int'");
  EXPECT_EQ(refusal("int f(); int x = f();"), "1:18: expected a constant to initialise a static object");
  EXPECT_EQ(refusal("void f(int x) { switch (x) { case 1: case 0 ... 2:; } }"),
            "1:30: the switch already has this case, on line 1");
  EXPECT_EQ(refusal("char *s = \"open;"), "1:11: expected \" to close this literal before the end of the line");
  EXPECT_EQ(refusal("char *s = “hi”;"),
            "1:11: unexpected character '“' (U+201C, left double quotation mark); write \" instead");
  EXPECT_EQ(refusal("#if 1\nint x;"), "1:1: expected '#endif' to close this condition");
  EXPECT_EQ(refusal("#define F(a) a\nF(1, 2)"), "2:1: the macro 'F' takes 1 argument, not 2");
  EXPECT_EQ(refusal("_Static_assert(sizeof(int) == 2, \"small\");"), "1:1: this static assertion fails: \"small\"");
}

TEST(C, RefusesByNameWhatItCannotModel) {
  EXPECT_EQ(refusal("#include <setjmp.h>\nvoid f(jmp_buf b) { longjmp(b, 1); }"),
            "2:21: non-local jumps ('longjmp') are not supported");
  EXPECT_EQ(refusal("void f() { pthread_create(0, 0, f, 0); }"), "1:12: threads ('pthread_create') are not supported");
  EXPECT_EQ(refusal("void f() { signal(2, f); }"), "1:12: signal and exit handlers ('signal') are not supported");
  EXPECT_EQ(refusal("void f() { signal(2, 1); }"), "accepted");
  EXPECT_EQ(refusal("double _Complex z; void f() { z = 1; }"), "1:31: complex and vector types are not supported");
  EXPECT_EQ(refusal("void f() { int x __attribute__((cleanup(f))); }"),
            "1:33: the attribute 'cleanup' is not supported");
  EXPECT_EQ(refusal("void f() { asm goto(\"\" :::: l); l:; }"), "1:12: 'asm goto' is not supported");
  EXPECT_EQ(edges("asm(\"mov %1, %0\" : \"=r\"(x) : \"r\"(g));"), "0>1 inline assembly(&x, g)");
}

TEST(C, EveryBuiltInHeaderLoads) {
  std::string source;
  for (const std::string name :
       {"assert", "ctype",       "errno",    "float",  "inttypes",  "iso646",  "limits", "locale", "math",
        "setjmp", "signal",      "stdalign", "stdarg", "stdatomic", "stdbool", "stddef", "stdint", "stdio",
        "stdlib", "stdnoreturn", "string",   "time",   "uchar",     "unistd",  "wchar",  "wctype"})
    source += repeated("#include <" + name + ".h>\n", 2);
  source += "int main(void) { atomic_int n = 1; atomic_fetch_add(&n, 2); return n + (INT_FAST16_MIN < 0 and "
            "sizeof(size_t) == sizeof(intptr_t)); }";
  for (const auto model : {frontend::DataModel::Lp64, frontend::DataModel::Ilp32})
    EXPECT_EQ(runOf(frontend::loadText(source, Language::C, model)), "[exit 4]");
}

} // namespace
} // namespace kildall::testing
