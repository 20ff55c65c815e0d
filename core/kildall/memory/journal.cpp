#include "kildall/memory/journal.hpp"

#include <map>
#include <utility>

namespace kildall::memory {

bool include(Footprint& footprint, const Footprint& more) {
  std::map<ObjectId, std::uint8_t> kinds;
  for (const Use& use : footprint) kinds[use.object] = use.kinds;
  bool hasGrown = false;
  for (const Use& use : more) {
    hasGrown = hasGrown || (use.kinds & ~kinds[use.object]) != 0;
    kinds[use.object] |= use.kinds;
  }
  footprint.clear();
  for (const auto& [object, each] : kinds) footprint.push_back({object, each});
  return hasGrown;
}

Journal::Scope::Scope(Journal& journal)
    : journal_(journal), outerStart_(std::exchange(journal.start_, journal.uses_.size())) {}

Journal::Scope::~Scope() {
  for (; journal_.uses_.size() > journal_.start_; journal_.uses_.pop_back(), journal_.displaced_.pop_back())
    journal_.places_[journal_.uses_.back().object] = journal_.displaced_.back();
  journal_.start_ = outerStart_;
}

void Journal::add(ObjectId object, unsigned kinds) {
  if (object >= places_.size()) places_.resize(object + 1);
  uses_.push_back({object, static_cast<std::uint8_t>(kinds)});
  displaced_.push_back(std::exchange(places_[object], static_cast<std::uint32_t>(uses_.size())));
}

void Journal::replay(const Footprint& footprint) {
  for (const Use& use : footprint) note(use.object, use.kinds);
}

Footprint Journal::footprint() const { return {uses_.begin() + static_cast<std::ptrdiff_t>(start_), uses_.end()}; }

} // namespace kildall::memory
