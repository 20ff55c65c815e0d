#include "kildall/memory/memory_domain.hpp"

namespace kildall::memory {

bool Span::mayOverlap(const Positions& others, std::int64_t otherSize) const {
  const Bound longest = std::min(size.value.number.high(), Bound(Integer(Positions::maxOffset)));
  return longest > 0 && others.first < limit &&
         overlapOf(positions, longest.value().toInt64(), others, otherSize) != Overlap::None;
}

bool Facts::holds(const Term& bytes) const {
  const Object& held = object();
  if (entails(lessEqual(bytes, held.size.low().value()))) return true;
  if (!held.hasSizeVariable || held.size.constant()) return false;
  domain::Domain ifLive = state_.numbers;
  ifLive.confine(id_, held.size);
  return ifLive.entails(lessEqual(bytes, Term::variable(id_)));
}

Term Facts::size() const { return object().hasSizeVariable ? Term::variable(id_) : Term(object().size); }

std::vector<Fact> Facts::of(const MemoryDomain& domain) const {
  std::vector<Fact> own;
  for (const Fact& fact : object().facts)
    if (fact.domain == &domain) own.push_back(fact);
  return own;
}

std::optional<Fact> Facts::follow(Fact fact) {
  if (const Fact* found = object().find(fact)) return *found;
  if (!mayStart_ || state_.table().isSummary(id_) || of(*fact.domain).size() >= fact.domain->capacity())
    return std::nullopt;
  return state_.start(id_, std::move(fact));
}

Term Facts::numberOf(const Fact& fact) const {
  return state_.table().isSummary(id_) ? Term(state_.numbers.rangeOf(fact.ghost)) : Term::variable(fact.ghost);
}

void Facts::update(const Fact& fact) {
  for (Fact& each : state_.editObject(id_).facts)
    if (each.isLike(fact)) each.value = fact.value;
}

void Facts::drop(const Fact& fact) {
  fact.domain->settle(*this, fact);
  state_.numbers.forget(fact.ghost);
  std::erase_if(state_.editObject(id_).facts, [&](const Fact& each) { return each.isLike(fact); });
}

void Facts::dropAll() {
  for (const Fact& fact : std::vector(object().facts)) drop(fact);
}

} // namespace kildall::memory
