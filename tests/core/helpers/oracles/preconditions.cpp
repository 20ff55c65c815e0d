#include "helpers/oracles/analysing.hpp"
#include "helpers/oracles/oracles.hpp"

#include <algorithm>
#include <sstream>

namespace kildall::testing {
namespace {

/// Nothing for a name that is no input, or that the run has not read.
using Number = std::optional<Integer>;
using Inputs = std::map<std::string, Number>;

/// Evaluates a condition as it is printed: a disjunction of conjunctions of chains of linear comparisons.
class Condition {
public:
  Condition(const std::string& text, const Inputs& inputs) : text_(text), inputs_(inputs) {
    // Parentheses stand only around conjunctions and moduli, where they change nothing.
    std::string bare = text;
    std::erase_if(bare, [](char letter) { return letter == '(' || letter == ')'; });
    std::istringstream stream(bare);
    for (std::string word; stream >> word;) words_.push_back(word);
  }

  bool mayHold() {
    if (accept("⊥")) return false;
    bool some = false;
    do {
      bool all = true;
      do all = chain() && all;
      while (accept("∧"));
      some = some || all;
    } while (accept("∨"));
    if (next_ < words_.size()) throw WrongAnswer("the precondition " + text_ + " cannot be read");
    return some;
  }

private:
  bool accept(std::string_view word) {
    const bool isNext = next_ < words_.size() && words_[next_] == word;
    next_ += isNext ? 1 : 0;
    return isNext;
  }

  bool chain() {
    // Each relation, with whether it holds when its left side is less, equal and greater.
    static const std::map<std::string, std::array<bool, 3>> relations = {
        {"<", {true, false, false}}, {"≤", {true, true, false}},  {"=", {false, true, false}},
        {"≥", {false, true, true}},  {">", {false, false, true}}, {"≠", {true, false, true}}};
    Number left = sum();
    if (accept("≡")) {
      const Number right = sum();
      const Number modulus = accept("mod") ? sum() : std::nullopt;
      return !left || !right || ((*left - *right) % modulus.value()).isZero();
    }
    bool holds = true;
    while (next_ < words_.size() && relations.contains(words_[next_])) {
      const std::array<bool, 3>& outcomes = relations.at(words_[next_++]);
      const Number right = sum();
      if (left && right) holds = holds && outcomes[(*left - *right).sign() + 1];
      left = right;
    }
    return holds;
  }

  Number sum() {
    Number total = product();
    for (bool adds = false; (adds = accept("+")) || accept("-");) {
      const Number term = product();
      total = total && term ? Number(adds ? *total + *term : *total - *term) : std::nullopt;
    }
    return total;
  }

  Number product() {
    const std::string& word = words_.at(next_++);
    Number factor = inputs_.contains(word) ? inputs_.at(word) : Integer::parse(word);
    if (!accept("*")) return factor;
    const Number rest = product();
    return factor && rest ? Number(*factor * *rest) : std::nullopt;
  }

  const std::string& text_;
  const Inputs& inputs_;
  std::vector<std::string> words_;
  std::size_t next_ = 0;
};

/// To a reader, a variable that is declared with an input names that input, whatever it is given later.
std::vector<ir::VariableId> namedInputs(const ir::Program& program, const ir::Function& entry) {
  std::vector<ir::VariableId> named = entry.locals;
  std::erase_if(named, [&](ir::VariableId id) {
    const ir::Variable& variable = program.variables[id];
    const std::string_view declaration = program.sources.line(variable.place.file, variable.place.line);
    return variable.isTemporary || declaration.find(variable.name + " = input();") == std::string_view::npos;
  });
  return named;
}

} // namespace

void checkPreconditions(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  const ir::Program& program = loaded.visible();
  const auto result = analyseSample(trial, program, {.domain = "interval", .wantsPreconditions = true});
  if (!result) return;
  const std::vector<ir::VariableId> named = namedInputs(program, program.functions[result->entry]);
  Inputs inputs;
  const auto atPoint = [&](interpreter::View& view) {
    for (const ir::VariableId id : named)
      if (const auto value = view.valueOf(id)) inputs.try_emplace(program.variables[id].name, value->integer);
  };
  const auto atFailure = [&](const interpreter::Failure& failure) {
    for (const analysis::Check& check : result->checks) {
      if (check.place != failure.place || check.kind != failure.kind || check.precondition.empty()) continue;
      if (!Condition(check.precondition, inputs).mayHold())
        throw WrongAnswer(describe(program, failure) + " is said to fail only if " + check.precondition);
      ++trial.tally["preconditions compared"];
    }
  };
  trial.runs *= 10; // they are short, and few fail any one check
  watchRuns(trial, loaded.whole(),
            {.atPoint = atPoint, .atFailure = atFailure, .atEnd = [&](const auto&) { inputs.clear(); }});
}

} // namespace kildall::testing
