// The analyses of where expressions are computed.
#include "kildall/dataflow/expression_table.hpp"
#include "kildall/ir/graph.hpp"

namespace kildall::dataflow {
namespace {

FactProblem availability(const ExpressionTable& table) {
  std::vector<GenKill> effects = table.effects();
  for (GenKill& effect : effects) effect.gen = effect.surviving(effect.gen);
  return {Confluence::Must, {}, std::move(effects)};
}

FactProblem anticipation(const ExpressionTable& table) { return {Confluence::Must, {}, table.effects()}; }

std::string endOf(const ir::Edge& edge) {
  if (const auto* assume = std::get_if<ir::Assume>(&edge.operation))
    return assume->holds ? "when this condition holds" : "when this condition fails";
  return std::holds_alternative<ir::Skip>(edge.operation) ? "on the way out of this statement" : "after this statement";
}

} // namespace

void availableExpressions(Run& run) {
  const ExpressionTable table(run);
  run.solve(availability(table));
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge)
    for (const auto& [fact, place] : table.occurrences(edge))
      if (run.before(edge) && run.before(edge)->contains(fact))
        run.report(Finding::Kind::Redundant, edge, place, run.result.names[fact], "is already computed on every path");
}

void busyExpressions(Run& run) { run.solve(anticipation(ExpressionTable(run))); }

// Knoop, Rüthing and Steffen's lazy code motion, in Drechsler and Stadel's form for insertions on edges. The facts are
// the computations that can be put off until a point.
void lazyCodeMotion(Run& run) {
  const ExpressionTable table(run);
  const FactProblem forward = availability(table);
  const auto available = solve(run.result.flow, forward, {}, run.budget).values;
  const auto busy = solve(ir::backwardFlow(run.function), anticipation(table), {}, run.budget).values;

  std::vector<BitSet> earliestAtStart(run.edgeCount());
  std::vector<GenKill> effects(run.edgeCount());
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    const PointId from = run.function.edges[edge].from;
    if (!available[from]) continue;
    const BitSet& busyAfter = *busy[run.function.edges[edge].to];
    const GenKill& local = table.effects()[edge];
    earliestAtStart[edge] = local(busyAfter) - *available[from] - *busy[from];
    const BitSet earliestAtEnd = busyAfter - local.surviving(busyAfter);
    effects[edge] = {(earliestAtStart[edge] - local.gen) | earliestAtEnd, {std::make_shared<BitSet>(local.gen)}};
  }
  run.solve({Confluence::Must, *busy[ir::Function::entry], std::move(effects)});

  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    if (!run.before(edge)) continue;
    const ir::Edge& step = run.function.edges[edge];
    (run.result.problem.effects[edge](*run.before(edge)) - *run.after(edge)).forEach([&](std::uint32_t fact) {
      run.report(Finding::Kind::Insert, edge, step.place, run.result.names[fact], "should be computed " + endOf(step));
    });
    for (const auto& [fact, place] : table.occurrences(edge))
      if (!run.before(edge)->contains(fact) && !earliestAtStart[edge].contains(fact))
        run.report(Finding::Kind::Delete, edge, place, run.result.names[fact], "can reuse an earlier result");
  }
}

} // namespace kildall::dataflow
