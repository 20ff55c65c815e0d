#include "kildall/analysis/iteration/widening.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Linear;

namespace {

/// Adding constraints to a widened value could keep it from ever being stable, so that is done only this often.
constexpr unsigned maxGuidedWidenings = 12;
/// A domain that a user wrote may have a widening that does not end.
constexpr unsigned maxWidenings = 1000;
constexpr std::size_t maxPairedVariables = 8;

std::vector<Linear> templatesOf(const Procedure& procedure, const LoopHints& hints, const State& state) {
  std::vector<Linear> templates;
  for (const Linear& form : hints.templates) {
    const domain::Dims dims = form.dims();
    const auto isOutsidePack = [&](domain::Dim dim) {
      return !procedure.settings.pack.empty() && !procedure.settings.pack[dim];
    };
    if (std::find_first_of(dims.begin(), dims.end(), hints.variables.begin(), hints.variables.end()) != dims.end() &&
        std::none_of(dims.begin(), dims.end(), isOutsidePack))
      templates.push_back(form);
  }
  if (!procedure.settings.keepsDifferences) return templates;
  domain::Dims variables = hints.variables;
  std::erase_if(variables, [&](domain::Dim dim) {
    return procedure.facts.program.variables[dim].isTemporary || state.numbers.rangeOf(dim).constant();
  });
  variables.resize(std::min(variables.size(), maxPairedVariables));
  for (std::size_t i = 0; i < variables.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      for (const int sign : {-1, 1})
        templates.push_back(Linear::variable(variables[j]).plus(Linear::variable(variables[i]), sign));
  return templates;
}

} // namespace

State widenAt(const Procedure& procedure, std::uint32_t position, const State& old, const State& next, unsigned count) {
  const LoopHints& hints = procedure.facts.hintsOf(
      position, procedure.settings.top.traits().isRelational ? HintLevel::Everything : HintLevel::Thresholds);
  const std::optional<domain::Thresholds>& given = procedure.settings.thresholds;
  State widened = old;
  widened.widen(next, given ? *given : hints.thresholds);
  if (count > maxWidenings + (given ? given->size() : 0)) widened.numbers = procedure.settings.top;
  if (given || !procedure.settings.top.traits().isRelational || count > maxGuidedWidenings) return widened;
  // Widening up to a set of constraints (Halbwachs, Proy and Roumanoff, 1997).
  for (const Linear& form : templatesOf(procedure, hints, next)) {
    const Term term = form.toTerm();
    const Interval now = next.numbers.bounds(term).interval();
    if (now.isTop()) continue;
    const Interval kept = old.numbers.bounds(term).interval().widen(now, {-1, 0, 1});
    if (kept.isTop() || widened.numbers.bounds(term).isWithin(kept)) continue;
    domain::Constraints constraints;
    constrainToRange(term, kept, constraints);
    widened.numbers.assume(constraints);
  }
  return widened;
}

} // namespace kildall::analysis
