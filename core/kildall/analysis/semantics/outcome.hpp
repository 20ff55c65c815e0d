#pragma once

#include "kildall/analysis/semantics/findings.hpp"
#include "kildall/solver/options.hpp"

#include <set>

namespace kildall::analysis {

/// How often an analysis took each of its less common ways, so that tests can tell that they reach them.
struct Usage {
  std::uint64_t reusedSummaries = 0;
  std::uint64_t agedObjects = 0;
  std::uint64_t splits = 0; ///< of an edge into cases
  std::uint64_t testsOutsidePack = 0;
  std::uint64_t recursions = 0; ///< solved as fixpoints
};

/// A check that ends the runs which fail it.
struct Fault {
  ir::SiteId site;
  ir::CheckKind kind;
  ir::FunctionId function;
  const ir::Edge* edge;
};

/// All that one analysis of a program found.
struct Outcome {
  Findings findings;
  std::vector<bool> isReached;                           ///< by the site of an edge: false only if no run starts on it
  std::set<std::pair<ir::SiteId, ir::FunctionId>> calls; ///< by the site of the call's edge
  std::set<ir::FunctionId> unknownFunctions;             ///< called, with neither a body nor a model
  std::map<ir::SiteId, Fault> stops; ///< by the site of an edge: what ended all the runs of some state on it
  /// The objects that an address of unknown origin (`Targets::Number`) may lead to.
  Targets exposed;
  /// Under `Observing::LoopHeads`, the number of each calling context, by its caller's number and the call's site.
  /// The entry function's is 0.
  std::map<std::pair<std::uint32_t, ir::SiteId>, std::uint32_t> contexts;
  solver::Statistics statistics;
  Usage usage;
  std::set<ir::SiteId> memberAlarms;       ///< the bounds checks at which runs that leave a member array were dropped
  std::map<ir::SiteId, Location> accesses; ///< where each access may go, if that was asked for
  std::map<ir::FunctionId, Footprint>
      footprints; ///< likewise of the functions that are costly to analyse, over all calls
};

} // namespace kildall::analysis
