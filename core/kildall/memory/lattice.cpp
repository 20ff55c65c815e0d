// The order, join and widening of states.
#include "kildall/domain/linear.hpp"
#include "kildall/memory/memory_domain.hpp"

namespace kildall::memory {
namespace {

const Scalar unsetScalar;

/// An object that does not exist makes any value of its ghost true. One that continues an equation of the state in
/// which it does exist keeps that equation through a join, as `size = 4 n` is kept for a pointer that may be null.
Term freeValueOf(domain::Dim ghost, const domain::Dims& others, const domain::Domain& model) {
  const domain::Dims about{ghost};
  domain::Constraints constraints;
  if (model.traits().isRelational) model.constraints(&about, constraints);
  for (const domain::Constraint& constraint : constraints) {
    const auto linear = domain::LinearConstraint::of(constraint);
    if (!linear || !linear->isEquality || linear->form.addends.size() < 2 || linear->form.factorOf(ghost).abs() != 1)
      continue;
    const domain::Linear value = domain::Linear::variable(ghost).plus(linear->form, -linear->form.factorOf(ghost));
    const domain::Dims dims = value.dims();
    if (std::find_first_of(dims.begin(), dims.end(), others.begin(), others.end()) == dims.end()) return value.toTerm();
  }
  const Range range = model.rangeOf(ghost);
  return model.traits().isRelational ? Term(0) : Term(range);
}

bool isLive(const Object* object) { return object && object->mayBeLive; }

} // namespace

bool State::lacksGhostsOf(const State& other) const {
  return !objects_.allDifferences(other.objects_, [&](std::uint64_t, const Object* mine, const Object* theirs) {
    if (!theirs) return true;
    const auto isShared = [&](const Fact& fact) { return mine && mine->find(fact); };
    return std::all_of(theirs->facts.begin(), theirs->facts.end(), isShared) &&
           (!theirs->hasSizeVariable || (mine && mine->hasSizeVariable));
  });
}

/// Gives values to the ghosts that only `other` has. The memories that the state stands for stay the same.
void State::supplyGhostsOf(const State& other) {
  objects_.forEachDifference(other.objects_, [&](std::uint64_t key, const Object* mine, const Object* theirs) {
    const auto id = static_cast<ObjectId>(key);
    if (!theirs || (theirs->facts.empty() && !theirs->hasSizeVariable)) return;
    if (!mine) mine = table_->initial(id);
    if (!isLive(mine)) {
      domain::Dims rest = other.dimsOf(id);
      for (; !rest.empty(); rest.erase(rest.begin()))
        numbers.assign(rest.front(), freeValueOf(rest.front(), rest, other.numbers));
      return;
    }
    if (theirs->hasSizeVariable && !mine->hasSizeVariable) {
      if (!objects_.find(id)) objects_.set(id, *mine);
      objects_.edit(id).hasSizeVariable = true;
      numbers.assignRange(id, mine->size);
    }
    for (const Fact& fact : theirs->facts)
      if (!mine->find(fact)) start(id, fact);
  });
}

bool State::leq(const State& other) const {
  if (isBottom() || other.isBottom()) return isBottom();
  const auto isScalarBelow = [&](std::uint64_t, const Scalar* mine, const Scalar* theirs) {
    return (mine ? *mine : unsetScalar).leq(theirs ? *theirs : unsetScalar);
  };
  const auto isObjectBelow = [&](std::uint64_t id, const Object* mine, const Object* theirs) {
    if (!mine) mine = table_->initial(static_cast<ObjectId>(id));
    if (!theirs) theirs = table_->initial(static_cast<ObjectId>(id));
    return !mine || (theirs && mine->leq(*theirs));
  };
  if (!scalars_.allDifferences(other.scalars_, isScalarBelow)) return false;
  State supplied = *this;
  if (lacksGhostsOf(other)) supplied.supplyGhostsOf(other);
  return supplied.numbers.leq(other.numbers) && objects_.allDifferences(other.objects_, isObjectBelow);
}

bool State::agreesWith(const State& other, const domain::Dims& ids) const {
  return std::all_of(ids.begin(), ids.end(), [&](ObjectId id) {
    if (table_->isScalarVariable(id)) {
      const Scalar* mine = scalars_.find(id);
      const Scalar* theirs = other.scalars_.find(id);
      return mine == theirs || (mine && theirs && mine->leq(*theirs) && theirs->leq(*mine));
    }
    const Object* mine = objects_.find(id);
    const Object* theirs = other.objects_.find(id);
    return mine == theirs ||
           (mine && theirs && dimsOf(id) == other.dimsOf(id) && mine->leq(*theirs) && theirs->leq(*mine));
  });
}

void State::combine(State other, const domain::Thresholds* thresholds) {
  const bool isSupplied = lacksGhostsOf(other);
  if (isSupplied) supplyGhostsOf(other);
  if (other.lacksGhostsOf(*this)) other.supplyGhostsOf(*this);
  if (thresholds) {
    if (isSupplied) other.numbers.join(numbers); // the ghosts that were supplied may lie apart
    numbers.widen(other.numbers, *thresholds);
  } else {
    numbers.join(other.numbers);
  }
  scalars_.forEachDifference(other.scalars_, [&](std::uint64_t id, const Scalar* mine, const Scalar* theirs) {
    const Scalar& a = mine ? *mine : unsetScalar;
    const Scalar& b = theirs ? *theirs : unsetScalar;
    if (b.leq(a)) return;
    scalars_.set(id, {a.targets.join(b.targets), thresholds ? a.real.widen(b.real) : a.real.join(b.real),
                      joinWindows(a.targets, a.window, b.targets, b.window), a.unsetBits | b.unsetBits,
                      a.mayBeZero || b.mayBeZero, a.hasWitness && b.hasWitness, a.mayBeSet || b.mayBeSet});
  });
  objects_.forEachDifference(other.objects_, [&](std::uint64_t key, const Object* mine, const Object* theirs) {
    const auto id = static_cast<ObjectId>(key);
    const Object* initial = table_->initial(id);
    if (!theirs) theirs = initial;
    if (!mine) objects_.set(id, initial ? *initial : *theirs);
    if (theirs && (mine || initial)) table_->unsharedWork += objects_.edit(id).join(*theirs, thresholds);
  });
}

void State::join(const State& other) {
  if (isBottom())
    *this = other;
  else if (!other.isBottom())
    combine(other, nullptr);
}

void State::widen(const State& next, const domain::Thresholds& thresholds) {
  if (isBottom() || next.isBottom()) return join(next);
  combine(next, &thresholds);
}

void State::narrow(State next) {
  if (isBottom() || next.isBottom()) return setBottom();
  objects_.forEachDifference(next.objects_, [&](std::uint64_t id, const Object*, const Object*) {
    for (const domain::Dim ghost : dimsOf(static_cast<ObjectId>(id))) numbers.forget(ghost);
  });
  scalars_.forEachDifference(next.scalars_, [&](std::uint64_t id, const Scalar* mine, const Scalar*) {
    if (mine && mine->hasWitness) numbers.forget(ObjectTable::witnessOf(static_cast<ObjectId>(id)));
  });
  numbers.narrow(next.numbers);
  next.numbers = std::move(numbers);
  *this = std::move(next);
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

} // namespace kildall::memory
