#pragma once

#include "helpers/oracles/trial.hpp"
#include "kildall/analysis/analysis.hpp"

namespace kildall::testing {

/// `analysis::analyse` from the sample's entry. Nothing if it runs out of steps, and so claims nothing.
inline std::optional<analysis::Result> analyseSample(Trial& trial, const ir::Program& visible,
                                                     analysis::Options options) {
  constexpr std::uint64_t stagesAfforded = 4;
  options.entry = trial.sample.entry;
  options.describesPassedChecks = false;
  trial.setting = options.domain + " at " +
                  std::string(analysis::effortNames[static_cast<std::size_t>(options.effort)]) + " effort";
  Budget budget(stagesAfforded * trial.stepsOfAnalysis);
  analysis::Result result = analysis::analyse(visible, options, budget);
  ++trial.tally["analyses"];
  for (const analysis::Check& check : result.checks)
    for (const std::string& detail : check.details)
      if (detail.find("its member array") != std::string::npos) trial.hasAlarmOnMemberArray = true;
  if (!result.stoppedBy) return result;
  ++trial.tally["analyses unfinished"];
  return std::nullopt;
}

} // namespace kildall::testing
