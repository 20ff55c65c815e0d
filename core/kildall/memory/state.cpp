// The accessors of a state. Its lattice is in lattice.cpp.
#include "kildall/memory/state.hpp"

#include "kildall/memory/memory_domain.hpp"

namespace kildall::memory {
namespace {

const Scalar absentScalar;

template <typename T>
void copyEntry(PersistentMap<T>& mine, const PersistentMap<T>& theirs, ObjectId id) {
  if (const T* value = theirs.find(id); !value)
    mine.erase(id);
  else if (value != mine.find(id))
    mine.set(id, *value);
}

} // namespace

const Scalar& State::scalar(ObjectId variable) const {
  table_->journal.note(variable, Use::Read);
  const Scalar* found = scalars_.find(variable);
  return found ? *found : absentScalar;
}

void State::setScalar(ObjectId variable, Scalar scalar) {
  table_->journal.note(variable, Use::Written);
  const Scalar* old = scalars_.find(variable);
  if (old && old->hasWitness && !scalar.hasWitness) numbers.forget(ObjectTable::witnessOf(variable));
  if (!old || !old->leq(scalar) || !scalar.leq(*old)) scalars_.set(variable, std::move(scalar));
}

Value State::valueOf(ObjectId scalarVariable) const {
  const Scalar& rest = scalar(scalarVariable);
  if (table_->typeOf(scalarVariable).isFloat()) return {Range(0), rest.targets, rest.real, rest.unsetBits};
  return {numbers.rangeOf(scalarVariable), rest.targets, {}, rest.unsetBits, rest.window};
}

const Object* State::object(ObjectId id) const {
  table_->journal.note(id, Use::Read);
  const Object* found = objects_.find(id);
  return found ? found : table_->initial(id);
}

Object& State::editObject(ObjectId id) {
  table_->journal.note(id, Use::Written);
  if (!objects_.find(id)) objects_.set(id, *table_->initial(id));
  return objects_.edit(id);
}

void State::setObject(ObjectId id, Object object) {
  erase(id);
  objects_.set(id, std::move(object));
}

Fact State::start(ObjectId id, Fact fact) {
  if (!objects_.find(id)) objects_.set(id, *table_->initial(id));
  Object& object = objects_.edit(id);
  fact.ghost = table_->ghostOf(id, fact);
  fact.value = {};
  numbers.assignRange(fact.ghost, fact.domain->implied(object, fact));
  table_->unsharedWork += 32;
  return object.facts.emplace_back(std::move(fact));
}

Targets State::heldBy(ObjectId holder) const {
  if (table_->isScalarVariable(holder)) return scalar(holder).targets;
  const Object* found = object(holder);
  return found ? found->contents.held() : Targets();
}

domain::Dims State::dimsOf(ObjectId id) const {
  if (table_->isScalarVariable(id)) {
    const Scalar* found = scalars_.find(id);
    return found && found->hasWitness ? domain::Dims{id, ObjectTable::witnessOf(id)} : domain::Dims{id};
  }
  domain::Dims dims;
  const Object* found = objects_.find(id);
  if (!found) return dims;
  if (found->hasSizeVariable) dims.push_back(id);
  for (const Fact& fact : found->facts) domain::insert(dims, fact.ghost);
  return dims;
}

void State::erase(ObjectId id) {
  table_->journal.note(id, Use::Written);
  if (!table_->isScalarVariable(id)) {
    for (const domain::Dim dim : dimsOf(id)) numbers.forget(dim);
    return objects_.erase(id);
  }
  if (const Scalar* found = scalars_.find(id); found && found->hasWitness) numbers.forget(ObjectTable::witnessOf(id));
  numbers.forget(id);
  scalars_.erase(id);
}

void State::replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement) {
  if (const Scalar* found = scalars_.find(holder); found && found->targets.sharesObjectWith(gone)) {
    Scalar changed = *found;
    changed.targets = changed.targets.replaced(gone, replacement);
    setScalar(holder, std::move(changed));
  } else if (const Object* held = objects_.find(holder); held && held->contents.held().sharesObjectWith(gone)) {
    editObject(holder).replaceTargets(gone, replacement);
  }
}

std::vector<ObjectId> State::holders() const {
  std::vector<ObjectId> all;
  const auto add = [&](std::uint64_t id, const auto&) { all.push_back(static_cast<ObjectId>(id)); };
  scalars_.forEach(add);
  objects_.forEach(add);
  return all;
}

void State::adoptEntry(const State& other, ObjectId id) {
  if (table_->isScalarVariable(id))
    copyEntry(scalars_, other.scalars_, id);
  else
    copyEntry(objects_, other.objects_, id);
}

void State::adoptEntries(const State& other, const domain::Dims& ids) {
  for (const ObjectId id : ids) adoptEntry(other, id);
}

void State::adopt(const State& other, const domain::Dims& ids) {
  domain::Dims dims = ids;
  for (const ObjectId id : ids) {
    for (const State* side : {static_cast<const State*>(this), &other})
      if (const Object* object = table_->isScalarVariable(id) ? nullptr : side->objects_.find(id))
        for (const Fact& fact : object->facts) dims.push_back(fact.ghost);
    adoptEntry(other, id);
  }
  numbers.adopt(other.numbers, dims);
}

void State::advance(State later, const domain::Dims& changed, bool isDescendant) {
  // Two states may make one fact true with different values of its ghost. Only a ghost that was handed down is the
  // same.
  later.scalars_.forEach([&](std::uint64_t id, const Scalar& scalar) {
    if (scalar.hasWitness && !isDescendant && !domain::contains(changed, static_cast<ObjectId>(id)))
      later.numbers.forget(ObjectTable::witnessOf(static_cast<ObjectId>(id)));
  });
  later.objects_.forEach([&](std::uint64_t key, const Object& theirs) {
    const auto id = static_cast<ObjectId>(key);
    if (domain::contains(changed, id)) return;
    const Object* mine = objects_.find(id);
    if (theirs.hasSizeVariable && !(isDescendant && mine && mine->hasSizeVariable)) later.numbers.forget(id);
    for (const Fact& fact : theirs.facts)
      if (!isDescendant || !mine || !mine->find(fact)) later.numbers.forget(fact.ghost);
  });
  for (const ObjectId id : changed) {
    for (const State* side : {this, &later})
      for (const domain::Dim dim : side->dimsOf(id)) numbers.forget(dim);
    adoptEntry(later, id);
  }
  numbers.meet(later.numbers);
}

} // namespace kildall::memory
