#include "glue.hpp"
#include "kildall/api/request.hpp"
#include "kildall/dataflow/fact_problem.hpp"
#include "kildall/graph/search.hpp"
#include "kildall/solver/recorded_trace.hpp"
#include "kildall/solver/solve.hpp"

namespace kildall::bindings {
namespace {

using graph::EdgeId;
using graph::PointId;

std::uint32_t indexOf(const Json& number) { return static_cast<std::uint32_t>(number.natural()); }

graph::FlowGraph readGraph(const Json& description, bool isBackward) {
  const std::vector<Json> ends = description["ends"].elements();
  std::vector<graph::Arc> arcs;
  for (std::size_t at = 0; at + 1 < ends.size(); at += 2) arcs.push_back({indexOf(ends[at]), indexOf(ends[at + 1])});
  std::vector<PointId> entries;
  for (const Json& entry : description["entries"].elements()) entries.push_back(indexOf(entry));
  graph::Digraph edges(indexOf(description["points"]), std::move(arcs));
  if (isBackward) {
    edges = edges.reversed();
    entries = graph::coveringRoots(edges, std::move(entries));
  }
  return {std::move(edges), std::move(entries)};
}

bool isBackward(const Json& options) {
  constexpr std::array<std::string_view, 2> directions = {"forward", "backward"};
  return options["direction"] && options["direction"].choice(directions) == 1;
}

/// What both kinds of problem are solved with.
struct Setting {
  explicit Setting(const Json& request)
      : fields(request["options"]), graph(readGraph(request, isBackward(fields))),
        options(api::readSolverOptions(fields)),
        budget(fields["steps"] ? fields["steps"].natural(Budget::unlimited)
                               : 1'000'000 + std::uint64_t{100} * graph.edges.edgeCount()) {
    fields.allowOnly(
        {"direction", "solver", "worklist", "mopValues", "widening", "delay", "narrowing", "steps", "trace"});
  }

  template <typename Value, typename Solve, typename Convert>
  val run(Solve solve, Convert convert) {
    solver::RecordedTrace<Value> trace;
    const solver::Solution<Value> solution = solve(fields["trace"].flag() ? trace.recorder() : solver::Trace<Value>());
    val result = val::object();
    result.set("values", arrayOf(solution.values, convert));
    result.set("exact", arrayOf(solution.exact, [](bool isExact) { return val(isExact); }));
    result.set("report",
               report::jsonDocument([&](JsonWriter& json) { report::writeStatistics(json, solution.statistics); }));
    result.set("traceIsCut", trace.omitted > 0);
    result.set("trace", arrayOf(trace.steps, [&](const auto& step) {
                 val entry = val::object();
                 entry.set("node", step.point);
                 entry.set("action", std::string(solver::actionNames[static_cast<std::size_t>(step.action)]));
                 entry.set("before", convert(step.before));
                 entry.set("after", convert(step.after));
                 entry.set("worklist", arrayOf(step.worklist));
                 return entry;
               }));
    return result;
  }

  Json fields;
  graph::FlowGraph graph;
  solver::Options options;
  Budget budget;
};

class ScriptProblem : public ScriptLattice {
public:
  ScriptProblem(const val& lattice, val initial, val transfer, std::size_t edgeCount)
      : ScriptLattice{lattice}, initial_(std::move(initial)), transfer_(std::move(transfer)),
        lastCalls_(has("widen") ? 0 : edgeCount) {}

  val initial(PointId /*entry*/) const { return initial_; }
  val widen(PointId /*point*/, const val& old, const val& joined) const { return ScriptLattice::widen(old, joined); }
  val narrow(PointId /*point*/, const val& old, const val& next) const { return ScriptLattice::narrow(old, next); }

  val transfer(EdgeId edge, const val& input) {
    val output = call(transfer_, edge, input);
    if (lastCalls_.empty()) return output;
    // Only widening makes up for a function that is not monotone.
    if (const auto& last = lastCalls_[edge]; last && leq(last->first, input) && !leq(last->second, output))
      throw Error(ErrorKind::Limit, "the transfer function of edges[" + std::to_string(edge) +
                                        "] is not monotone: a larger input did not give a larger result, so no budget "
                                        "of steps would reach a least fixpoint");
    lastCalls_[edge] = {input, output};
    return output;
  }

private:
  val initial_;
  val transfer_;
  std::vector<std::optional<std::pair<val, val>>> lastCalls_; // by edge
};

val solveWithCallbacks(const std::string& request, const val& lattice, const val& initial, const val& transfer) {
  return outcomeOf([&] {
    Setting setting(Json::parse(request));
    ScriptProblem problem(lattice, initial, transfer, setting.graph.edges.edgeCount());
    setting.options.widening &= problem.has("widen");
    const auto solve = [&](const solver::Trace<val>& trace) {
      auto solution = solver::solve(setting.graph, problem, setting.options, setting.budget, trace);
      if (solver::recheck(setting.graph, problem, solution))
        throw Error(ErrorKind::Usage, "the result is no fixpoint: a callback changes its arguments, depends on "
                                      "something else, or breaks the lattice laws (see checkLattice)");
      return solution;
    };
    try {
      return setting.run<val>(solve, [](const val& value) { return value; });
    } catch (const BudgetExhausted& exhausted) {
      throw Error(ErrorKind::Limit, std::string(exhausted.what()) +
                                        ": a callback is not monotone, or the lattice has an "
                                        "endless ascending chain that no widening cuts short");
    }
  });
}

BitSet readSet(const Json& list) {
  BitSet set;
  for (const Json& element : list.elements()) set.insert(indexOf(element));
  return set;
}

val solveGenKill(const std::string& text) {
  return outcomeOf([&] {
    constexpr std::array<std::string_view, 2> confluences = {"may", "must"};
    const Json request = Json::parse(text);
    Setting setting(request);
    dataflow::FactProblem problem{static_cast<dataflow::Confluence>(request["confluence"].choice(confluences)),
                                  readSet(request["initial"])};
    problem.boundaryEntries = request["entries"].elements().size();
    for (const Json& effect : request["effects"].elements())
      problem.effects.push_back({readSet(effect["gen"]), {std::make_shared<BitSet>(readSet(effect["kill"]))}});
    const auto solve = [&](const solver::Trace<dataflow::Facts>& trace) {
      return dataflow::solve(setting.graph, problem, setting.options, setting.budget, trace);
    };
    return setting.run<dataflow::Facts>(
        solve, [](const dataflow::Facts& facts) { return facts ? arrayOf(facts->elements()) : val::null(); });
  });
}

} // namespace

EMSCRIPTEN_BINDINGS(solvers) {
  emscripten::function("solve", solveWithCallbacks);
  emscripten::function("solveGenKill", solveGenKill);
}

} // namespace kildall::bindings
