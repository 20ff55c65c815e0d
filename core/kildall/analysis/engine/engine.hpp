#pragma once

#include "kildall/analysis/engine/findings.hpp"
#include "kildall/analysis/engine/program_facts.hpp"
#include "kildall/analysis/engine/settings.hpp"

#include <set>

namespace kildall::analysis {

/// Calls may nest this deep in an analysis, which follows them on its own stack.
inline constexpr std::size_t maxCallDepth = 256;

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
};

/// A flow- and context-sensitive analysis of the program from its entry function. Throws `BudgetExhausted`.
Outcome runEngine(ProgramFacts& facts, const Settings& settings, Budget& budget);
/// The same, if that takes a number of steps in proportion to the program. Otherwise `settings` are changed to merge
/// all the calls of each function, which takes polynomial time.
Outcome runEngineOrCoarsen(ProgramFacts& facts, Settings& settings, Budget& budget);

} // namespace kildall::analysis
