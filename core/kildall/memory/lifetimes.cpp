// How objects come and go.
#include "kildall/memory/memory.hpp"

#include "kildall/memory/shapes.hpp"

namespace kildall::memory {
namespace {

/// Where the numbers of an object wait while it moves.
constexpr domain::Dim firstMovingDim = (1U << 29) + (1U << 22);

} // namespace

void Memory::allocate(ObjectId object, const Operand& size, Contents::Fill fill) {
  Object made{Contents(fill), size.value.number.meet(Interval::atLeast(0))};
  if (made.size.isBottom()) made.size = Range(0);
  if (table_.isSummary(object)) {
    if (const Object* older = state_.object(object)) made.join(*older, nullptr);
    made.facts.clear();
    return state_.setObject(object, std::move(made));
  }
  made.hasSizeVariable =
      precision_.isRelational && precision_.isInPack(object) && size.term && size.value.number.low() >= 0;
  state_.setObject(object, made);
  if (!made.hasSizeVariable) return;
  state_.numbers.assign(object, size.term);
  state_.numbers.confine(object, made.size);
}

void Memory::age(ObjectId recent, ObjectId old) {
  table_.journal.note(recent, Use::Aged);
  if (!state_.object(recent)) return;
  Facts facts = factsOf(recent);
  const Object* others = state_.object(old);
  const bool isFirst = !others || !others->mayBeLive;
  for (const Fact& fact : std::vector(facts.object().facts))
    if (!fact.domain->survivesFolding() || (!isFirst && !state_.object(old)->find(fact))) facts.drop(fact);
  for (const Fact& fact : isFirst || !facts.object().mayBeLive ? std::vector<Fact>() : state_.object(old)->facts)
    if (!facts.object().find(fact)) state_.start(recent, fact);
  Object aged = facts.object();
  if (aged.mayBeLive) {
    aged.hasSizeVariable = false;
    for (Fact& fact : aged.facts) {
      const domain::Dim own = std::exchange(fact.ghost, table_.ghostOf(old, fact));
      if (isFirst)
        state_.numbers.rename(own, fact.ghost);
      else
        state_.numbers.fold(own, fact.ghost);
    }
    if (state_.object(old))
      state_.editObject(old).join(aged, nullptr);
    else
      state_.setObject(old, aged);
  } else {
    table_.journal.note(recent, Use::AgedDead);
  }
  state_.erase(recent);
  const Targets replacement = aged.mayBeLive ? table_.only(old) : Targets(Targets::Dangling);
  for (const ObjectId holder : state_.holders()) {
    state_.replaceTargets(holder, table_.only(recent), replacement);
    ++table_.work;
  }
}

void Memory::reallocate(const Targets& from, ObjectId recent, ObjectId old, const Operand& size) {
  std::vector<Fact> kept;
  domain::Dim waiting = firstMovingDim;
  Operand newSize = size;
  // Even a known size gets a variable, since it is likely to grow in step with something.
  if (precision_.isRelational) {
    state_.numbers.assign(waiting, size.asTerm());
    newSize.term = Term::variable(waiting);
  }
  if (from.objects().size() == 1 && from.flags() == 0 && !table_.isSummary(from.objects().front()) &&
      sizeOf(from.objects().front())) {
    Facts facts = factsOf(from.objects().front());
    for (const Fact& fact : std::vector(facts.object().facts))
      if (fact.domain->survivesResize(facts, fact, newSize.asTerm())) {
        state_.numbers.assign(++waiting, Term::variable(fact.ghost));
        kept.push_back(fact);
      }
  }
  Bound certainSize = size.value.number.low();
  Object merged{Contents(Contents::Fill::Uninitialised), Range(0), from.flags() != 0};
  for (const ObjectId object : from.objects())
    if (sizeOf(object)) {
      factsOf(object).dropAll();
      certainSize = std::min(certainSize, state_.object(object)->size.low());
      merged.join(*state_.object(object), nullptr);
    }
  merged.contents.resize(certainSize.value());
  addLinks(state_, merged.contents.held(), Links::Many);
  free(from);
  age(recent, old);
  allocate(recent, newSize, Contents::Fill::Uninitialised);
  Object& made = state_.editObject(recent);
  made.contents = std::move(merged.contents);
  for (Fact& fact : kept) fact.ghost = table_.ghostOf(recent, fact);
  made.facts = kept;
  made.replaceTargets(table_.only(recent), table_.only(old).withFlags(Targets::Dangling));
  for (; !kept.empty(); kept.pop_back()) state_.numbers.rename(waiting--, kept.back().ghost);
  state_.numbers.forget(waiting);
}

void Memory::free(const Targets& objects) {
  for (const ObjectId object : objects.objects()) {
    if (table_.isNode(object) && table_.isCertain(objects) && state_.object(object))
      PersistentMap(state_.object(object)->contents.cells())
          .forEach([&](std::uint64_t offset, const Contents::Cell& cell) {
            removeLink(state_, object, static_cast<std::int64_t>(offset), cell.type);
          });
    const Object* found = state_.object(object);
    if (found && table_.isCertain(objects))
      state_.setObject(object, {Contents(Contents::Fill::Zero), found->size, false, true});
    else if (found)
      state_.editObject(object).mayBeFreed = true;
  }
}

void Memory::release(std::vector<ObjectId> objects) {
  if (objects.empty() || state_.isBottom()) return;
  std::sort(objects.begin(), objects.end());
  for (const ObjectId object : objects) state_.erase(object);
  // Only what was written since they began can have been given their addresses.
  const Targets gone(std::move(objects), 0);
  const Footprint footprint = table_.journal.footprint();
  for (const Use& use : footprint)
    if (use.has(Use::Written)) state_.replaceTargets(use.object, gone, Targets(Targets::Dangling));
  table_.work += footprint.size();
}

Object Memory::imageOf(ObjectId object) {
  if (table_.isScalarVariable(object)) return {contentsOfScalar(object), *sizeOf(object)};
  factsOf(object).dropAll();
  return *state_.object(object);
}

void Memory::scramble(ObjectId object) {
  if (table_.isScalarVariable(object)) {
    const ir::Type type = table_.typeOf(object);
    return writeVariable(object,
                         {state_.scalar(object).unsetBits != 0 ? Value::uninitialised(type) : Value::any(type)});
  }
  factsOf(object).dropAll();
  Object& changed = state_.editObject(object);
  changed.contents.scramble(changed.size.high());
}

} // namespace kildall::memory
