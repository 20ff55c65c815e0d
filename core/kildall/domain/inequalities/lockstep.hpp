#pragma once

#include "kildall/domain/inequalities/system.hpp"

/// The new relations of a join. A quantity that is one constant in one operand and another in the other is a pivot: it
/// tells the operands apart, so each bound that differs between them is a linear function of it. That is a face of the
/// convex hull (Cousot and Halbwachs, POPL 1978), found without computing the hull.
namespace kildall::domain {

/// The values of a variable or a form in the two operands.
struct Movement {
  Form form;
  Span from;
  Span to;
};

/// Adds to `result`, which is above `a` and `b`, a few of the simplest such relations.
void relateMovements(const std::vector<Movement>& movements, const System& a, const System& b, System& result);

} // namespace kildall::domain
