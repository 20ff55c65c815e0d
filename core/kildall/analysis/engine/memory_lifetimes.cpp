// How objects come and go.
#include "kildall/analysis/engine/memory.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// Allocations are told apart by this many enclosing calls, so that a wrapper around malloc is not one site.
constexpr std::size_t contextDepth = 3;

} // namespace

/// Moves the most recent object of a site into the summary of the older ones.
void Memory::age(ObjectId recent) {
  const Object* found = state_.objects.find(recent);
  if (!found) return;
  ++run_.outcome.usage.agedObjects;
  const Object aged = *found;
  const ObjectId old = recent + 1;
  if (aged.mayBeLive && state_.objects.find(old))
    state_.objects.edit(old).join(aged, nullptr);
  else if (aged.mayBeLive)
    state_.objects.set(old, aged);
  state_.erase(recent);
  const Targets replacement = aged.mayBeLive ? run_.objects[old].pointer : Targets(Targets::Dangling);
  const auto rename = [&](std::uint64_t holder, const auto&) {
    state_.replaceTargets(static_cast<ObjectId>(holder), run_.objects[recent].pointer, replacement);
    ++run_.cellsVisited;
  };
  PersistentMap<Scalar>(state_.scalars).forEach(rename);
  PersistentMap<Object>(state_.objects).forEach(rename);
}

Value Memory::allocate(Objects::Kind kind, const Operand& size, Contents::Fill fill) {
  Object made{Contents(fill), size.value.number.meet(Interval::atLeast(0))};
  if (made.size.isBottom()) made.size = Range(0);
  std::uint64_t context = 0;
  for (std::size_t up = 0; up < std::min(contextDepth, run_.frames.size() - 1); ++up)
    context = context * 0x9E3779B1U + run_.frames[run_.frames.size() - 1 - up].callEdge->site + 1;
  ObjectId object = run_.objects.allocated(kind, *run_.edge, context);
  // A recursive call sets its caller's scalars aside, where renaming would miss them.
  if (std::any_of(run_.frames.begin(), run_.frames.end(),
                  [&](const Frame& frame) { return run_.facts.mayRecurse(frame.function); })) {
    if (const Object* older = state_.objects.find(++object)) made.join(*older, nullptr);
  } else {
    age(object);
    state_.numbers.assign(object, size.value.number.low() >= 0 ? size.asTerm() : Term(made.size));
  }
  state_.objects.set(object, std::move(made));
  run_.touch(object);
  run_.frame().renamesObjects = true;
  std::vector<ObjectId>& onStack = run_.frame().stackObjects;
  if (kind == Objects::Kind::Stack) domain::insert(onStack, object);
  if (kind == Objects::Kind::Stack && !run_.objects.isSummary(object)) domain::insert(onStack, object + 1);
  return {Range(0), run_.objects[object].pointer};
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
    run_.touch(object);
    if (run_.objects[object].kind != Objects::Kind::Heap || !state_.object(object)) continue;
    Object& changed = state_.editObject(object);
    changed.mayBeFreed = true;
    if (run_.objects.isCertain(targets)) changed = {Contents(Contents::Fill::Zero), changed.size, false, true};
  }
}

void Memory::release(const std::vector<ObjectId>& objects) {
  if (objects.empty() || state_.isBottom()) return;
  const bool isShared = run_.facts.mayRecurse(run_.frame().function);
  std::vector<ObjectId> dead;
  for (const ObjectId object : objects) {
    const bool isOneOfMany =
        run_.objects.isSummary(object) && (isShared || run_.objects[object].kind == Objects::Kind::Instance);
    if (!isOneOfMany)
      domain::insert(dead, object);
    else if (state_.object(object))
      state_.editObject(object).mayBeFreed = true;
  }
  for (const ObjectId object : dead) state_.erase(object);
  // Only what this call has touched can have been given the address of one of its locals.
  const Targets gone(std::move(dead), 0);
  const Targets dangling(Targets::Dangling);
  for (const auto& entry : run_.frame().touched) state_.replaceTargets(entry.first, gone, dangling);
  for (const ir::VariableId local : run_.program.functions[run_.frame().function].locals)
    state_.replaceTargets(local, gone, dangling);
  run_.cellsVisited += run_.frame().touched.size();
}

} // namespace kildall::analysis
