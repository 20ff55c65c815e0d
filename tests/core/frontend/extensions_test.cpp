#include "helpers/running.hpp"
#include "kildall/support/strings.hpp"

#include <gtest/gtest.h>

// Attributes, pragmas and assembly: each is modelled, harmless, refused, or listed as an assumption.
namespace kildall::testing {
namespace {
std::string refusal(const std::string& source) { return refusalOf(source, frontend::Language::C); }
std::string assumed(const std::string& source) {
  return joined(frontend::loadText(source, frontend::Language::C).assumptions, " | ");
}

TEST(Extensions, AnUnknownAttributeIsListedOnce) {
  EXPECT_EQ(assumed("__attribute__((__cold__, const, format(printf, 1, 2))) int f(char *, ...);"), "");
  EXPECT_EQ(assumed("\n__attribute__((interrupt)) void f() {}\n__attribute__((__interrupt__(1))) void g() {}"),
            "the attribute 'interrupt' changes nothing (input.c:2)");
  EXPECT_EQ(refusal("int a; int b __attribute__((copy(a)));"), "1:29: the attribute 'copy' is not supported");
}

TEST(Extensions, SectionsAreToldApart) {
  EXPECT_EQ(assumed("int n __attribute__((section(\".data.hot\")));"), "");
  EXPECT_EQ(assumed("int n __attribute__((section(\".vectors\")));"),
            "what is in the section '.vectors' starts as C says, and only the program's own code uses it (input.c:1)");
  EXPECT_EQ(refusal("void (*f)() __attribute__((section(\".init_\" \"array.00100\")));"),
            "1:36: the section '.init_array.00100', which runs before or after 'main', is not supported");
  EXPECT_EQ(runMain("static int boots __attribute__((section(\".noinit\"))); return boots;", {7}), "[exit 7]");
}

TEST(Extensions, PragmasAreToldApart) {
  EXPECT_EQ(
      assumed("#pragma GCC diagnostic push\n#pragma message(\"a\")\n#pragma scalar_storage_order default\n#pragma"),
      "");
  EXPECT_EQ(assumed("#pragma omp for\n_Pragma(\"GCC optimize(\\\"fast-math\\\")\")\n#pragma omp atomic"),
            "'#pragma omp' changes nothing (input.c:1) | '#pragma GCC optimize' changes nothing (input.c:2)");
  EXPECT_EQ(refusal("#pragma scalar_storage_order big-endian"),
            "1:9: '#pragma scalar_storage_order big-endian' is not supported");
  EXPECT_EQ(runMain("#pragma pack(2)\n#pragma pack(push, outer, 4)\n#pragma pack(push, 1)\n#pragma pack(pop, "
                    "outer)\nreturn _Alignof(struct { long n; });"),
            "[exit 2]");
}

TEST(Extensions, QuestionsGetGccsAnswers) {
  const auto holds = [](const std::string& condition) {
    return refusal("#if !(" + condition + ")\n#error\n#endif") == "accepted";
  };
  EXPECT_TRUE(
      holds("defined __has_attribute && defined __has_builtin && defined __has_c_attribute && !defined __has_feature"));
  EXPECT_TRUE(holds("__has_attribute(packed) && __has_attribute(__cleanup__) && __has_attribute(naked) && "
                    "!__has_attribute(overloadable)"));
  EXPECT_TRUE(
      holds("__has_c_attribute(nodiscard) == 202003 && __has_c_attribute(gnu::packed) && !__has_c_attribute(packed)"));
  EXPECT_TRUE(holds("__has_builtin(__builtin_expect) && __has_builtin(memcpy) && !__has_builtin(expect)"));
  EXPECT_EQ(assumed("#if __has_builtin(__builtin_assume)\n#endif"),
            "'__has_builtin(__builtin_assume)' is false (input.c:1)");
  EXPECT_EQ(
      runMain(
          "struct [[gnu::packed]] a { char c; int n; }; struct [[packed]] b { char c; int n; }; [[maybe_unused]] int x "
          "[[deprecated]]; "
          "switch (0) { case 0: [[fallthrough]]; default: printf(\"%zu %zu\", sizeof(struct a), sizeof(struct b)); }"),
      "5 8");
}

TEST(Extensions, RegisterVariables) {
  EXPECT_EQ(
      runOf(frontend::loadText("register int sp asm(\"esp\"); int main(void) { return sp; }", frontend::Language::C),
            {9}),
      "[exit 9]");
  EXPECT_EQ(assumed("void f() { register int n asm(\"eax\") = 1; }"),
            "a local variable that names a register is an ordinary variable (input.c:1)");
}

TEST(Extensions, AssemblyGetsWhatItsTextNames) {
  const auto edges = [](const std::string& statement) {
    return edgesOf("int add, eax; void main(void) { " + statement + " } static int own; int shared; void hook(void) {}",
                   frontend::Language::C);
  };
  EXPECT_EQ(edges("asm(\"1: add %%eax, own(%%rip); movl $shared, own\\n call hook\" ::: \"memory\");"),
            "0>1 inline assembly(&own, &shared, hook)");
  EXPECT_EQ(edges("asm(\"dsb sy\" ::: \"memory\"); asm(\"\" ::: \"memory\");"), "0>1 inline assembly()");
  EXPECT_EQ(assumed("void f() { asm(\"\" ::: \"memory\"); }"), "");
  EXPECT_EQ(assumed("void f() { asm(\"dsb\" ::: \"cc\", \"memory\"); }"),
            "inline assembly that clobbers \"memory\" goes on with the next statement, and writes only its outputs, "
            "what its operands point to, the variables that it names and the registers that it declares (input.c:1)");
  EXPECT_EQ(refusal("void f() { asm(\".pushsection .init_array\"); }"),
            "1:12: assembly in the section '.init_array' is not supported");
}

TEST(Extensions, NoreturnOnAResultIsNotOnTheFunction) {
  const ir::Program program = frontend::loadText(
      "void (__attribute__((noreturn)) *get(void))(void); void main() { get(); }", frontend::Language::C);
  EXPECT_EQ(program.functions.back().name, "get");
  EXPECT_FALSE(program.functions.back().neverReturns);
}

TEST(Extensions, ABuiltinHasItsOwnResultOrAnAssumption) {
  EXPECT_EQ(runMain("printf(\"%d %d %d\", __builtin_add_overflow_p(127, 1, (char)0), __builtin_add_overflow_p(127, 1, "
                    "0), __builtin_LINE());"),
            "1 0 1");
  EXPECT_EQ(assumed("long f() { return __builtin_lround(1e10); }"),
            "'__builtin_lround' returns an int, if anything (input.c:1)");
  EXPECT_EQ(assumed("long lround(double); long f() { return __builtin_lround(1e10) + __builtin_clz(1); }"), "");
}

} // namespace
} // namespace kildall::testing
