#pragma once

#include "kildall/solver/options.hpp"

#include <concepts>

namespace kildall::solver {

/// A lattice and transfer functions. Its equations are, for each point p that an entry reaches,
///
///     X(p) = initial(p), if p is an entry,  ⊔  transfer(e, X(q)) for each edge e from q to p.
///
/// It may also have:
///
///     Value widen(PointId, const Value& old, const Value& joined)   `joined` is above `old`
///     Value narrow(PointId, const Value& old, const Value& next)    `next` is below `old`; the default takes `next`
///     Value atWideningPoint(PointId, Value)     coarsens each value before it is stored, widened or narrowed there
///     bool isBottom(const Value&)               promises that transfer keeps bottom, so that it need not be called
///     static constexpr bool hasIncompleteOrder = true     `leq` may say no where the answer is yes
template <typename P>
concept Problem = requires(P& problem, const typename P::Value& value, PointId point, EdgeId edge) {
  { problem.bottom() } -> std::convertible_to<typename P::Value>;
  { problem.initial(point) } -> std::convertible_to<typename P::Value>;
  { problem.transfer(edge, value) } -> std::convertible_to<typename P::Value>;
  { problem.leq(value, value) } -> std::convertible_to<bool>;
  { problem.join(value, value) } -> std::convertible_to<typename P::Value>;
};

template <typename P>
concept Widens = requires(P& problem, const typename P::Value& value) {
  problem.widen(PointId{}, value, value);
};

template <typename P>
concept HasIncompleteOrder = P::hasIncompleteOrder;

template <Problem P>
bool isKnownBottom(P& problem, const typename P::Value& value) {
  if constexpr (requires { problem.isBottom(value); })
    return problem.isBottom(value);
  else
    return false;
}

/// A value that some path brings to a point, with the last step of one such path.
template <typename Value>
struct PathValue {
  Value value;
  EdgeId edge;            ///< `graph::none` for the empty path at an entry
  std::uint32_t previous; ///< an index into the path values of the edge's source
};

template <typename Value>
struct Solution {
  std::vector<Value> values; ///< by point; bottom where no entry reaches
  Statistics statistics;
  /// Mop only, by point: whether the value is exactly the join over all paths.
  std::vector<bool> exact;
  /// Mop only, by point: where it is exact, the values that paths bring, less any that an earlier one covers.
  std::vector<std::vector<PathValue<Value>>> pathValues;

  /// The edges, from an entry on, of a path that brings `pathValues[point][index]`.
  std::vector<EdgeId> path(const graph::Digraph& edges, PointId point, std::uint32_t index) const {
    std::vector<EdgeId> backwards;
    for (const auto* at = &pathValues[point][index]; at->edge != graph::none;
         at = &pathValues[edges.from(at->edge)][at->previous])
      backwards.push_back(at->edge);
    return {backwards.rbegin(), backwards.rend()};
  }
};

} // namespace kildall::solver
