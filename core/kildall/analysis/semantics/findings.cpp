#include "kildall/analysis/semantics/findings.hpp"

namespace kildall::analysis {

void Findings::observe(std::uint64_t key, const State& state, std::size_t width) {
  if (state.isBottom()) return;
  if (!states.find(key))
    states.set(key, {state});
  else if (width == 0)
    states.edit(key).push_back(state);
  else
    addCase(states.edit(key), state, width);
}

void Findings::add(const Findings& other, std::size_t width) {
  other.alarms.forEach([&](std::uint64_t key, const std::shared_ptr<const Alarm>& alarm) {
    if (!alarms.find(key)) alarms.set(key, alarm);
  });
  other.states.forEach([&](std::uint64_t key, const States& theirs) {
    for (const State& state : theirs) observe(key, state, width);
  });
  other.paths.forEach([&](std::uint64_t key, const Paths& theirs) {
    if (!paths.find(key))
      paths.set(key, theirs);
    else if (!theirs.isExact)
      paths.edit(key).isExact = false;
  });
  other.calls.forEach([&](std::uint64_t key, const AssumedCall& call) {
    if (calls.find(key))
      calls.edit(key).input.join(call.input);
    else
      calls.set(key, call);
  });
  other.aliases.forEach([&](std::uint64_t key, std::uint8_t outcomes) {
    const std::uint8_t* mine = aliases.find(key);
    aliases.set(key, static_cast<std::uint8_t>(outcomes | (mine ? *mine : 0)));
  });
}

} // namespace kildall::analysis
