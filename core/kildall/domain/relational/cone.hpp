#pragma once

#include "kildall/domain/relational/matrix.hpp"

namespace kildall::domain {

/// One of the two descriptions of a polyhedral cone. As generators, it is all sums of multiples of `lines` and of
/// positive multiples of `rays`. As constraints, `lines` are equalities and `rays` inequalities (row · x ≥ 0).
/// Each is the other's dual, so one algorithm adds constraints and adds generators.
struct ConeSide {
  /// A polyhedron with more rays or inequalities than this is too large.
  static constexpr std::size_t maxRays = 256;

  Matrix lines;
  Matrix rays;
};

/// Adds the rows `added` to `source`, and updates `dual`, which must be minimal, by Chernikova's algorithm with
/// Le Verge's adjacency test (1992). Both come out minimal. Throws `TooLarge`, after which neither is of use.
/// Returns whether anything changed.
bool extend(ConeSide& source, ConeSide& dual, const ConeSide& added, Context& context);

/// Whether every generator satisfies the constraint.
bool satisfies(const ConeSide& generators, const Row& constraint, bool isEquality);

} // namespace kildall::domain
