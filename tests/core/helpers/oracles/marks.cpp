#include "helpers/oracles/oracles.hpp"

namespace kildall::testing {

void checkMarks(Trial& trial) {
  using Ending = interpreter::Outcome::Kind;
  const ir::Program program = trial.sample.load();
  const auto isMarked = [&](Place place, std::string_view mark) {
    return place.line != 0 && program.sources.line(place.file, place.line).find(mark) != std::string_view::npos;
  };
  Tally& tally = trial.tally;
  std::set<const ir::Edge*> started;
  std::set<Place> failedLines;
  const auto atPoint = [&](interpreter::View& view) {
    const ir::Function& function = program.functions[view.function()];
    for (const ir::EdgeId edge : function.outgoing[view.point()]) started.insert(&function.edges[edge]);
  };
  const auto atFailure = [&](const interpreter::Failure& failure) {
    ++tally["runs that fail " + std::string(ir::nameOf(failure.kind))];
    failedLines.insert({failure.place.file, failure.place.line});
    if (program.sources.name(failure.place.file).starts_with('<'))
      throw WrongAnswer("a failure is placed in Kildall's own code: " + describe(program, failure));
    if (failure.kind == ir::CheckKind::Uninit && isMarked(failure.place, "/* passes */"))
      throw WrongAnswer("a run fails " + describe(program, failure));
  };
  const auto atEnd = [&](const interpreter::Outcome& outcome) {
    ++tally["runs"];
    if (outcome.kind == Ending::Exited) ++tally["runs that reach their end"];
    std::set<Place> missed;
    for (const ir::Edge* edge : started) {
      tally.operationsRun.insert(edge->operation.index());
      forEachNodeOf(*edge, [&](const ir::Expression& node) { tally.operatorsRun.insert(node.op); });
      if (isMarked(edge->place, "/* fails */") && !failedLines.contains({edge->place.file, edge->place.line}))
        missed.insert(edge->place);
    }
    if (!missed.empty() && outcome.kind != Ending::Limit)
      throw WrongAnswer("a run passes the fault at " + describe(program, *missed.begin()));
    started.clear();
    failedLines.clear();
  };
  watchRuns(trial, program, {.atPoint = atPoint, .atFailure = atFailure, .atEnd = atEnd});
}

} // namespace kildall::testing
