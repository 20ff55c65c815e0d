#include "helpers/concrete_terms.hpp"
#include "helpers/random_c.hpp"
#include "helpers/random_program.hpp"
#include "helpers/running.hpp"
#include "helpers/well_formed.hpp"

#include <gtest/gtest.h>

// Encodings, JSON programs, sizes and limits.
namespace kildall::testing {
namespace {

using frontend::Language;

std::string utf16(const std::u16string& text, bool isBigEndian) {
  std::string bytes;
  for (const char16_t unit : text)
    bytes += isBigEndian ? std::string{char(unit >> 8), char(unit)} : std::string{char(unit), char(unit >> 8)};
  return bytes;
}

TEST(Encodings, AllGiveTheSameLinesAndColumns) {
  const std::u16string text = u"// é😀\r\nx :=\u00A00\r\n/* é */\tprint 1 / x";
  for (const std::string& bytes :
       {std::string("// é\nx := 0\n/* é */\tprint 1 / x\n"),
        std::string("\xEF\xBB\xBF// é\rx := 0\r/* é */\tprint 1 / x\x1A"),
        std::string("// \xE9\r\nx :=\xA0"
                    "0\r\n/* \xE9 */\tprint 1 / x"),
        utf16(u"\uFEFF" + text, false), utf16(u"\uFEFF" + text, true), utf16(text, false), utf16(text, true)})
    EXPECT_EQ(runWhile(bytes), "[division 3:17]");
}

TEST(Encodings, StringsKeepTheBytesOfALegacyFile) {
  EXPECT_EQ(runMain("printf(\"%zu %d\", sizeof \"\xE9\x80\", \"\x80\"[0] & 255);"), "3 128");
  EXPECT_EQ(runMain("printf(\"%zu\", sizeof \"é€\");"), "6");
}

TEST(Languages, ComeFromTheExtensionOrElseTheText) {
  EXPECT_EQ(runOf(frontend::load({{"A.C", "main() { puts(\"c\"); }"}})), "c");
  EXPECT_EQ(runOf(frontend::load({{"<stdin>", "int main() { return 2; }"}})), "[exit 2]");
  EXPECT_EQ(runOf(frontend::load({{"notes.txt", "x = 1; print x"}})), "1");
}

std::string jsonWith(const std::string& edges, const std::string& top = "") {
  return R"({"version": 1, )" + top +
         R"("functions": [{"name": "main", "variables": ["x", {"name": "b", "type": "u8"}], "edges": [)" + edges +
         "]}]}";
}

TEST(JsonPrograms, RunWithTypesMemoryAndCalls) {
  const std::string source =
      R"({"version": 1, "dataModel": "lp64", "file": "a.js", "globals": [{"name": "t", "type": "u8", "length": 3, "initial": [250, 7]}],
    "functions": [
      {"name": "bump", "parameters": [{"name": "p", "type": "pointer"}], "result": "r", "entry": 0, "exit": 2, "edges": [
        {"from": 0, "to": 1, "assign": ["load", "p", "u8"], "value": ["+", 10, ["load", "p", "u8"], 1]},
        {"from": 1, "to": 2, "assign": "r", "value": ["*", "100000000000000000000", 2]}]},
      {"name": "main", "variables": ["x"], "edges": [
        {"from": "entry", "to": "a", "call": "bump", "arguments": [["address", ["index", "t", 0]]], "result": "x"},
        {"from": "a", "to": "b", "print": ["+", "x", ["cast", "integer", ["index", "t", 0]]]},
        {"from": "b", "to": "exit", "else": "c", "assume": ["||", ["<", "x", 0], ["!", "x"]]},
        {"from": "c", "to": "exit", "line": 7, "print": {"op": "index", "operands": ["t", 3], "column": 4}}]}]})";
  EXPECT_EQ(runOf(frontend::loadText(source, Language::Json)), "200000000000000000005[bounds 7:4]");
}

TEST(JsonPrograms, ErrorsNameTheField) {
  const auto refusal = [](const std::string& edge) {
    return refusalOf(jsonWith(R"({"from": "entry", "to": "exit", )" + edge + "}"), Language::Json);
  };
  const std::string path = "0:0: functions[0].edges[0]";
  EXPECT_EQ(refusal(R"("print": ["+", 1, "y"])"), path + ".print[2]: the variable 'y' is not declared");
  EXPECT_EQ(refusal(R"("assign": "b", "value": "x")"),
            path + ".value: expected the type u8, found integer; use \"cast\"");
  EXPECT_EQ(refusal(R"("assign": "b", "value": 256)"), path + ".value: 256 does not fit in u8");
  EXPECT_EQ(refusal(R"("assert": ["<", 1])"), path + ".assert: '<' cannot have 1 operand");
  EXPECT_NE(refusal(R"("asert": 1)").find("did you mean"), std::string::npos);
  EXPECT_EQ(refusalOf(R"({"version": 2})", Language::Json), "0:0: version: this release reads version 1 of the format");
  EXPECT_EQ(refusalOf(jsonWith(R"({"from": 0, "to": 1})"), Language::Json),
            "0:0: functions[0].edges: no edge leaves the entry, which is the point 'entry'");
}

TEST(LongInput, IsOrdinary) {
  constexpr std::size_t count = 10000;
  std::string cases;
  for (std::size_t i = 0; i < count; ++i) cases += "case " + std::to_string(i) + ": ";
  EXPECT_EQ(runMain("int x = 1; switch (9999) { " + cases + "x = 2; } return x;"), "[exit 2]");
  EXPECT_EQ(runMain("int x = 1; " + repeated("if (x == 0) x = 5; else ", count) + "return 3;"), "[exit 3]");
  EXPECT_EQ(runMain("char x = 1; return 0" + repeated(" + x", count) + ";"), "[exit 10000]");
  EXPECT_EQ(runMain("int x = 1; return (" + repeated("x++, ", count) + "x" + repeated(" && x", count) + ") + (" +
                    repeated("!x ? 0 : ", count) + "x);"),
            "[exit 10002]");
  EXPECT_EQ(runMain("int a[] = {" + repeated("1, ", 20 * count) + "7}; return a[200000];"), "[exit 7]");
  EXPECT_EQ(runWhile("x := 1; " + repeated("if (x = 0) skip else ", count) + "print 0" + repeated(" + x", count)),
            "10000");
}

TEST(Limits, AreRefusedByName) {
  const auto expectLimit = [](const std::string& source, Language language, const std::string& words) {
    const std::string refusal = refusalOf(source, language);
    EXPECT_TRUE(refusal.starts_with("limit") && refusal.find(words) != std::string::npos)
        << source.substr(0, 60) << "\n"
        << refusal;
  };
  constexpr std::size_t deep = 20000;
  for (const std::string opener : {"(", "- ", "not ", "G(", "a[", "*"})
    expectLimit("x := " + repeated(opener, deep), Language::While, "nested");
  for (const std::string opener : {"{", "if (x) ", "while x do "})
    expectLimit(repeated(opener, deep), Language::While, "nested");
  expectLimit("x := p" + repeated("->f", deep), Language::While, "nested");
  expectLimit("x := " + repeated("9", deep), Language::While, "digits");
  for (const std::string opener :
       {"(", "{", "!", "x = ", "(int)", "if (x) ", "({", "x ? ", "sizeof ", "struct {", "typeof(", "F("})
    expectLimit("#define F(a) a\nvoid f(int x) { " + repeated(opener, deep) +
                    (opener == "F(" ? repeated(")", deep) : ""),
                Language::C, opener == "F(" ? "expand" : "nested");
  expectLimit("int " + repeated("*", deep) + "p;", Language::C, "nested");
  expectLimit("int a[1] = " + repeated("{", deep), Language::C, "nested");
  expectLimit("struct S { struct S *n; } *p; void f() { p = p" + repeated("->n", deep) + "; }", Language::C, "nested");
  expectLimit("#if " + repeated("(", deep), Language::C, "nested");
  expectLimit("#include \"input.c\"", Language::C, "includes are nested");
  std::string doubling = "#define A0 1 +\n";
  for (int i = 1; i < 40; ++i)
    doubling += "#define A" + std::to_string(i) + repeated(" A" + std::to_string(i - 1), 2) + "\n";
  expectLimit(doubling + "int x = A39 1;", Language::C, "expand to more than");
  expectLimit("char a[1L << 50];", Language::C, "larger than");
  expectLimit("char a[1 << 30] = {[0 ... 1 << 29] = 1};", Language::C, "ranges set more than");
  expectLimit(jsonWith(R"({"from": "entry", "to": "exit", "print": )" + repeated("[\"-\", ", 1000) + "1" +
                       repeated("]", 1000) + "}"),
              Language::Json, "nested");
  expectLimit(std::string((64 << 20) + 1, ' '), Language::While, "larger than 64 MiB");
}

TEST(RandomPrograms, AreWellFormed) {
  for (const unsigned seed : seeds(150)) {
    const std::string c = randomCText(seed);
    EXPECT_EQ(malformation(frontend::loadText(c, Language::C, static_cast<frontend::DataModel>(seed % 2))), "") << c;
    const std::string source =
        randomWhile(seed, {.pointers = true, .arrays = true, .calls = true, .uninterpreted = true});
    EXPECT_EQ(malformation(frontend::loadText(source, Language::While)), "") << source;
  }
}

} // namespace
} // namespace kildall::testing
