#pragma once

#include "kildall/analysis/analysis.hpp"
#include "kildall/analysis/semantics/objects.hpp"
#include "kildall/memory/cases.hpp"

#include <set>

namespace kildall::analysis {

/// How the unrolling iterator keeps states apart.
struct Partitioning {
  unsigned width = 1;   ///< states kept apart at a point
  unsigned peeling = 0; ///< first iterations of every loop that are run by themselves
  /// A loop whose exit test is decided, or a recursion, is unrolled if that follows no more than this many edges.
  std::uint64_t unrollingSteps = 0;
  unsigned exploration = 0; ///< a loop's states are listed one by one, if there are no more than this many
  unsigned maxParts = 1;    ///< invariants at one loop head, told apart by the splits below
  bool splitsOnGuards = false;
  bool splitsOnPhases = false;
  bool splitsOnGoals = false;
  bool splitsOnValues = false;
  bool splitsInExpressions =
      false; ///< on wrap-around, on small remainders, on the signs of factors and on comparisons used as values
};

/// One analysis of a program.
struct Settings {
  enum class Observing : std::uint8_t {
    Nothing,
    AllPoints,
    LoopHeads, ///< every state, apart for each calling context, as a certificate needs them
  };
  using Trace = std::function<void(ir::FunctionId, const solver::Step<State>&)>;

  domain::ContextPointer context = std::make_shared<domain::Context>();
  domain::Domain top; ///< made with `context`
  ir::FunctionId entry = 0;
  CheckSet checks = CheckSet().set();
  solver::Options solver;
  /// With it, the unrolling iterator runs in place of the solver, and the domain is helped by the ranges of
  /// subexpressions. Without it, the domain runs exactly as it is.
  std::optional<Partitioning> partitioning;
  std::optional<domain::Thresholds> thresholds;           ///< the loop's own if not given
  bool keepsDifferences = false;                          ///< widening also keeps the stable bounds of x - y and x + y
  bool mergesCalls = false;                               ///< all calls of a function are analysed as one
  std::vector<const memory::MemoryDomain*> memoryDomains; ///< as in `memory::Precision`
  bool keepsWitnesses = false;
  /// The nodes of lists and trees are named by what points to them, and states are kept apart by their shapes.
  bool followsShapes = false;
  /// With any, the states that are kept apart are those in different cases.
  memory::Selectors selectors;
  /// By variable or object, whether it may take part in relations; empty if all may.
  std::vector<bool> pack;
  /// By the site of an edge, whether it bears on the checks that are open; empty if all do. A loop without such an edge
  /// is neither unrolled nor partitioned.
  std::vector<bool> slice;
  /// Where an access must be shown to stay in its member array. If not given, one that is seen to leave it is an alarm.
  std::optional<std::set<ir::SiteId>> memberChecks;
  bool recordsAccesses = false;
  /// An object that `realloc` moves is known by the site that first made it, so that a growing array stays one object.
  bool reallocationKeepsName = false;
  /// By function, what its calls touched in an earlier analysis. One that is listed sees no other numbers.
  std::map<ir::FunctionId, Footprint> frames;
  /// Products of two variables that get a variable of their own.
  domain::Dims multiplied;
  Observing observing = Observing::Nothing;
  Trace trace;
};

} // namespace kildall::analysis
