#include "kildall/analysis/memory/state.hpp"

#include <algorithm>

namespace kildall::analysis {

Scalar State::scalar(ir::VariableId variable) const {
  const Scalar* found = scalars.find(variable);
  return found ? *found : Scalar();
}

Value State::valueOf(ir::VariableId scalarVariable) const {
  Scalar rest = scalar(scalarVariable);
  if (table->program().variables[scalarVariable].type->isFloat())
    return {Range(0), std::move(rest.targets), rest.real, rest.mayBeUninitialised};
  return {numbers.rangeOf(scalarVariable), std::move(rest.targets), {}, rest.mayBeUninitialised};
}

const Object* State::object(ObjectId id) const {
  const Object* found = objects.find(id);
  return found ? found : table->initial(id);
}

Object& State::editObject(ObjectId id) {
  if (!objects.find(id)) objects.set(id, *table->initial(id));
  return objects.edit(id);
}

void State::erase(ObjectId id) {
  const bool isScalar = table->isScalarVariable(id);
  if (isScalar || id >= table->program().variables.size()) numbers.forget(id);
  if (isScalar)
    scalars.erase(id);
  else
    objects.erase(id);
}

void State::replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement) {
  if (const Scalar* found = scalars.find(holder); found && found->targets.sharesObjectWith(gone)) {
    Targets& targets = scalars.edit(holder).targets;
    targets = targets.replaced(gone, replacement);
  } else if (const Object* held = objects.find(holder); held && held->contents.held().sharesObjectWith(gone)) {
    objects.edit(holder).contents.replaceTargets(gone, replacement);
  }
}

bool State::leq(const State& other) const {
  if (isBottom() || other.isBottom()) return isBottom();
  const Scalar uninitialised;
  return numbers.leq(other.numbers) &&
         scalars.allDifferences(other.scalars,
                                [&](std::uint64_t, const Scalar* mine, const Scalar* theirs) {
                                  return (mine ? *mine : uninitialised).leq(theirs ? *theirs : uninitialised);
                                }) &&
         objects.allDifferences(other.objects, [&](std::uint64_t id, const Object* mine, const Object* theirs) {
           if (!mine) mine = table->initial(static_cast<ObjectId>(id));
           if (!theirs) theirs = table->initial(static_cast<ObjectId>(id));
           return !mine || (theirs && mine->leq(*theirs));
         });
}

void State::joinMemory(const State& other, const domain::Thresholds* thresholds) {
  const Scalar uninitialised;
  scalars.forEachDifference(other.scalars, [&](std::uint64_t id, const Scalar* mine, const Scalar* theirs) {
    const Scalar& a = mine ? *mine : uninitialised;
    const Scalar& b = theirs ? *theirs : uninitialised;
    if (b.leq(a)) return;
    scalars.set(id, {a.targets.join(b.targets), thresholds ? a.real.widen(b.real) : a.real.join(b.real),
                     a.mayBeUninitialised || b.mayBeUninitialised, a.mayBeZero || b.mayBeZero});
  });
  objects.forEachDifference(other.objects, [&](std::uint64_t key, const Object* mine, const Object* theirs) {
    const auto id = static_cast<ObjectId>(key);
    if (!theirs) theirs = table->initial(id);
    if (!mine && !table->initial(id))
      objects.set(id, *theirs);
    else if (theirs)
      table->joinWork += editObject(id).join(*theirs, thresholds);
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
