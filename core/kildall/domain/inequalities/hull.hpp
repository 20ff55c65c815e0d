#pragma once

#include "kildall/domain/inequalities/system.hpp"

/// The order, join, meet and widening of systems. Each looks only at what its operands do not share. A bound in a
/// join or widening is always one that `System::maximum` confirms of the operands, so the order sees that it is above.
namespace kildall::domain {

bool isBelow(const System& lower, const System& upper);
System joined(const System& a, const System& b);
System met(const System& a, const System& b);
/// `round` counts the widenings that led to `old`. Only the first few take up new forms or tighten the box by the
/// facts: either could go on for ever.
System widened(const System& old, const System& next, const Thresholds& thresholds, unsigned round);

} // namespace kildall::domain
