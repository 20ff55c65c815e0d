#pragma once

#include "kildall/domain/inequalities/system.hpp"

/// What changes or removes a variable of a system. Its old value is eliminated through an equality if it is in one,
/// and otherwise by Fourier and Motzkin's method, of whose results only the simplest are kept.
namespace kildall::domain {

void eliminate(System& system, Dim dim);
/// `dim` becomes `value.form` plus a member of `value.span`, which is known to lie in `range`. No fact mentions
/// `spare`.
void assignLinear(System& system, Dim dim, const Fact& value, const Range& range, Dim spare);
/// `to` takes over the range and the facts of `from`.
void moveVariable(System& system, Dim from, Dim to);

} // namespace kildall::domain
