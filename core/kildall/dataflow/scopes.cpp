#include "kildall/dataflow/scopes.hpp"

#include <algorithm>
#include <limits>

namespace kildall::dataflow {

Scopes::Scopes(const Accesses& accesses) : accesses_(accesses) {
  const ir::Function& function = accesses.function;
  const Place end = function.statements.empty() ? function.place : function.statements.back().place;
  const bool hasBlocks = !accesses.program.pointerType.isUnbounded();
  for (Slot slot = 0; slot < accesses.slotCount(); ++slot) {
    const ir::Variable& variable = accesses.variable(slot);
    const bool isLocal = variable.owner || (function.place < variable.place && variable.place <= end);
    extents_.push_back({isLocal && hasBlocks ? variable.place : Place{},
                        variable.lastLine != 0 ? variable.lastLine : std::numeric_limits<std::uint32_t>::max()});
    labels_.emplace_back(accesses.name(slot));
    byName_[accesses.name(slot)].push_back(slot);
  }
  byName_.erase("");
  for (const auto& named : byName_)
    for (const Slot slot : named.second)
      if (std::any_of(named.second.begin(), named.second.end(), [&](Slot other) { return mayHide(slot, other); }))
        labels_[slot] += "#" + std::to_string(extents_[slot].start.line);
}

bool Scopes::mayHide(Slot inner, Slot outer) const {
  return extents_[outer].start < extents_[inner].start && extents_[outer].mayCover(extents_[inner].start);
}

bool Scopes::isVisible(Slot slot, Place place) const {
  const auto named = byName_.find(accesses_.name(slot));
  if (named == byName_.end() || place < extents_[slot].start || place.line >= extents_[slot].lastLine) return false;
  return std::none_of(named->second.begin(), named->second.end(), [&](Slot other) {
    return other != slot && extents_[slot].start <= extents_[other].start && extents_[other].mayCover(place);
  });
}

std::vector<Slot> Scopes::namesakesElsewhere(Slot slot) const {
  std::vector<Slot> found;
  if (const auto named = byName_.find(accesses_.name(slot)); named != byName_.end())
    for (const Slot other : named->second)
      if (!extents_[other].mayCover(extents_[slot].start) && !extents_[slot].mayCover(extents_[other].start))
        found.push_back(other);
  return found;
}

} // namespace kildall::dataflow
