#include "helpers/oracles/analysing.hpp"
#include "helpers/oracles/oracles.hpp"
#include "helpers/oracles/planting.hpp"

#include <algorithm>

namespace kildall::testing {
namespace {

using analysis::Check;
using analysis::Effort;
using analysis::Status;
using interpreter::Failure;

constexpr std::uint64_t stepsOfReplay = 30000000;

/// The interpreter runs some library functions, such as scanf, that the report says it has taken on trust.
bool isInTrustedFunction(const ir::Program& program, const analysis::Result& result, const Failure& failure) {
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges) {
      const auto* call = std::get_if<ir::Call>(&edge.operation);
      if (!call || edge.place != failure.place || call->callee->op != ir::Op::Function) continue;
      for (const std::string& assumption : result.assumptions)
        if (assumption.starts_with("'" + program.functions[call->callee->id].name + "' has no body")) return true;
    }
  return false;
}

void requireAlarm(const ir::Program& program, const analysis::Result& result, const Failure& failure, Tally& tally) {
  if (std::any_of(result.checks.begin(), result.checks.end(), [&](const Check& check) {
        return check.place == failure.place && check.kind == failure.kind && check.status >= Status::Unknown;
      }))
    ++tally["alarms required"];
  else if (isInTrustedFunction(program, result, failure))
    ++tally["failures in functions without a model"];
  else
    throw WrongAnswer("there is no alarm for " + describe(program, failure));
}

void requireReplay(const ir::Program& program, ir::FunctionId entry, const Check& check) {
  Budget budget(stepsOfReplay);
  const interpreter::Outcome outcome =
      interpreter::Interpreter(program).run({.entry = entry, .input = interpreter::replay(check.inputs)}, budget);
  std::vector<Failure> failures = outcome.warnings;
  if (outcome.kind == interpreter::Outcome::Kind::Failed) failures.push_back(outcome.failure);
  if (std::none_of(failures.begin(), failures.end(),
                   [&](const Failure& failure) { return failure.place == check.place && failure.kind == check.kind; }))
    throw WrongAnswer("the inputs do not replay the failure at " + describe(program, check.place));
}

void requireNotDead(const ir::Program& program, const analysis::Result& result, const interpreter::View& view) {
  for (const analysis::DeadCode& dead : result.deadCode)
    for (const ir::Statement& statement : program.functions[view.function()].statements)
      if (statement.place == dead.place && statement.before == view.point())
        throw WrongAnswer("the code at " + describe(program, dead.place) + " is called dead");
}

/// Random programs write no comment that accepts every kind.
void requireNamed(const ir::Program& program, const Check& check) {
  const std::string_view line = program.sources.line(check.place.file, check.place.line);
  const auto isNamedBefore = [&](const char* end) {
    return line.find(" " + std::string(ir::nameOf(check.kind)) + end) != std::string_view::npos;
  };
  if (!isNamedBefore(" ") && !isNamedBefore(","))
    throw WrongAnswer("no comment accepts the alarm at " + describe(program, check.place));
}

} // namespace

void checkVerdicts(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  const ir::Program& program = loaded.visible();
  const auto result = analyseSample(trial, program, {.effort = Effort::Low});
  if (!result) return;
  for (const Check& check : result->checks) {
    ++trial.tally["checks " + std::string(analysis::statusNames[static_cast<std::size_t>(check.status)])];
    if (check.status >= Status::Unknown && program.sources.name(check.place.file).starts_with('<'))
      throw WrongAnswer("an alarm is placed in Kildall's own code, at " + describe(program, check.place));
    if (check.isAccepted) requireNamed(program, check);
    if (check.status == Status::Violated) requireReplay(program, result->entry, check);
  }
  watchRuns(trial, loaded.whole(),
            {.atPoint = [&](interpreter::View& view) { requireNotDead(program, *result, view); },
             .atFailure = [&](const Failure& failure) { requireAlarm(program, *result, failure, trial.tally); }});
}

void checkPlants(Trial& trial) {
  ir::Program program = trial.sample.load();
  const std::vector<Failure> failures = plantFailures(trial, program);
  trial.sample.hideOutside(program);
  analysis::Options options{.effort = trial.dice.percent(50) ? Effort::Low : Effort::Normal};
  options.disabled.set(static_cast<std::size_t>(analysis::Technique::Counterexamples));
  const auto result = analyseSample(trial, program, options);
  if (!result) return;
  for (const Failure& failure : failures) requireAlarm(program, *result, failure, trial.tally);
}

} // namespace kildall::testing
