#include "kildall/analysis/iteration/procedure.hpp"
#include "kildall/analysis/iteration/widening.hpp"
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

  FunctionProblem(const Procedure& procedure, State entry) : procedure_(procedure), entry_(std::move(entry)) {}

  State bottom() const { return {}; }
  State initial(ir::PointId) const { return entry_; }
  bool isBottom(const State& state) const { return state.isBottom(); }
  bool leq(const State& a, const State& b) const { return a.leq(b); }
  State join(State a, const State& b) const {
    a.join(b);
    return a;
  }

  State transfer(ir::EdgeId edge, const State& state) {
    if (isRechecking) procedure_.reporter.outcome.isReached[procedure_.facts.function.edges[edge].site] = true;
    procedure_.follow(edge, state, results_);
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
    return last = widenAt(procedure_, procedure_.facts.graph.order.position(point), old, next, count);
  }

  State narrow(ir::PointId, State old, State next) const {
    old.narrow(std::move(next));
    return old;
  }

  bool isRechecking = false;

private:
  const Procedure& procedure_;
  State entry_;
  States results_; // empty between transfers, and kept for its memory
  std::map<ir::PointId, std::pair<State, unsigned>> widenings_;
};

void recordPaths(const Procedure& procedure, const graph::FlowGraph& graph, const solver::Solution<State>& solution,
                 ir::PointId point) {
  Paths paths{solution.exact[point]};
  for (std::uint32_t i = 0; paths.isExact && i < std::min(solution.pathValues[point].size(), maxExamplePaths); ++i)
    paths.examples.emplace_back(solution.pathValues[point][i].value, solution.path(graph.edges, point, i));
  Findings found;
  found.paths.set(Findings::keyOf(procedure.id, point), std::move(paths));
  procedure.reporter.addFindings(found);
}

} // namespace

States solveEquations(const Procedure& procedure, State entry) {
  const ir::FunctionId function = procedure.id;
  const graph::FlowGraph& graph = procedure.facts.graph;
  FunctionProblem problem(procedure, std::move(entry));
  solver::Trace<State> trace;
  if (procedure.settings.trace && !procedure.reporter.isRechecking)
    trace = [&](const solver::Step<State>& step) { procedure.settings.trace(function, step); };
  solver::Solution<State> solution;
  Budget budget = procedure.meter.share();
  procedure.reporter.isolate(
      [&] { solution = solver::solve(graph, problem, procedure.settings.solver, budget, trace); });
  if (!procedure.reporter.isRechecking) {
    solver::Statistics& total = procedure.reporter.outcome.statistics;
    const solver::Statistics& own = solution.statistics;
    total = {total.steps + own.steps, total.transfers + own.transfers, total.widenings + own.widenings,
             total.narrowings + own.narrowings};
  }

  problem.isRechecking = true;
  const bool wasRechecking = std::exchange(procedure.reporter.isRechecking, true);
  const auto violation = solver::recheck(graph, problem, solution);
  procedure.reporter.isRechecking = wasRechecking;
  // A run whose exposed objects grew under it has changed its own equations, and is repeated.
  if (violation && !procedure.isOutdated()) {
    const ir::Function& body = procedure.facts.function;
    procedure.facts.program.sources.fail(
        violation->edge == graph::none ? body.place : body.edges[violation->edge].place,
        "the solver's result is not a fixpoint here, which is a fault in Kildall or in the domain",
        ErrorKind::Internal);
  }
  for (const auto& element : graph.order) {
    procedure.reporter.observe(element.point, element.isHead(), solution.values[element.point]);
    if (!solution.exact.empty() && procedure.settings.observing == Settings::Observing::AllPoints)
      recordPaths(procedure, graph, solution, element.point);
  }
  States exits;
  addCase(exits, std::move(solution.values[ir::Function::exit]), 1);
  return exits;
}

} // namespace kildall::analysis
