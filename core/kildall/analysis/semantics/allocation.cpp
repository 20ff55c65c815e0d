// Allocating and freeing, as a program does it.
#include "kildall/analysis/semantics/access.hpp"
#include "kildall/analysis/semantics/nodes.hpp"

namespace kildall::analysis {
namespace {

/// The name for a new heap object, if it is to be a node.
std::optional<ObjectId> nodeMadeHere(const Context& context, const State& state, const Range& size) {
  if (!mayRenameNodes(context, state)) return std::nullopt;
  Objects& objects = context.objects;
  const auto family = objects.familyMadeAt(*context.stack.edge, size.constant() ? size.constant()->lowBits() : 0);
  if (!family) return std::nullopt;
  // An address of unknown origin can be neither counted nor renamed.
  for (const ObjectId exposed : context.exposure.consult().objects())
    if (objects.isNode(exposed) && objects.familyOf(exposed) == *family) return std::nullopt;
  const ObjectId fresh = objects.node({*family, memory::NodeName::Role::Fresh});
  return state.object(fresh) ? std::nullopt : std::optional(fresh);
}

} // namespace

ObjectId Access::objectMadeHere(Objects::Kind kind) {
  // Allocations are told apart by this many enclosing calls, so that a wrapper around malloc is not one site.
  constexpr std::size_t contextDepth = 3;
  std::uint64_t calls = 0;
  auto frame = context_.stack.frames.rbegin();
  for (std::size_t up = 0; up < contextDepth && frame->callEdge && !frame->cycle; ++up, ++frame)
    calls = calls * 0x9E3779B1U + frame->callEdge->site + 1;
  const ObjectId recent = context_.objects.allocated(kind, *context_.stack.edge, calls);
  if (state_.object(recent)) ++context_.reporter.outcome.usage.agedObjects;
  context_.reporter.noteAccess(context_.stack.edge->site,
                               {context_.objects.only(recent).join(context_.objects.only(recent + 1)), Range::top()});
  return recent;
}

Value Access::allocate(Objects::Kind kind, const Operand& size, Contents::Fill fill, bool isShared) {
  if (const auto node =
          kind == Objects::Kind::Heap ? nodeMadeHere(context_, state_, size.value.number) : std::nullopt) {
    memory.allocate(*node, size, fill);
    return Value::addressOf(context_.objects.only(*node));
  }
  const ObjectId recent = objectMadeHere(kind);
  if (!isShared) memory.age(recent, recent + 1);
  const ObjectId made = isShared ? recent + 1 : recent;
  memory.allocate(made, size, fill);
  return Value::addressOf(context_.objects.only(made));
}

Value Access::allocateOnStack(const Operand& size) {
  Frame& frame = context_.stack.top();
  Value pointer = allocate(Objects::Kind::Stack, size, Contents::Fill::Uninitialised, frame.mayRecurse);
  const ObjectId object = pointer.targets.objects().front();
  domain::insert(frame.stackObjects, object);
  if (!frame.mayRecurse) domain::insert(frame.stackObjects, object + 1);
  return pointer;
}

bool Access::checkFree(const Value& pointer) {
  const Targets& targets = pointer.targets;
  bool mayFail = (targets.has(Targets::Number) && !pointer.number.is(0)) || targets.has(Targets::NearNull) ||
                 targets.has(Targets::Dangling) || (!targets.isPlain() && !pointer.number.is(0));
  bool mayPass = targets.has(Targets::Number) || targets.has(Targets::Null);
  for (const ObjectId object : targets.objects()) {
    const bool isOnHeap = context_.objects[object].kind == Objects::Kind::Heap;
    const Object* found = isOnHeap ? state_.object(object) : nullptr;
    mayFail = mayFail || !isOnHeap || (found && found->mayBeFreed);
    mayPass = mayPass || (found && found->mayBeLive && pointer.number.contains(0));
  }
  if (mayFail) context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Free, state_, pointer);
  context_.reporter.noteAccess(context_.stack.edge->site, {targets, Range::top()});
  if (!mayPass) state_.setBottom();
  return mayPass;
}

/// The heap objects that it may lead to in a run that passes the check, with a flag if it may lead to none.
Targets Access::freedBy(const Value& pointer) {
  const bool isWild = pointer.targets.has(Targets::Number) && !pointer.number.is(0);
  const Targets all = isWild ? pointer.targets.join(context_.exposure.consult()) : pointer.targets;
  std::vector<ObjectId> onHeap;
  for (const ObjectId object : all.objects())
    if (context_.objects[object].kind == Objects::Kind::Heap && memory.sizeOf(object)) onHeap.push_back(object);
  return {std::move(onHeap), static_cast<std::uint8_t>(all.flags() & (Targets::Null | Targets::Number))};
}

void Access::free(const Value& pointer) {
  if (checkFree(pointer)) memory.free(freedBy(pointer));
}

Value Access::reallocate(const Value& pointer, const Operand& size) {
  if (pointer.targets.has(Targets::Number) && !pointer.number.is(0)) exposeReachable(pointer.targets);
  const Targets from = freedBy(pointer);
  const bool keepsName = context_.settings.reallocationKeepsName && context_.objects.isCertain(from) &&
                         !context_.objects.isNode(from.objects().front());
  const ObjectId recent = keepsName ? from.objects().front() : objectMadeHere(Objects::Kind::Heap);
  memory.reallocate(from, recent, recent + 1, size);
  return Value::addressOf(context_.objects.only(recent));
}

void Access::release(const std::vector<ObjectId>& objects, bool isShared) {
  if (state_.isBottom()) return;
  std::vector<ObjectId> dead;
  for (const ObjectId object : objects)
    if (!isShared || !context_.objects.isSummary(object))
      domain::insert(dead, object);
    else if (state_.object(object))
      state_.editObject(object).mayBeFreed = true;
  memory.release(std::move(dead));
}

} // namespace kildall::analysis
