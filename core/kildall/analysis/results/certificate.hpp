#pragma once

#include "kildall/analysis/results/verdicts.hpp"

namespace kildall::analysis {

/// Where the invariants of a certificate come from.
struct Evidence {
  /// Of analyses that observed loop heads. Each gives an inductive invariant.
  std::vector<std::pair<Outcome, domain::Dims>> outcomes; ///< with the variables whose products it tracked
  /// Of backward analyses that proved checks: their layers, forward and backward in turn, by point of the entry
  /// function.
  std::vector<std::vector<std::vector<domain::Domain>>> alternations;
};

/// The verification conditions of a program of integer variables, in SMT-LIB 2: the invariants hold on entry to each
/// loop, each iteration keeps them, and they imply every check that is not open. Each `check-sat` must answer `unsat`.
/// Throws an input error, with its place, for what has no encoding: pointers, arrays, floats and recursion.
std::string writeCertificate(ProgramFacts& facts, ir::FunctionId entry, CheckSet kinds, Verdicts& verdicts,
                             const Evidence& evidence);

} // namespace kildall::analysis
