#include "kildall/memory/object.hpp"

namespace kildall::memory {

const Fact* Object::find(const Fact& like) const {
  for (const Fact& fact : facts)
    if (fact.isLike(like)) return &fact;
  return nullptr;
}

void Object::replaceTargets(const Targets& gone, const Targets& replacement) {
  contents.replaceTargets(gone, replacement);
  for (Fact& fact : facts) fact.value.targets = fact.value.targets.replaced(gone, replacement);
}

bool Object::leq(const Object& other) const {
  const auto isCovered = [&](const Fact& theirs) { return !find(theirs) || find(theirs)->value.leq(theirs.value); };
  return size.leq(other.size) && mayBeLive <= other.mayBeLive && mayBeFreed <= other.mayBeFreed &&
         (!mayBeLive || (links <= other.links && contents.leq(other.contents) &&
                         std::all_of(other.facts.begin(), other.facts.end(), isCovered)));
}

std::uint64_t Object::join(const Object& other, const domain::Thresholds* thresholds) {
  std::uint64_t work = 0;
  if (!mayBeLive) {
    contents = other.contents;
    facts = other.facts;
    hasSizeVariable = other.hasSizeVariable;
    links = other.links;
  } else if (other.mayBeLive) {
    work = contents.join(other.contents, thresholds);
    hasSizeVariable = hasSizeVariable && other.hasSizeVariable;
    links = std::max(links, other.links);
    std::erase_if(facts, [&](const Fact& fact) { return !other.find(fact); });
    for (Fact& fact : facts) {
      const Value& theirs = other.find(fact)->value;
      fact.value = thresholds && !fact.value.isBottom() ? fact.value.widen(theirs, *thresholds, fact.type)
                                                        : fact.value.join(theirs);
    }
  }
  size = thresholds ? size.widen(size.join(other.size), *thresholds) : size.join(other.size);
  mayBeLive = mayBeLive || other.mayBeLive;
  mayBeFreed = mayBeFreed || other.mayBeFreed;
  return work;
}

} // namespace kildall::memory
