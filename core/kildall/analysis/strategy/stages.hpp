#pragma once

#include "kildall/analysis/semantics/settings.hpp"

namespace kildall::analysis {

/// One of the analyses that `auto` tries.
struct Stage {
  enum class Numbers : std::uint8_t { Ranges, Inequalities, Octagons, Polyhedra };

  std::string name;
  Numbers numbers;
  Partitioning partitioning;
  std::uint64_t steps;            ///< its budget at normal effort
  unsigned delay = 1;             ///< a stage that can afford more also keeps differences of variables when it widens
  Effort effort = Effort::Normal; ///< the least at which it is tried
  bool tracksProducts = false;
  bool followsMemory = false; ///< with the memory domains
  bool keepsCases = false;    ///< apart by selectors
  bool followsShapes = false; ///< it is tried only on a program that has linked nodes
};

/// What some checks depend on.
enum class SliceKind : std::uint8_t {
  Scalar, ///< small, and without arrays or pointers: its checks turn on the invariants of its loops
  Small,  ///< all of its variables can be related at once
  Large,
};

inline constexpr std::size_t maxEdgesOfSmallSlice = 200;

/// The cheapest first. The first has no budget, and nothing in it can be switched off but thresholds and congruences.
std::vector<Stage> stagesFor(const Options& options, SliceKind kind);

/// What to try when a stage that unrolls has run out of steps.
Stage unrollingLess(Stage stage);

/// The stage, with its domain made and its budgets scaled to the effort. Only the variables of a `pack` are related.
Settings settingsOf(const Stage& stage, const Options& options, ir::FunctionId entry, std::vector<bool> pack = {});

/// Those that are not switched off and that are of use beside the numeric domain.
std::vector<const memory::MemoryDomain*> memoryDomainsFor(const Options& options, const domain::Domain& top);

/// The budget at the chosen effort, from the one at normal effort.
std::uint64_t scaled(std::uint64_t steps, Effort effort);

inline bool uses(const Options& options, Technique technique) {
  return !options.disabled[static_cast<std::size_t>(technique)];
}

} // namespace kildall::analysis
