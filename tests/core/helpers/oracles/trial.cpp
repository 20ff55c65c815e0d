#include "helpers/oracles/trial.hpp"

#include "helpers/random_program.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::testing {
namespace {

constexpr std::size_t maxInputsShown = 30;

void reportFailures(const ir::Program& whole, const interpreter::Outcome& outcome, const Watcher& watcher) {
  // A While variable starts as any integer, so reading it first is no fault.
  std::vector<interpreter::Failure> failures = outcome.warnings;
  if (whole.pointerType.isUnbounded()) failures.clear();
  if (outcome.kind == interpreter::Outcome::Kind::Failed) failures.push_back(outcome.failure);
  for (const interpreter::Failure& failure : failures)
    if (whole.sources.name(failure.place.file) != Sample::outsideFile) watcher.atFailure(failure);
}

} // namespace

void watchRuns(const Trial& trial, const ir::Program& whole, const Watcher& watcher) {
  const std::size_t firstDepth = trial.sample.entry.empty() ? 1 : 2;
  bool isWatched = false;
  interpreter::Options options;
  options.observer = [&](interpreter::View& view) {
    isWatched = view.depth() >= firstDepth && !trial.sample.isOutside(whole.functions[view.function()].name);
    if (isWatched && watcher.atPoint) watcher.atPoint(view);
  };
  options.onAliasQuery = watcher.atAliasQuery;
  options.onCall = [&](ir::FunctionId, const ir::Edge& edge, ir::FunctionId callee) {
    if (isWatched && watcher.atCall) watcher.atCall(edge, callee);
  };
  if (watcher.atOutput) options.write = [&](std::string_view text, bool) { watcher.atOutput(text); };

  interpreter::Interpreter machine(whole);
  const std::uint64_t firstSeed = Dice(trial.dice).next();
  for (unsigned run = 0; run < trial.runs; ++run) {
    const interpreter::InputSource source = (watcher.inputs ? watcher.inputs : randomInputs)(firstSeed + run);
    std::vector<std::string> inputs;
    options.input = [&](const interpreter::InputRequest& request) {
      std::optional<Integer> value = source(request);
      if (value && inputs.size() < maxInputsShown) inputs.push_back(value->toString());
      return value;
    };
    try {
      Budget budget(trial.stepsOfRun);
      const interpreter::Outcome outcome = machine.run(options, budget);
      if (watcher.atFailure) reportFailures(whole, outcome, watcher);
      if (watcher.atEnd) watcher.atEnd(outcome);
    } catch (const WrongAnswer& wrong) {
      throw WrongAnswer(wrong.what() + ("; inputs " + joined(inputs, ",")));
    }
  }
}

Place placeOf(const ir::Program& program, const interpreter::View& view) {
  const ir::Function& function = program.functions[view.function()];
  const std::vector<ir::EdgeId>& edges = function.outgoing[view.point()];
  return edges.empty() ? Place() : function.edges[edges.front()].place;
}

std::string describe(const ir::Program& program, Place place) {
  return program.sources.name(place.file) + ":" + std::to_string(place.line);
}

std::string describe(const ir::Program& program, const interpreter::View& view) {
  const Place place = placeOf(program, view);
  return place.line == 0 ? "the end of " + program.functions[view.function()].name : describe(program, place);
}

std::string describe(const ir::Program& program, const interpreter::Failure& failure) {
  return "the " + std::string(ir::nameOf(failure.kind)) + " check at " + describe(program, failure.place) + " (" +
         failure.message + ")";
}

void forEachNodeOf(const ir::Edge& edge, const std::function<void(const ir::Expression&)>& visit) {
  ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) { ir::forEachNode(operand, visit); });
}

bool isInScope(const ir::Variable& variable, std::uint32_t line) {
  return variable.lastLine == 0 || (variable.place.line <= line && line <= variable.lastLine);
}

} // namespace kildall::testing
