#include "helpers/random_c.hpp"

namespace kildall::testing {
namespace {

/// Gives each statement a line of its own, so that a line names it and the scopes of variables are whole lines.
class Layout {
public:
  std::string of(std::string_view code) {
    for (std::size_t at = 0; at < code.size(); ++at) {
      if (code[at] != '#') {
        add(code[at] == '\n' ? ' ' : code[at]);
        continue;
      }
      const std::string_view directive = code.substr(at, code.find('\n', at) - at);
      endLine();
      text_.append(directive).append("\n");
      at += directive.size();
    }
    endLine();
    return text_;
  }

private:
  /// Unlike those of initialisers, structs and compound literals.
  bool wouldBraceOpenBlock() const {
    return line_.empty() || line_.ends_with(") ") || line_.ends_with("else ") || line_.ends_with("do ");
  }

  void add(char letter) {
    if (letter == ' ' && (line_.empty() || line_.back() == ' ')) return;
    const bool opensBlock = letter == '{' && openBrackets_ == 0 && wouldBraceOpenBlock();
    const bool closesBlock = letter == '}' && openBrackets_ == 0;
    if (!opensBlock && (letter == '(' || letter == '{')) ++openBrackets_;
    if (!closesBlock && (letter == ')' || letter == '}')) --openBrackets_;
    if (closesBlock) --openBlocks_;
    line_ += letter;
    if (opensBlock || closesBlock || (letter == ';' && openBrackets_ == 0)) endLine();
    if (opensBlock) ++openBlocks_;
  }

  void endLine() {
    if (!line_.empty()) text_ += std::string(2 * openBlocks_, ' ') + line_ + "\n";
    line_.clear();
  }

  std::string text_;
  std::string line_;
  std::size_t openBlocks_ = 0;
  unsigned openBrackets_ = 0;
};

std::string functions(Grammar& grammar, unsigned count) {
  const auto nameOf = [](unsigned number) { return "f" + std::to_string(number); };
  for (unsigned i = 0; i < count; ++i) grammar.add("anyCallee", nameOf(i));
  std::string prototypes;
  std::string definitions;
  for (unsigned i = 0; i < count; ++i) {
    grammar.remove("name");
    grammar.add("name", nameOf(i));
    prototypes += grammar.expand("$prototype");
    definitions += grammar.expand("$function");
    grammar.add("callee", nameOf(i));
  }
  return prototypes + definitions;
}

} // namespace

Sample randomC(std::uint64_t seed, const CPlan& plan) {
  Dice dice(seed);
  Grammar grammar(dice, plan.purpose);
  grammar.include("base");
  for (const std::string& subject : plan.subjects) grammar.include(subject);
  for (unsigned count = plan.subjects.empty() ? 1 + dice.below(3) : 0; count > 0; --count)
    grammar.include(Grammar::drawSubject(dice, plan.purpose));
  for (unsigned count = 1 + dice.below(plan.statements); count > 0; --count) grammar.add("statements", "$statement");

  Sample sample;
  const bool variesFlags = plan.variesFlags && plan.purpose == Purpose::Analysed;
  if (variesFlags && dice.percent(10)) sample.entry = "entry";
  if (variesFlags && dice.percent(25)) sample.options.dataModel = frontend::DataModel::Ilp32;
  if (grammar.has("domain")) sample.suggestedDomain = grammar.expand("$domain");

  const std::string header = grammar.expand("@header");
  const auto addFile = [&](std::string_view name, const std::string& code) {
    sample.files.push_back({std::string(name), Layout().of(header + code)});
  };
  std::string code = grammar.expand("@global");
  if (grammar.has("function")) code += functions(grammar, 1 + dice.below(2));
  addFile("main.c", code + grammar.expand(sample.entry.empty() ? "$main" : "$mainWithEntry"));
  if (grammar.has("otherFile")) addFile("other.c", grammar.expand("@otherFile"));
  if (grammar.has("outsideFile")) addFile(Sample::outsideFile, grammar.expand("@outsideFile"));
  return sample;
}

std::string randomCText(std::uint64_t seed) {
  const CPlan plan{.subjects = {"arrays", "structs", "unions", "floats", "heap", "recursion"}, .variesFlags = false};
  return *randomC(seed, plan).files.front().contents;
}

} // namespace kildall::testing
