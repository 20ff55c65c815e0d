#include "kildall/analysis/engine/drivers.hpp"
#include "kildall/analysis/engine/transfer.hpp"
#include "kildall/analysis/engine/widening.hpp"
#include "kildall/solver/solve.hpp"

namespace kildall::analysis {
namespace {

constexpr std::size_t maxExamplePaths = 8;

/// A function's equations, as a `solver::Problem`.
class FunctionProblem {
public:
  using Value = State;
  /// As where the parts of a product reduce each other, the integers round a bound, or cells are cut differently.
  static constexpr bool hasIncompleteOrder = true;

  FunctionProblem(Run& run, State entry) : run_(run), entry_(std::move(entry)), function_(run.frame().function) {}

  State bottom() const { return {}; }
  State initial(ir::PointId) const { return entry_; }
  bool isBottom(const State& state) const { return state.isBottom(); }
  bool leq(const State& a, const State& b) const { return a.leq(b); }
  State join(State a, const State& b) const {
    a.join(b);
    return a;
  }

  State transfer(ir::EdgeId edge, const State& state) {
    if (isRechecking) run_.outcome.isReached[run_.program.functions[function_].edges[edge].site] = true;
    followEdge(run_, edge, state, results_);
    State joined = results_.empty() ? State() : std::move(results_.front());
    for (std::size_t i = 1; i < results_.size(); ++i) joined.join(results_[i]);
    results_.clear();
    return joined;
  }

  State atWideningPoint(ir::PointId, State state) const {
    state.numbers.collapse();
    return state;
  }

  State widen(ir::PointId point, const State& old, const State& next) {
    auto& [last, count] = widenings_[point];
    count = last.leq(old) ? count + 1 : 1; // a smaller value means that the solver started the loop afresh
    return last = widenAt(run_, run_.facts.graphOf(function_).order.position(point), old, next, count);
  }

  State narrow(ir::PointId, const State& old, State next) const {
    domain::Domain numbers = old.numbers;
    numbers.narrow(next.numbers);
    next.numbers = std::move(numbers);
    return next;
  }

  bool isRechecking = false;

private:
  Run& run_;
  State entry_;
  ir::FunctionId function_;
  States results_; // empty between transfers, and kept for its memory
  std::map<ir::PointId, std::pair<State, unsigned>> widenings_;
};

void recordPaths(Run& run, const graph::FlowGraph& graph, const solver::Solution<State>& solution, ir::PointId point) {
  Paths paths{solution.exact[point]};
  for (std::uint32_t i = 0; paths.isExact && i < std::min(solution.pathValues[point].size(), maxExamplePaths); ++i)
    paths.examples.emplace_back(solution.pathValues[point][i].value, solution.path(graph.edges, point, i));
  Findings found;
  found.paths.set(Findings::keyOf(run.frame().function, point), std::move(paths));
  run.addFindings(found);
}

} // namespace

States solveEquations(Run& run, State entry) {
  const ir::FunctionId function = run.frame().function;
  const graph::FlowGraph& graph = run.facts.graphOf(function);
  FunctionProblem problem(run, std::move(entry));
  solver::Trace<State> trace;
  if (run.settings.trace && !run.isRechecking)
    trace = [&](const solver::Step<State>& step) { run.settings.trace(function, step); };
  solver::Solution<State> solution;
  run.isolate([&] { solution = solver::solve(graph, problem, run.settings.solver, run.budget, trace); });
  if (!run.isRechecking) {
    solver::Statistics& total = run.outcome.statistics;
    const solver::Statistics& own = solution.statistics;
    total = {total.steps + own.steps, total.transfers + own.transfers, total.widenings + own.widenings,
             total.narrowings + own.narrowings};
  }

  problem.isRechecking = true;
  const bool wasRechecking = std::exchange(run.isRechecking, true);
  const auto violation = solver::recheck(graph, problem, solution);
  run.isRechecking = wasRechecking;
  // A run whose exposed objects grew under it has changed its own equations, and is repeated.
  if (violation && !run.isExposedStale) {
    const ir::Function& body = run.program.functions[function];
    run.program.sources.fail(violation->edge == graph::none ? body.place : body.edges[violation->edge].place,
                             "the solver's result is not a fixpoint here, which is a fault in Kildall or in the domain",
                             ErrorKind::Internal);
  }
  for (const auto& element : graph.order) {
    run.observe(element.point, solution.values[element.point]);
    if (!solution.exact.empty() && run.settings.observing == Settings::Observing::AllPoints)
      recordPaths(run, graph, solution, element.point);
  }
  States exits;
  addCase(exits, std::move(solution.values[ir::Function::exit]), 1);
  return exits;
}

} // namespace kildall::analysis
