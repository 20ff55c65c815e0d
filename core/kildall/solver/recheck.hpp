#pragma once

#include "kildall/graph/weak_order.hpp"
#include "kildall/solver/problem.hpp"

#include <optional>

namespace kildall::solver {

/// An equation that a solution does not satisfy.
struct Violation {
  PointId point;
  EdgeId edge; ///< whose result the point's value does not cover; `graph::none` for the initial value
};

namespace detail {

template <Problem P>
class Recheck {
public:
  using Value = typename P::Value;

  Recheck(const graph::FlowGraph& graph, P& problem, const Solution<Value>& solution)
      : graph_(graph), problem_(problem), solution_(solution) {}

  std::optional<Violation> run() {
    for (const PointId entry : graph_.entries)
      if (!holds(entry, problem_.initial(entry))) return Violation{entry, graph::none};
    for (const auto& element : graph_.order)
      for (const EdgeId edge : graph_.edges.outgoing(element.point)) {
        const PointId target = graph_.edges.to(edge);
        if (!allResults(edge, [&](const Value& result) { return holds(target, result); }))
          return Violation{target, edge};
      }
    return std::nullopt;
  }

private:
  bool isExact(PointId point) const { return !solution_.exact.empty() && solution_.exact[point]; }

  template <typename Test>
  bool allResults(EdgeId edge, Test test) {
    const PointId source = graph_.edges.from(edge);
    const auto passes = [&](const Value& value) {
      return isKnownBottom(problem_, value) || test(problem_.transfer(edge, value));
    };
    if (!isExact(source)) return passes(solution_.values[source]);
    for (const auto& path : solution_.pathValues[source])
      if (!passes(path.value)) return false;
    return true;
  }

  bool holds(PointId point, const Value& arrival) {
    const Value& value = solution_.values[point];
    if (isExact(point) && !isOnSomePath(point, arrival)) return false;
    if (problem_.leq(arrival, value)) return true;
    // An incomplete order may fail to see that a join is above its operands, so the join is made again.
    return HasIncompleteOrder<P> && (isExact(point) || problem_.leq(joinOfArrivals(point), value));
  }

  bool isOnSomePath(PointId point, const Value& arrival) {
    const auto& paths = solution_.pathValues[point];
    if (isKnownBottom(problem_, arrival)) return true;
    // Values arrive in the order in which they were found, so the search goes on from the last match.
    for (std::size_t tried = 0; tried < paths.size(); ++tried)
      if (problem_.leq(arrival, paths[cursor_++ % paths.size()].value)) return true;
    return problem_.leq(arrival, problem_.bottom());
  }

  Value joinOfArrivals(PointId point) {
    const auto add = [&](std::optional<Value>& sum, const Value& more) {
      if (!isKnownBottom(problem_, more)) sum = sum ? Value(problem_.join(*sum, more)) : more;
      return true;
    };
    std::optional<Value> all;
    for (const PointId entry : graph_.entries)
      if (entry == point) all = problem_.initial(point);
    for (const EdgeId edge : graph_.edges.incoming(point)) {
      std::optional<Value> along;
      allResults(edge, [&](const Value& result) { return add(along, result); });
      if (along) add(all, *along);
    }
    return all ? *all : Value(problem_.bottom());
  }

  const graph::FlowGraph& graph_;
  P& problem_;
  const Solution<Value>& solution_;
  std::size_t cursor_ = 0;
};

} // namespace detail

/// Confirms that the solution is a post-fixpoint, in one pass that shares nothing with the solvers. Where a Mop
/// solution is exact, each path value is followed on its own.
template <Problem P>
std::optional<Violation> recheck(const graph::FlowGraph& graph, P& problem,
                                 const Solution<typename P::Value>& solution) {
  return detail::Recheck<P>(graph, problem, solution).run();
}

} // namespace kildall::solver
