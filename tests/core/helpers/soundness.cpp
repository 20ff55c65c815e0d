#include "helpers/soundness.hpp"

#include "helpers/concrete_terms.hpp"
#include "helpers/random_program.hpp"
#include "kildall/analysis/engine/products.hpp"
#include "kildall/analysis/results/checks.hpp"
#include "kildall/analysis/results/invariants.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace kildall::testing {

using namespace analysis;
using interpreter::Target;

namespace {

std::vector<interpreter::Failure> failuresOf(const ir::Program& program, const interpreter::Outcome& outcome) {
  // A While variable starts as any integer, so reading it first is no fault.
  std::vector<interpreter::Failure> failures = outcome.warnings;
  if (program.pointerType.isUnbounded()) failures.clear();
  if (outcome.kind == interpreter::Outcome::Kind::Failed) failures.push_back(outcome.failure);
  return failures;
}

std::string describe(const interpreter::Failure& failure) {
  return "the " + std::string(ir::nameOf(failure.kind)) + " check at " + std::to_string(failure.place.line) + ":" +
         std::to_string(failure.place.column) + " (" + failure.message + ")";
}

/// Compares concrete states with the abstract ones at their points.
class StateChecker {
public:
  StateChecker(ProgramFacts& facts, const Settings& settings, const Outcome& outcome)
      : facts_(facts), program_(facts.program), settings_(settings), outcome_(outcome) {}

  std::string check(interpreter::View& view, std::uint64_t& statesChecked) {
    const ir::Function& function = program_.functions[view.function()];
    const std::uint64_t key = Findings::keyOf(view.function(), view.point());
    const auto& edges = function.outgoing[view.point()];
    const auto where = [&] {
      return " at point " + std::to_string(view.point()) + " of " + function.name +
             (edges.empty() ? "" : ", line " + std::to_string(function.edges[edges[0]].place.line));
    };
    if (!edges.empty() && !outcome_.isReached[function.edges[edges[0]].site])
      return "code is called unreachable" + where();
    // A point in a long loop is looked at more and more seldom.
    if (const unsigned visit = ++visits_[key];
        settings_.observing != Settings::Observing::AllPoints || (visit > 20 && !std::has_single_bit(visit)))
      return "";
    const States* states = outcome_.findings.states.find(key);
    if (!states) return "there is no invariant" + where();
    ++statesChecked;
    std::string reason;
    for (const State& state : *states)
      if ((reason = mismatch(state, view)).empty()) return "";
    return reason + where();
  }

private:
  bool isSameObject(ObjectId object, const Target& target) const {
    const Objects::Info& info = facts_.objects[object];
    switch (target.kind) {
    case Target::Kind::Variable:
      return (info.kind == Objects::Kind::Variable || info.kind == Objects::Kind::Instance) && info.id == target.id;
    case Target::Kind::Function: return info.kind == Objects::Kind::Function && info.id == target.id;
    default: return info.kind >= Objects::Kind::Heap && info.id == target.id;
    }
  }

  bool holds(const Value& abstract, const interpreter::Value& concrete, ir::Type type) const {
    if (type.isFloat())
      return std::isnan(concrete.real) ? abstract.real.mayBeNan : abstract.real.contains(concrete.real);
    const Targets& targets = abstract.targets;
    if (type.isMachineInteger() && type.size() == 1 && !targets.isPlain()) return true; // a byte of an address
    const auto isAmong = [&](const Targets& some) {
      return std::any_of(some.objects().begin(), some.objects().end(),
                         [&](ObjectId object) { return isSameObject(object, *concrete.target); });
    };
    if (!concrete.target) {
      // Only the low bits of an address without an object count, and an address of a dead object is any number.
      const bool isAddress = type.isPointer() || !targets.isPlain();
      return targets.flags() != 0 && (abstract.number.contains(concrete.integer) ||
                                      (isAddress && !abstract.number.constant()) || targets.has(Targets::Dangling) ||
                                      (isAddress && abstract.number.contains(concrete.integer.wrapped(64, true))));
    }
    if (concrete.target->kind == Target::Kind::Other || concrete.target->kind == Target::Kind::Dangling) return true;
    if (isAmong(targets) && abstract.number.contains(concrete.target->offset)) return true;
    return targets.has(Targets::Number) && (isAmong(targets) || isAmong(outcome_.exposed));
  }

  std::string mismatch(const State& state, interpreter::View& view) const {
    std::map<domain::Dim, Integer> integers;
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      // The copies of a recursive function's locals are objects in memory.
      if (!variable.type || (variable.owner && (variable.owner != view.function() ||
                                                (variable.isAddressTaken && facts_.mayRecurse(view.function())))))
        continue;
      const auto concrete = view.valueOf(id);
      if (!concrete) continue;
      const Value abstract = state.valueOf(id);
      if (!holds(abstract, *concrete, *variable.type) || (!state.scalar(id).mayBeZero && concrete->integer.isZero()))
        return variable.name + " is " +
               (variable.type->isFloat() ? std::to_string(concrete->real) : concrete->integer.toString()) +
               (concrete->target ? " (an address)" : "") + ", not " +
               describeValue(facts_.objects, abstract, *variable.type);
      if (concrete->target && !abstract.targets.has(Targets::Number) && !abstract.targets.has(Targets::Dangling))
        integers[id] = concrete->target->offset;
      if (!concrete->target && abstract.targets.isPlain() && !variable.type->isFloat() && !variable.type->isPointer())
        integers[id] = concrete->integer;
    }
    const Valuation valuation = [&](domain::Dim dim) -> std::optional<Integer> {
      const auto factors = factorsOf(dim, settings_.multiplied);
      if (factors)
        return integers.contains(factors->first) && integers.contains(factors->second)
                   ? std::optional(integers[factors->first] * integers[factors->second])
                   : std::nullopt;
      return integers.contains(dim) ? std::optional(integers[dim]) : std::nullopt;
    };
    if (state.numbers.traits().isSeparable || isInside(state.numbers.cases(), valuation, false)) return "";
    std::string values;
    for (const auto& [id, value] : integers) values += program_.variables[id].name + " = " + value.toString() + ", ";
    return values + "is outside " + domain::toText(state.numbers.cases(), namesOf(program_));
  }

  ProgramFacts& facts_;
  const ir::Program& program_;
  const Settings& settings_;
  const Outcome& outcome_;
  std::map<std::uint64_t, unsigned> visits_;
};

} // namespace

std::string findUnsoundness(ProgramFacts& facts, const Settings& settings, const Outcome& outcome, RunPlan plan,
                            std::uint64_t& statesChecked) {
  std::set<std::pair<Place, ir::CheckKind>> alarms;
  outcome.findings.alarms.forEach([&](std::uint64_t key, const std::shared_ptr<const Alarm>& alarm) {
    forEachCheck(facts.program, alarm->function, *alarm->edge, settings.checks, [&](const CheckSite& check) {
      if (Findings::keyOf(check.site(), check.kind) == key) alarms.emplace(check.place(), check.kind);
    });
  });
  interpreter::Interpreter machine(facts.program);
  StateChecker checker(facts, settings, outcome);
  std::string fault;
  for (unsigned run = 0; run < plan.runs && fault.empty(); ++run) {
    interpreter::Options options;
    options.input = randomInputs(run);
    options.observer = [&](interpreter::View& view) {
      fault = fault.empty() ? checker.check(view, statesChecked) : fault;
    };
    Budget budget(plan.stepsEach);
    const interpreter::Outcome concrete = machine.run(options, budget);
    for (const interpreter::Failure& failure : failuresOf(facts.program, concrete))
      if (fault.empty() && std::none_of(alarms.begin(), alarms.end(), [&](const auto& alarm) {
            return alarm.first == failure.place && alarm.second == failure.kind;
          }))
        fault = "there is no alarm for " + describe(failure);
    for (std::size_t i = 0; !fault.empty() && i < std::min<std::size_t>(concrete.inputs.size(), 30); ++i)
      fault += (i == 0 ? "; inputs " : ",") + concrete.inputs[i].toString();
  }
  return fault;
}

std::string findWrongVerdict(const ir::Program& program, const Result& result, RunPlan plan) {
  interpreter::Interpreter machine(program);
  const auto failuresWith = [&](interpreter::InputSource input, std::uint64_t steps) {
    Budget budget(steps);
    return failuresOf(program, machine.run({.input = std::move(input)}, budget));
  };
  for (unsigned run = 0; run < plan.runs; ++run)
    for (const interpreter::Failure& failure : failuresWith(randomInputs(run), plan.stepsEach))
      if (std::none_of(result.checks.begin(), result.checks.end(), [&](const Check& check) {
            return check.place == failure.place && check.kind == failure.kind && check.status >= Status::Unknown;
          }))
        return "there is no alarm for " + describe(failure);
  for (const Check& check : result.checks) {
    if (check.status != Status::Violated) continue;
    const auto failures = failuresWith(interpreter::replay(check.inputs), 30000000);
    if (std::none_of(failures.begin(), failures.end(), [&](const interpreter::Failure& failure) {
          return failure.place == check.place && failure.kind == check.kind;
        }))
      return "the inputs do not replay the failure on line " + std::to_string(check.place.line);
  }
  return "";
}

} // namespace kildall::testing
