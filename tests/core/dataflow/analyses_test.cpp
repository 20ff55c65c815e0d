#include "kildall/dataflow/rows.hpp"
#include "kildall/frontend/frontend.hpp"
#include "kildall/support/strings.hpp"

#include <gtest/gtest.h>

namespace kildall::dataflow {
namespace {

using frontend::Language;

/// One analysis of a program's main function, read by line.
class Table {
public:
  Table(Kind kind, const std::string& source, Language language = Language::While, Grouping by = Grouping::Statement)
      : program_(frontend::loadText(source, language)),
        result_(analyze(kind, program_, program_.functions[*program_.main], {.chains = true}, budget_)) {
    forEachRow(result_, kind, by, [&](const Row& row) { rows_.try_emplace(row.place.line, row); });
  }

  std::string in(unsigned line) const { return text(rows_.at(line).in.value()); }
  std::string out(unsigned line) const { return text(rows_.at(line).out.value()); }
  std::string gen(unsigned line) const { return text(rows_.at(line).gen); }
  std::string kill(unsigned line) const { return text(rows_.at(line).kill); }
  std::size_t rowCount() const { return rows_.size(); }
  const std::vector<Chain>& chains() const { return result_.chains; }
  std::string findings() const {
    std::vector<std::string> all;
    for (const Finding& finding : result_.findings)
      all.push_back(std::string(Finding::kindNames[static_cast<int>(finding.kind)]) + " " + finding.subject + "@" +
                    std::to_string(finding.place.line));
    return joined(all);
  }

private:
  std::string text(const BitSet& facts) const { return joined(result_.describe(facts)); }

  Budget budget_;
  ir::Program program_;
  Result result_;
  std::map<unsigned, Row> rows_;
};

const std::string loop = R"(n := input()
s := n * 2
t := 0
while (n > 0) {
  t := n * 2
  n := n - 1
}
print s + t)";

TEST(Live, FindsDeadStores) {
  const Table table(Kind::Live, "x := 1\nx := 2\nif (x > y) print z\nprint y");
  EXPECT_EQ(table.in(1), "y, z");
  EXPECT_EQ(table.in(3), "x, y, z");
  EXPECT_EQ(table.out(3), "y, z");
  EXPECT_EQ(table.findings(), "dead-store x@1");
}

TEST(Live, CoversALoopThatNeverEnds) {
  const Table table(Kind::Live, "x := 1\nL: print x\ngoto L");
  EXPECT_EQ(table.out(1), "x");
}

TEST(Live, KeepsWhatPointersAndCalleesMayRead) {
  EXPECT_EQ(Table(Kind::Live, "p := &x\nx := 1\n*p := 2\nprint *p").findings(), "");
  const std::string source =
      "int g; int peek(void) { return g; }\nint main(void) {\nint a = 1;\ng = 2;\nreturn peek();\n}";
  EXPECT_EQ(Table(Kind::Live, source, Language::C).findings(), "dead-store a@3");
}

TEST(Reaching, LinksDefinitionsToUses) {
  const Table table(Kind::Reaching, loop);
  EXPECT_EQ(table.in(4), "n@1, n@6, s@2, t@3, t@5");
  EXPECT_EQ(table.gen(6), "n@6");
  EXPECT_EQ(table.kill(6), "n@1, n@6");
  EXPECT_EQ(table.out(6), "n@6, s@2, t@5");
  std::vector<unsigned> usesOfFirst;
  for (const Place use : table.chains().front().uses) usesOfFirst.push_back(use.line);
  EXPECT_EQ(usesOfFirst, (std::vector<unsigned>{2, 4, 5, 6}));
  EXPECT_EQ(table.findings(), "");
}

TEST(Reaching, AStoreThroughAPointerDefinesWithoutKilling) {
  EXPECT_EQ(Table(Kind::Reaching, "x := 1\np := &x\n*p := 2\nprint x").in(4), "p@2, x@1, x@3");
}

TEST(Reaching, WarnsOfUninitialisedReads) {
  EXPECT_EQ(Table(Kind::Reaching, "if (?) x := 1\nprint x").findings(), "uninitialised x@2");
  const std::string source = "int g;\nint main(int n, char** v) {\nint a;\nif (n) a = g;\nreturn a;\n}";
  EXPECT_EQ(Table(Kind::Reaching, source, Language::C).findings(), "uninitialised a@5");
}

TEST(Available, FindsRedundantExpressions) {
  const Table table(Kind::Available, loop);
  EXPECT_EQ(table.in(3), "n * 2");
  EXPECT_EQ(table.in(4), "");
  EXPECT_EQ(table.gen(6), "");
  EXPECT_EQ(Table(Kind::Available, "x := a + b\nif (?) y := 1\nz := (a + b) * 2").findings(), "redundant a + b@3");
}

TEST(Available, IsKilledByStoresAndCalls) {
  EXPECT_EQ(Table(Kind::Available, "p := &a\nx := a + 1\ny := b + 1\n*p := 0\nskip").in(5), "b + 1");
  EXPECT_EQ(Table(Kind::Available, "p := new\nx := p->f + 1\nq->f := 0\nskip").in(4), "");
  const std::string source = "int g; volatile int v; void set(void) { g = 1; }\nint main(int n) {\nint a = g + n, b = "
                             "n * 3, c = v + 1;\nset();\nreturn 0;\n}";
  EXPECT_EQ(Table(Kind::Available, source, Language::C).in(5), "n * 3");
}

TEST(Available, TellsShadowedVariablesApart) {
  const std::string source = "int main(int n) {\nint a = n + 1;\n{ int n = 5;\nreturn n + 1; }\n}";
  EXPECT_EQ(Table(Kind::Available, source, Language::C).findings(), "");
}

TEST(Busy, NeedsEveryPath) {
  const Table table(Kind::Busy, "if (a > b) {\nx := b - a\ny := a * b\n} else {\nx := b - a\na := 0\ny := a * b\n}");
  EXPECT_EQ(table.in(1), "b - a");
  EXPECT_EQ(table.out(1), "b - a");
}

TEST(Exposed, ListsTheUsesThatAValueReaches) {
  EXPECT_EQ(Table(Kind::Exposed, loop).out(3), "n@4, n@5, n@6, s@8, t@8");
}

TEST(Copies, HoldUntilEitherSideChanges) {
  const Table table(Kind::Copies, "x := y\nz := x\ny := 0\nprint x");
  EXPECT_EQ(table.in(3), "x = y, z = x");
  EXPECT_EQ(table.in(4), "z = x");
  EXPECT_EQ(table.findings(), "copy x@2");
}

TEST(Constants, MeetAtJoinsAndFollowC) {
  const Table table(Kind::Constants, "if (?) {\nx := 2; y := 1\n} else {\nx := 1 + 1\ny := 3\n}\nprint x / 0 + y");
  EXPECT_EQ(table.out(5), "x = 2, y = 3");
  EXPECT_EQ(table.in(7), "x = 2");
  EXPECT_EQ(table.findings(), "constant x@7");
  const std::string source = "int main(void) {\nunsigned char c = 255;\nc = c + 2;\nreturn c;\n}";
  EXPECT_EQ(Table(Kind::Constants, source, Language::C).in(4), "c = 1");
}

TEST(Redundancy, CompletesAPartialRedundancy) {
  const Table table(Kind::Redundancy, "if (?)\nx := a * b\nelse\nx := 0\ny := a * b");
  EXPECT_EQ(table.findings(), "insert a * b@4, delete a * b@5");
}

TEST(Redundancy, HoistsAnInvariantOnlyOutOfALoopThatRuns) {
  EXPECT_EQ(Table(Kind::Redundancy, "x := 0\nL: y := a * b\nif ? goto L").findings(), "insert a * b@1, delete a * b@2");
  EXPECT_EQ(Table(Kind::Redundancy, "x := 0\nwhile (?)\ny := a * b").findings(), "");
}

TEST(Rows, ComposeIntoBlocks) {
  const Table table(Kind::Live, loop, Language::While, Grouping::Block);
  EXPECT_EQ(table.rowCount(), 4U);
  EXPECT_EQ(table.gen(1), "");
  EXPECT_EQ(table.kill(1), "n, s, t");
  EXPECT_EQ(table.gen(5), "n");
  EXPECT_EQ(table.out(5), "n, s, t");
}

Table inC(Kind kind, const std::string& before, const std::string& body) {
  return {kind, "int in(void); " + before + " int main(void) { " + body + "\n}", Language::C};
}

TEST(Scopes, ACopyIsReplacedOnlyByANameThatMeansItsSource) {
  EXPECT_EQ(inC(Kind::Copies, "", "int y = in(), x = y;\n{ int y = 5;\nin(); y += x;\n}\nreturn x;").findings(),
            "copy x@5");
  EXPECT_EQ(inC(Kind::Copies, "int y;", "int x = y;\nstatic int y;\nreturn x + y;").findings(), "");
  EXPECT_EQ(inC(Kind::Copies, "", "int x; { int y = in(); x = y; } return x;").findings(), "");
  EXPECT_EQ(inC(Kind::Copies, "", "int x; { static int y; x = y; }\nreturn x;").findings(), "");
}

TEST(Scopes, FactsTellVariablesOfOneNameApart) {
  const std::string nested = "int y = 1, z = y + 1;\n{ int y = 5;\nz = y + 1; }\nreturn y;";
  EXPECT_EQ(inC(Kind::Constants, "", nested).in(4), "y = 1, y#2 = 5, z = 6");
  EXPECT_EQ(inC(Kind::Available, "", nested).in(4), "y + 1, y#2 + 1");
  EXPECT_EQ(inC(Kind::Live, "", nested).in(3), "y, y#2");
  EXPECT_EQ(inC(Kind::Constants, "", "{ int i = 1; }\n{ int i = in();\nreturn i; }").in(3), "");
}

TEST(Replacements, LeaveVolatileReadsAndReadsOfPartsAlone) {
  EXPECT_EQ(inC(Kind::Constants, "int f;", "f = 0;\nwhile (!*(volatile int *)&f) {}").findings(), "");
  EXPECT_EQ(inC(Kind::Constants, "", "int x = 256;\nint y = *(char *)&x + x;\nreturn x;").findings(), "constant x@3");
  EXPECT_EQ(inC(Kind::Copies, "int f, g;", "f = g;\nreturn *(volatile int *)&f;").findings(), "");
}

TEST(Calls, CodeOutsideTouchesWhatIsItsOwnAndWhatItsCallbacksDo) {
  const std::string body = "g = 0;\nin();\nreturn g;";
  EXPECT_EQ(inC(Kind::Constants, "int g;", body).findings(), "constant g@3");
  EXPECT_EQ(inC(Kind::Constants, "extern int g;", body).findings(), "");
  EXPECT_EQ(inC(Kind::Constants, "int g; void set(void) { g = 1; } void (*hook)(void) = set;", body).findings(), "");
  EXPECT_EQ(inC(Kind::Live, "extern int g;", "g = 0;\nin();\ng = 1;").findings(), "");
  EXPECT_EQ(inC(Kind::Constants, "extern int g, *p;", "g = 0;\n*p = 1;\nreturn g;").findings(), "");
  EXPECT_EQ(inC(Kind::Available, "int *get(void);", "int *p = get(), x = *p + 1;\nin();\nreturn *p + 1;").findings(),
            "");
}

} // namespace
} // namespace kildall::dataflow
