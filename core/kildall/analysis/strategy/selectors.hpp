#pragma once

#include "kildall/analysis/strategy/slices.hpp"
#include "kildall/memory/cases.hpp"

namespace kildall::analysis {

/// The variables and cells of a slice that look like a status or a state: they are set to constants, or passed on, and
/// then tested. A pointer that `realloc` gets or gives is one too.
memory::Selectors selectorsOf(const Slice& slice, const Dependences& dependences, const Objects& objects);

} // namespace kildall::analysis
