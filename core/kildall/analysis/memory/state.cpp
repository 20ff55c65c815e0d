#include "kildall/analysis/memory/state.hpp"

#include <algorithm>

namespace kildall::analysis {

namespace {

const Scalar uninitialised;

template <typename T>
void adoptEntry(PersistentMap<T>& mine, const PersistentMap<T>& theirs, ObjectId id) {
  if (const T* value = theirs.find(id); !value)
    mine.erase(id);
  else if (value != mine.find(id))
    mine.set(id, *value);
}

} // namespace

const Scalar& State::scalar(ir::VariableId variable) const {
  table_->journal.note(variable, Use::Read);
  const Scalar* found = scalars_.find(variable);
  return found ? *found : uninitialised;
}

void State::setScalar(ir::VariableId variable, Scalar scalar) {
  table_->journal.note(variable, Use::Written);
  if (const Scalar* old = scalars_.find(variable); !old || !old->leq(scalar) || !scalar.leq(*old))
    scalars_.set(variable, std::move(scalar));
}

Value State::valueOf(ir::VariableId scalarVariable) const {
  const Scalar& rest = scalar(scalarVariable);
  const std::uint64_t unsetBits = rest.mayBeUninitialised ? Value::allBits : 0;
  if (table_->typeOf(scalarVariable).isFloat()) return {Range(0), rest.targets, rest.real, unsetBits};
  return {numbers.rangeOf(scalarVariable), rest.targets, {}, unsetBits};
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
  table_->journal.note(id, Use::Written);
  objects_.set(id, std::move(object));
}

Targets State::heldBy(ObjectId holder) const {
  if (table_->isScalarVariable(holder)) return scalar(holder).targets;
  const Object* found = object(holder);
  return found ? found->contents.held() : Targets();
}

void State::erase(ObjectId id) {
  table_->journal.note(id, Use::Written);
  const bool isScalar = table_->isScalarVariable(id);
  if (isScalar || id >= table_->program().variables.size()) numbers.forget(id);
  if (isScalar)
    scalars_.erase(id);
  else
    objects_.erase(id);
}

void State::replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement) {
  if (const Scalar* found = scalars_.find(holder); found && found->targets.sharesObjectWith(gone)) {
    Scalar changed = *found;
    changed.targets = changed.targets.replaced(gone, replacement);
    setScalar(holder, std::move(changed));
  } else if (const Object* held = objects_.find(holder); held && held->contents.held().sharesObjectWith(gone)) {
    editObject(holder).contents.replaceTargets(gone, replacement);
  }
}

void State::adopt(const State& other, ObjectId id) {
  if (table_->isScalarVariable(id))
    adoptEntry(scalars_, other.scalars_, id);
  else
    adoptEntry(objects_, other.objects_, id);
}

std::vector<ObjectId> State::holders() const {
  std::vector<ObjectId> all;
  const auto add = [&](std::uint64_t id, const auto&) { all.push_back(static_cast<ObjectId>(id)); };
  scalars_.forEach(add);
  objects_.forEach(add);
  return all;
}

bool State::leq(const State& other) const {
  if (isBottom() || other.isBottom()) return isBottom();
  return numbers.leq(other.numbers) &&
         scalars_.allDifferences(other.scalars_,
                                 [&](std::uint64_t, const Scalar* mine, const Scalar* theirs) {
                                   return (mine ? *mine : uninitialised).leq(theirs ? *theirs : uninitialised);
                                 }) &&
         objects_.allDifferences(other.objects_, [&](std::uint64_t id, const Object* mine, const Object* theirs) {
           if (!mine) mine = table_->initial(static_cast<ObjectId>(id));
           if (!theirs) theirs = table_->initial(static_cast<ObjectId>(id));
           return !mine || (theirs && mine->leq(*theirs));
         });
}

void State::joinMemory(const State& other, const domain::Thresholds* thresholds) {
  scalars_.forEachDifference(other.scalars_, [&](std::uint64_t id, const Scalar* mine, const Scalar* theirs) {
    const Scalar& a = mine ? *mine : uninitialised;
    const Scalar& b = theirs ? *theirs : uninitialised;
    if (b.leq(a)) return;
    scalars_.set(id, {a.targets.join(b.targets), thresholds ? a.real.widen(b.real) : a.real.join(b.real),
                      a.mayBeUninitialised || b.mayBeUninitialised, a.mayBeZero || b.mayBeZero});
  });
  objects_.forEachDifference(other.objects_, [&](std::uint64_t key, const Object* mine, const Object* theirs) {
    const auto id = static_cast<ObjectId>(key);
    if (!theirs) theirs = table_->initial(id);
    if (!mine) objects_.set(id, table_->initial(id) ? *table_->initial(id) : *theirs);
    if (theirs && (mine || table_->initial(id))) table_->unsharedWork += objects_.edit(id).join(*theirs, thresholds);
  });
}

void State::join(const State& other) {
  if (other.isBottom()) return;
  if (isBottom()) {
    *this = other;
    return;
  }
  numbers.join(other.numbers);
  joinMemory(other, nullptr);
}

void State::widen(const State& next, const domain::Thresholds& thresholds) {
  if (isBottom() || next.isBottom()) return join(next);
  numbers.widen(next.numbers, thresholds);
  joinMemory(next, &thresholds);
}

State joinAll(States states) {
  if (states.empty()) return {};
  for (std::size_t i = 1; i < states.size(); ++i) states[0].join(states[i]);
  return std::move(states[0]);
}

void addCase(States& states, State state, std::size_t width) {
  if (state.isBottom()) return;
  if (width > 1 && !states.empty()) {
    if (std::any_of(states.begin(), states.end(), [&](const State& other) { return state.leq(other); })) return;
    std::erase_if(states, [&](const State& other) { return other.leq(state); });
  }
  if (states.size() < width)
    states.push_back(std::move(state));
  else
    states.back().join(state);
}

} // namespace kildall::analysis
