#pragma once

#include "kildall/graph/digraph.hpp"

#include <array>
#include <functional>
#include <string_view>

namespace kildall::solver {

using graph::EdgeId;
using graph::PointId;

enum class Kind : std::uint8_t {
  Wto,        ///< stabilises and narrows each loop, innermost first, before it goes on
  Worklist,   ///< visits the points whose inputs changed
  RoundRobin, ///< sweeps over the points, using each new value at once
  Kleene,     ///< computes a whole round from the values of the round before
  Mop,        ///< the join over all paths
};
inline constexpr std::array<std::string_view, 5> kindNames = {"wto", "worklist", "round-robin", "kleene", "mop"};

enum class WorklistOrder : std::uint8_t { ReversePostorder, Fifo, Lifo };
inline constexpr std::array<std::string_view, 3> worklistOrderNames = {"rpo", "fifo", "lifo"};

struct Options {
  Kind kind = Kind::Wto;
  WorklistOrder order = WorklistOrder::ReversePostorder;
  bool widening = true;
  unsigned delay = 1;     ///< plain joins at a widening point, after its first value, before widening starts
  unsigned narrowing = 2; ///< descending passes
  /// Wto solves an inner loop afresh in each pass of the loop around it. That is precise, but exponential in the
  /// nesting, so a loop with more levels than this (itself included) keeps its value and is not narrowed.
  unsigned restartHeight = 5;
  unsigned mopValues = 1024; ///< at one point; past this, the point and all that it leads to are solved by Wto
};

struct Statistics {
  std::uint64_t steps = 0;     ///< evaluations of a point's equation; for Mop, of a value along an edge
  std::uint64_t transfers = 0; ///< calls of the transfer function
  std::uint64_t widenings = 0;
  std::uint64_t narrowings = 0;
};

/// What a step did to the value of its point.
enum class Action : std::uint8_t {
  Update, ///< took the value of its one incoming edge, or its first value
  Join,   ///< took the join of several values
  Widen,
  Narrow,
  Stable,  ///< nothing changed
  Restart, ///< went back to bottom, since the loop that it is in starts afresh
};
inline constexpr std::array<std::string_view, 6> actionNames = {"update", "join",   "widen",
                                                                "narrow", "stable", "restart"};

/// One step of a solver. Its references last only for the call of the trace hook.
template <typename Value>
struct Step {
  PointId point;
  Action action;
  const Value& before;
  const Value& after;
  std::span<const PointId> worklist; ///< the points that wait, next first; at most `maxTracedWorklist`
};
constexpr std::size_t maxTracedWorklist = 32;

template <typename Value>
using Trace = std::function<void(const Step<Value>&)>;

} // namespace kildall::solver
