#include "helpers/oracles/oracles.hpp"
#include "kildall/pointer/pointer.hpp"

#include <algorithm>

namespace kildall::testing {
namespace {

using interpreter::Target;
using pointer::Algorithm;
using pointer::Location;
using pointer::PointsTo;

bool covers(const Location& location, const Target& target) {
  const Location::Kind kind = target.kind == Target::Kind::Variable   ? Location::Kind::Variable
                              : target.kind == Target::Kind::Function ? Location::Kind::Function
                                                                      : Location::Kind::Heap;
  return location.kind == Location::Kind::Unknown || (location.kind == kind && location.id == target.id);
}

class AnswerChecker {
public:
  AnswerChecker(const ir::Program& program, const pointer::Result& result, Tally& tally)
      : program_(program), result_(result), compared_(tally["pointer answers compared"]) {
    for (const pointer::PointFacts& facts : result.points) setsAt_[{facts.function, facts.point}] = &facts.sets;
  }

  void checkQuery(const ir::Edge& edge, bool areSame) {
    ++compared_;
    for (const pointer::Query& query : result_.queries)
      if (query.edge->site == edge.site && query.answer == (areSame ? pointer::Answer::No : pointer::Answer::Must))
        throw WrongAnswer("the pointers at " + describe(program_, edge.place) + (areSame ? " alias" : " differ"));
  }

  void checkCall(const ir::Edge& edge, ir::FunctionId callee) {
    ++compared_;
    if (std::none_of(result_.calls.begin(), result_.calls.end(), [&](const pointer::CallEdge& call) {
          return call.edge->site == edge.site && call.callee == callee;
        }))
      throw WrongAnswer("the call at " + describe(program_, edge.place) + " reaches " +
                        program_.functions[callee].name);
  }

  /// Pointers in memory are seen when the program loads them.
  void checkVariables(interpreter::View& view) {
    const auto here = setsAt_.find({view.function(), view.point()});
    const std::uint32_t line = placeOf(program_, view).line;
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      if (variable.type != program_.pointerType || variable.isTemporary || variable.isExternal ||
          !isInScope(variable, line))
        continue;
      const auto value = view.valueOf(id);
      if (!value || !value->target || value->target->kind > Target::Kind::Heap) continue;
      ++compared_;
      if (!allows(result_.sets, id, *value->target) ||
          (!setsAt_.empty() && (here == setsAt_.end() || !allows(*here->second, id, *value->target))))
        throw WrongAnswer("the set of " + variable.name + " lacks its target at " + describe(program_, view));
    }
  }

private:
  bool allows(const std::vector<PointsTo>& sets, ir::VariableId holder, const Target& target) const {
    return std::any_of(sets.begin(), sets.end(), [&](const PointsTo& set) {
      const pointer::Locations& targets = result_.targetSets[set.targets];
      return set.pointer.kind == Location::Kind::Variable && set.pointer.id == holder &&
             std::any_of(targets.begin(), targets.end(), [&](const Location& each) {
               return covers(each, target) && (!set.isMust || each.offset == target.offset);
             });
    });
  }

  const ir::Program& program_;
  const pointer::Result& result_;
  std::uint64_t& compared_;
  std::map<std::pair<ir::FunctionId, ir::PointId>, const std::vector<PointsTo>*> setsAt_;
};

interpreter::InputSource randomBits(std::uint64_t seed) {
  return [dice = Dice(seed)](const interpreter::InputRequest&) mutable { return Integer(dice.below(2)); };
}

} // namespace

void checkPointsTo(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  const ir::Program& program = loaded.visible();
  // The ideal algorithm explores runs, so it needs all of the code, and inputs from a small range.
  const bool isIdeal = !trial.sample.hasOutside() && trial.sample.entry.empty() && trial.dice.percent(10);
  constexpr std::array others = {Algorithm::Flow, Algorithm::Flow, Algorithm::Andersen, Algorithm::Steensgaard};
  pointer::Options options{isIdeal ? Algorithm::Ideal : others[trial.dice.below(others.size())]};
  options.separatesFields = trial.dice.percent(75);
  options.entry = trial.sample.entryOf(program);
  if (isIdeal) options.inputRange = {0, 1};
  trial.setting = pointer::algorithmNames[static_cast<std::size_t>(options.algorithm)];
  pointer::Result result;
  ++trial.tally["analyses"];
  try {
    Budget budget(trial.stepsOfAnalysis / (isIdeal ? 20 : 1));
    result = pointer::analyse(program, options, budget);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::Limit) throw;
    ++trial.tally["analyses unfinished"];
    return;
  }
  AnswerChecker checker(program, result, trial.tally);
  watchRuns(trial, loaded.whole(),
            {.atPoint = [&](interpreter::View& view) { checker.checkVariables(view); },
             .atAliasQuery = [&](const ir::Edge& edge, bool areSame) { checker.checkQuery(edge, areSame); },
             .atCall = [&](const ir::Edge& edge, ir::FunctionId callee) { checker.checkCall(edge, callee); },
             .inputs = isIdeal ? randomBits : nullptr});
}

} // namespace kildall::testing
