#pragma once

#include "kildall/analysis/results/checks.hpp"
#include "kildall/analysis/semantics/findings.hpp"

namespace kildall::analysis {

/// The values that explain an alarm, as short sentences.
std::vector<std::string> explain(const Objects& objects, const CheckSite& check, const Alarm& alarm);

} // namespace kildall::analysis
