#pragma once

#include "kildall/analysis/semantics/objects.hpp"
#include "kildall/domain/linear.hpp"
#include "kildall/graph/weak_order.hpp"

namespace kildall::analysis {

/// A way to cut the states in parts: constraints of which every state satisfies one.
using Split = domain::Constraints;

/// How much of the hints is wanted. Each level includes those before it.
enum class HintLevel : std::uint8_t { Thresholds, Guards, Everything };

/// Guesses, read off a loop's text, at the shape of its invariant. A wrong guess costs time, never soundness.
struct LoopHints {
  domain::Thresholds thresholds;
  /// Linear forms that the program compares with zero. Widening keeps each within -1, 0 or 1 for as long as it can.
  std::vector<domain::Linear> templates;
  domain::Dims variables;    ///< the integer variables that the loop mentions
  domain::Dims assigned;     ///< those of them that it sets
  std::vector<Split> guards; ///< the loop's exit tests
  std::vector<Split> phases; ///< its other tests
  std::vector<Split> goals;  ///< the tests and assertions after and around it
  bool hasSideEntries = false;
  HintLevel level = HintLevel::Thresholds;
};

/// The expression over mathematical integers, as if nothing wrapped; absent if it reads memory or floats.
domain::Term idealTerm(const ir::Expression& expression);

/// The constants that the function compares with, and their neighbours.
domain::Thresholds thresholdsOf(const ir::Function& function);

/// For the loop whose head is at `position` of the graph's order.
LoopHints hintsFor(const ir::Program& program, const ir::Function& function, const graph::FlowGraph& graph,
                   std::uint32_t position, HintLevel level);

} // namespace kildall::analysis
