#include "helpers/running.hpp"

#include <gtest/gtest.h>

namespace kildall::testing {
namespace {

std::string whileEdges(const std::string& source) { return edgesOf(source, frontend::Language::While); }
std::string whileRefusal(const std::string& source) { return refusalOf(source, frontend::Language::While); }

TEST(While, GraphsHaveNoNeedlessEdges) {
  EXPECT_EQ(whileEdges("i := 0; while (i < 3) i++"), "0>2 i := 0; 2>3 assume i < 3; 2>1 assume i >= 3; 3>2 i := i + 1");
  EXPECT_EQ(whileEdges("if (?) x := input() else skip"), "0>2 skip; 0>3 skip; 2>1 x := input(); 3>1 skip");
  EXPECT_EQ(whileEdges("assume a && !b"), "0>2 assume a; 2>1 assume !b");
  EXPECT_EQ(whileEdges(""), "0>1 skip");
}

TEST(While, PrintsWhatWasWritten) {
  for (const std::string expression : {"a - (b - c)", "(a + b) * -c", "a * b + c", "-(-a)", "(a < b) == (c < d)",
                                       "*p + p->f->g", "G(a, b + 1, H())", "&p->f", "*(p + 1)", "2 + 3"})
    EXPECT_EQ(whileEdges("x := " + expression), "0>1 x := " + expression);
  EXPECT_EQ(whileEdges("array a[3]; a[i + 1] := ((a[0]))"), "0>2 declare a; 2>1 a[i + 1] := a[0]");
}

TEST(While, AcceptsTheFormsOfLectureNotes) {
  EXPECT_EQ(runWhile("x = 3\nif x = 3 then print 1 else print 2 end\nwhile x ≠ 0 ∧ ¬(x ≤ 1) do x -= 1 od\nprint x"),
            "1 1");
  EXPECT_EQ(runWhile("1: x := 2\n2: if x = 0 goto 5\n3: x := x - 1\n4: goto 2\n5: print x"), "0");
  EXPECT_EQ(runWhile("for (i := 0; ; i++) { if (i = 1) continue; if (i > 2) break; print i }"), "0 2");
  EXPECT_EQ(runWhile("var i := 2; do { print i; --i } while (i > 0)"), "2 1");
  EXPECT_EQ(runWhile("x := 5; print 0 <= x < 3; print not x < 3 and true; print -7 / 2; print -7 mod 2"), "0 1 -3 -1");
  EXPECT_EQ(runWhile("done := 1; end := 2; α' := done + end; if α' > 0 then print α' end"), "3");
  EXPECT_EQ(runWhile("print 4294967296 * 4294967296 * 10"), "184467440737095516160");
}

TEST(While, AFileWithoutEndGroupsWithParentheses) {
  EXPECT_EQ(
      runWhile("y := 1; x := 3; while x > 1 do (y := y * x; x := x - 1); if y = 6 then print y else skip; print x"),
      "6 1");
}

TEST(While, InputAndOutputHaveSeveralSpellings) {
  EXPECT_EQ(runWhile("read x; read(y); z = input; write x + y; output z + input", {1, 2, 3, 4}), "3 7");
  EXPECT_EQ(runWhile("input := 2; read := input; fun write(v) { print -v } write(read)"), "-2");
}

TEST(While, ElseIfChainsCloseWithOneEndOrOneEach) {
  const std::string start = "x := 1\nif x = 1 then print 1 ";
  EXPECT_EQ(runWhile(start + "else if x = 2 then print 2 else print 3 end\nprint 4"), "1 4");
  EXPECT_EQ(runWhile(start + "else if x = 2 then print 2 end\nprint 3 end\nprint 4"), "1 4");
  EXPECT_EQ(runWhile(start + "elif x = 2 then print 2 else print 3 fi\nprint 4"), "1 4");
}

TEST(While, AStarCanStartAStatement) {
  EXPECT_EQ(runWhile("p := &x\ny := 2\n*p := y\nif (y > 0) *p = x * 3\nif (y) * y = 4 then print x end"), "6");
}

TEST(While, RunsPointersArraysAndFunctions) {
  EXPECT_EQ(runWhile("o := new; o->next := new; o->next->v := 4; print o->next->v; print o->v == null; print o"),
            "4 1 &(allocated object)");
  EXPECT_EQ(runWhile("array a[2]; fill(a); print a[1] + fact(4)\nfun fill(t) { t[1] := 6 }\n"
                     "fun fact(n) { if (n = 0) return 1; return n * fact(n - 1) }"),
            "30");
  EXPECT_EQ(runWhile("fun main() { print G(1) == G(1) }"), "1");
  EXPECT_EQ(runWhile("array a[2]\na[2] := 0"), "[bounds 2:2]");
  EXPECT_EQ(runWhile("p := null\np->f := 0"), "[null 2:2]");
  EXPECT_EQ(runWhile("x := 0; if (x != 0 && 1 / x > 0) skip\nprint 1 / x"), "[division 2:9]");
}

TEST(While, ErrorsSayWhereAndWhat) {
  EXPECT_EQ(whileRefusal("x := 1 y := 2"), "1:8: expected ';' or a new line, found 'y'");
  EXPECT_EQ(whileRefusal("x := (1 +"), "1:10: expected an expression before the end of the file");
  EXPECT_EQ(whileRefusal("while x do\n  skip"),
            "2:7: expected 'end' to close the 'while' of line 1 before the end of the file");
  EXPECT_EQ(whileRefusal("goto 3"), "1:6: there is no label '3'");
  EXPECT_EQ(whileRefusal("L: skip; L: skip"), "1:10: the label 'L' is defined twice");
  EXPECT_EQ(whileRefusal("break"), "1:1: 'break' is not inside a loop");
  EXPECT_EQ(whileRefusal("fun f(a) { }\nf(1, 2)"), "2:1: 'f' takes 1 argument, not 2");
  EXPECT_EQ(whileRefusal("x := y = 3"), "1:8: expected ';' or a new line, found '='");
  EXPECT_EQ(whileRefusal("x := 2y"), "1:6: '2y' is not a number; a product needs '*'");
  EXPECT_EQ(whileRefusal("é := 1 – 2"), "1:8: unexpected character '–' (U+2013, en dash); write - instead");
}

} // namespace
} // namespace kildall::testing
