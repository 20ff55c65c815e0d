#include "helpers/concrete_terms.hpp"
#include "helpers/oracles/analysing.hpp"
#include "helpers/oracles/oracles.hpp"

#include <bit>

namespace kildall::testing {
namespace {

using analysis::Invariant;
using interpreter::Target;

class InvariantChecker {
public:
  InvariantChecker(const ir::Program& program, const Invariant& invariant, interpreter::View& view)
      : program_(program), invariant_(invariant), view_(view), names_(analysis::namesOf(program)) {}

  void check() const {
    if (!invariant_.isReachable) fail("a run gets here");
    checkNames();
    std::map<domain::Dim, Integer> integers;
    for (const analysis::VariableValue& shown : invariant_.values) {
      const auto value = view_.valueOf(shown.variable);
      if (!value) continue;
      const bool isPointer = program_.variables[shown.variable].type->isPointer();
      if (shown.range ? !shown.range->contains(value->integer) : isPointer && !describes(shown.text, *value))
        fail(names_.variable(shown.variable) + " is " + value->integer.toString() + ", not " + shown.text);
      if (shown.range) integers[shown.variable] = value->integer;
    }
    const Valuation valuation = [&](domain::Dim dim) {
      return integers.contains(dim) ? std::optional(integers[dim]) : std::nullopt;
    };
    if (!isInside(invariant_.cases, valuation, false)) fail("a run is in none of the cases");
  }

private:
  [[noreturn]] void fail(const std::string& reason) const {
    throw WrongAnswer(reason + " at " + describe(program_, view_) + ", where the invariant is " + invariant_.text);
  }

  /// A name is shown for one variable only, and that is the one which the next operation means by it.
  void checkNames() const {
    std::map<std::string, ir::VariableId> meanings;
    const auto mean = [&](const std::string& name, ir::VariableId id) {
      if (meanings.try_emplace(name, id).first->second != id) fail("the name " + name + " means two variables");
    };
    for (const analysis::VariableValue& shown : invariant_.values)
      mean(names_.variable(shown.variable), shown.variable);
    const ir::Function& function = program_.functions[view_.function()];
    for (const ir::EdgeId edge : function.outgoing[view_.point()]) {
      if (std::holds_alternative<ir::Deallocate>(function.edges[edge].operation)) continue; // the user did not write it
      forEachNodeOf(function.edges[edge], [&](const ir::Expression& node) {
        if (node.op == ir::Op::Variable && !program_.variables[node.id].isTemporary)
          mean(names_.variable(node.id), node.id);
      });
    }
  }

  bool describes(const std::string& text, const interpreter::Value& pointer) const {
    const auto mentions = [&](const std::string& word) { return text.find(word) != std::string::npos; };
    if (mentions("unknown")) return true;
    if (pointer.integer.isZero()) return mentions("null");
    const bool isVariable = pointer.target && pointer.target->kind == Target::Kind::Variable;
    return !isVariable || mentions(program_.variables[pointer.target->id].name);
  }

  const ir::Program& program_;
  const Invariant& invariant_;
  interpreter::View& view_;
  domain::Names names_;
};

} // namespace

void checkInvariants(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  const ir::Program& program = loaded.visible();
  analysis::Options options{.effort = analysis::Effort::Low, .wantsInvariants = true};
  if (trial.dice.percent(50)) options.domain = randomDomain(trial.dice, 1);
  options.disabled.set(static_cast<std::size_t>(analysis::Technique::Counterexamples));
  const auto result = analyseSample(trial, program, options);
  if (!result) return;
  std::map<std::pair<ir::FunctionId, ir::PointId>, unsigned> visits;
  const auto atPoint = [&](interpreter::View& view) {
    if (const unsigned visit = ++visits[{view.function(), view.point()}]; visit > 8 && !std::has_single_bit(visit))
      return;
    const std::vector<analysis::PointResult>& points = result->points[view.function()];
    if (points.empty()) throw WrongAnswer("there are no invariants at " + describe(program, view));
    InvariantChecker(program, points[view.point()].invariant, view).check();
    ++trial.tally["invariants compared"];
  };
  watchRuns(trial, loaded.whole(), {.atPoint = atPoint});
}

} // namespace kildall::testing
