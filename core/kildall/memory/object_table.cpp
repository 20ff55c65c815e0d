#include "kildall/memory/object_table.hpp"

namespace kildall::memory {

ObjectId ObjectTable::add(Entry entry) {
  entries_.push_back(entry);
  return static_cast<ObjectId>(entries_.size() - 1);
}

const Targets& ObjectTable::only(ObjectId object) const {
  if (object >= only_.size()) only_.resize(object + 1);
  if (only_[object].isEmpty()) only_[object] = Targets::of(object, !isSummary(object));
  return only_[object];
}

domain::Dim ObjectTable::ghostOf(ObjectId object, const Fact& fact) const {
  std::vector<Fact>& known = ghosts_[object];
  for (const Fact& each : known)
    if (each.isLike(fact)) return each.ghost;
  known.push_back({fact.domain, fact.type, fact.offset, fact.stride, {}, nextGhost_});
  return nextGhost_++;
}

} // namespace kildall::memory
