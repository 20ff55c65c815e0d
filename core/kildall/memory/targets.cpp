#include "kildall/memory/targets.hpp"

#include <algorithm>
#include <iterator>

namespace kildall::memory {

Targets::Targets(std::vector<ObjectId> objects, std::uint8_t flags)
    : objects_(objects.empty() ? nullptr : std::make_shared<const std::vector<ObjectId>>(std::move(objects))),
      flags_(flags) {}

Targets Targets::of(ObjectId object, bool isUnique) {
  Targets targets({object}, 0);
  targets.isUnique_ = isUnique;
  return targets;
}

bool Targets::contains(ObjectId object) const {
  return objects_ && std::binary_search(objects_->begin(), objects_->end(), object);
}

Targets Targets::withFlags(unsigned flags) const {
  Targets result = *this;
  result.flags_ = static_cast<std::uint8_t>(flags);
  return result;
}

bool Targets::leq(const Targets& other) const {
  if ((flags_ & ~other.flags_) != 0) return false;
  return !objects_ || objects_ == other.objects_ ||
         (other.objects_ &&
          std::includes(other.objects_->begin(), other.objects_->end(), objects_->begin(), objects_->end()));
}

Targets Targets::join(const Targets& other) const {
  const auto flags = static_cast<std::uint8_t>(flags_ | other.flags_);
  if (other.withFlags(0).leq(*this)) return withFlags(flags);
  if (!objects_) return other.withFlags(flags);
  std::vector<ObjectId> all;
  std::set_union(objects_->begin(), objects_->end(), other.objects_->begin(), other.objects_->end(),
                 std::back_inserter(all));
  return {std::move(all), flags};
}

Targets Targets::meet(const Targets& other) const {
  std::vector<ObjectId> both;
  for (const ObjectId object : objects())
    if (other.contains(object)) both.push_back(object);
  return {std::move(both), static_cast<std::uint8_t>(flags_ & other.flags_)};
}

bool Targets::sharesObjectWith(const Targets& other) const {
  return objects_ &&
         std::any_of(objects_->begin(), objects_->end(), [&](ObjectId object) { return other.contains(object); });
}

Targets Targets::replaced(const Targets& gone, const Targets& replacement) const {
  if (!sharesObjectWith(gone)) return *this;
  std::vector<ObjectId> rest = *objects_;
  std::erase_if(rest, [&](ObjectId object) { return gone.contains(object); });
  return Targets(std::move(rest), flags_).join(replacement);
}

} // namespace kildall::memory
