// How objects come and go.
#include "kildall/analysis/engine/memory.hpp"

namespace kildall::analysis {
namespace {

/// Allocations are told apart by this many enclosing calls, so that a wrapper around malloc is not one site.
constexpr std::size_t contextDepth = 3;

} // namespace

/// Moves the most recent object of a site into the summary of the older ones.
void Memory::age(ObjectId recent) {
  run_.journal().note(recent, Use::Aged);
  const Object* found = state_.object(recent);
  if (!found) return;
  ++run_.outcome.usage.agedObjects;
  const Object aged = *found;
  const ObjectId old = recent + 1;
  if (!aged.mayBeLive)
    run_.journal().note(recent, Use::AgedDead);
  else if (state_.object(old))
    state_.editObject(old).join(aged, nullptr);
  else
    state_.setObject(old, aged);
  state_.erase(recent);
  const Targets replacement = aged.mayBeLive ? run_.objects[old].pointer : Targets(Targets::Dangling);
  for (const ObjectId holder : state_.holders()) {
    state_.replaceTargets(holder, run_.objects[recent].pointer, replacement);
    ++run_.cellsVisited;
  }
}

Value Memory::allocate(Objects::Kind kind, const Operand& size, Contents::Fill fill, bool isShared) {
  Object made{Contents(fill), size.value.number.meet(Interval::atLeast(0))};
  if (made.size.isBottom()) made.size = Range(0);
  std::uint64_t context = 0;
  auto frame = run_.frames.rbegin();
  for (std::size_t up = 0; up < contextDepth && frame->callEdge && !frame->cycle; ++up, ++frame)
    context = context * 0x9E3779B1U + frame->callEdge->site + 1;
  ObjectId object = run_.objects.allocated(kind, *run_.edge, context);
  if (isShared) {
    if (const Object* older = state_.object(++object)) made.join(*older, nullptr);
  } else {
    age(object);
    state_.numbers.assign(object, size.value.number.low() >= 0 ? size.asTerm() : Term(made.size));
  }
  state_.setObject(object, std::move(made));
  return {Range(0), run_.objects[object].pointer};
}

Value Memory::allocateOnStack(const Operand& size) {
  const bool isShared = run_.facts.mayRecurse(run_.frame().function);
  Value pointer = allocate(Objects::Kind::Stack, size, Contents::Fill::Uninitialised, isShared);
  const ObjectId object = pointer.targets.objects().front();
  domain::insert(run_.frame().stackObjects, object);
  if (!isShared) domain::insert(run_.frame().stackObjects, object + 1);
  return pointer;
}

void Memory::free(const Value& pointer) {
  const Targets& targets = pointer.targets;
  const bool isWild = targets.has(Targets::Number) && !pointer.number.is(0);
  bool mayFail = isWild || targets.has(Targets::NearNull) || targets.has(Targets::Dangling) ||
                 (!targets.isPlain() && !pointer.number.is(0));
  bool mayPass = targets.has(Targets::Number) || targets.has(Targets::Null);
  for (const ObjectId object : targets.objects()) {
    const Object* found = run_.objects[object].kind == Objects::Kind::Heap ? state_.object(object) : nullptr;
    mayFail = mayFail || run_.objects[object].kind != Objects::Kind::Heap || (found && found->mayBeFreed);
    mayPass = mayPass || (found && found->mayBeLive && pointer.number.contains(0));
  }
  if (mayFail) run_.alarm(run_.edge->site, ir::CheckKind::Free, state_, pointer);
  if (!mayPass) return state_.setBottom();
  const Targets freed = isWild ? targets.join(run_.consultExposed()) : targets;
  for (const ObjectId object : freed.objects()) {
    if (run_.objects[object].kind != Objects::Kind::Heap || !state_.object(object)) continue;
    Object& changed = state_.editObject(object);
    changed.mayBeFreed = true;
    if (run_.objects.isCertain(targets)) changed = {Contents(Contents::Fill::Zero), changed.size, false, true};
  }
}

void Memory::release(const std::vector<ObjectId>& objects, bool isShared) {
  if (objects.empty() || state_.isBottom()) return;
  std::vector<ObjectId> dead;
  for (const ObjectId object : objects)
    if (!isShared || !run_.objects.isSummary(object))
      domain::insert(dead, object);
    else if (state_.object(object))
      state_.editObject(object).mayBeFreed = true;
  for (const ObjectId object : dead) state_.erase(object);
  // Only what this call has written can have been given the address of one of its locals.
  const Targets gone(std::move(dead), 0);
  const Footprint footprint = run_.journal().footprint();
  for (const Use& use : footprint)
    if (use.has(Use::Written)) state_.replaceTargets(use.object, gone, Targets(Targets::Dangling));
  run_.cellsVisited += footprint.size();
}

} // namespace kildall::analysis
