#include "kildall/analysis/engine/memory.hpp"

#include "kildall/analysis/engine/products.hpp"

#include <algorithm>

namespace kildall::analysis {

using ir::CheckKind;

constexpr std::int64_t maxExactRead = 256;

Operand Memory::readScalar(ir::VariableId variable) {
  const ir::Type type = *run_.program.variables[variable].type;
  Operand operand{state_.valueOf(variable)};
  if (type.isFloat()) return operand;
  Range& number = operand.value.number;
  // A variable is held to its type when it is read, as widening and forgetting know nothing of types.
  if (type.isMachineInteger() && operand.value.targets.isPlain())
    if (const Interval limits = limitsOf(type); !number.isWithin(limits)) {
      state_.numbers.confine(variable, limits);
      number = number.meet(limits);
      if (number.isBottom()) state_.setBottom();
    }
  if (!run_.isAssisted || !number.constant()) operand.term = Term::variable(variable);
  if (number.low() < 0 && number.high() > 0) operand.mayBeZero = state_.scalar(variable).mayBeZero;
  return operand;
}

void Memory::writeScalar(ir::VariableId variable, Operand operand) {
  if (operand.value.isBottom()) return state_.setBottom();
  const Value& value = operand.value;
  const ir::Type type = *run_.program.variables[variable].type;
  if (!type.isFloat()) {
    const bool isInPack = run_.settings.pack.empty() || run_.settings.pack[variable];
    if (run_.isAssisted && (!run_.traits.isRelational || !isInPack)) operand.term = {};
    if (!run_.settings.multiplied.empty())
      assignWithProducts(state_.numbers, variable, operand.asTerm(), run_.settings.multiplied);
    else if (operand.term)
      state_.numbers.assign(variable, operand.term);
    else
      state_.numbers.assignRange(variable, value.number);
    if (run_.isAssisted && operand.term) state_.numbers.confine(variable, value.number);
  }
  const Scalar rest{value.targets, value.real, value.mayBeUninitialised, operand.mayBeZero};
  if (const Scalar* old = state_.scalars.find(variable); !old || !old->leq(rest) || !rest.leq(*old))
    state_.scalars.set(variable, rest);
}

Operand Memory::readVariable(ir::VariableId variable) {
  const ObjectId object = run_.objectOf(variable);
  return object == variable ? readScalar(variable)
                            : load({run_.objects[object].pointer, Range(0)}, *run_.program.variables[variable].type);
}

void Memory::writeVariable(ir::VariableId variable, Operand operand) {
  const ObjectId object = run_.objectOf(variable);
  if (object == variable)
    writeScalar(variable, std::move(operand));
  else
    store({run_.objects[object].pointer, Range(0)}, *run_.program.variables[variable].type, std::move(operand));
}

std::optional<Range> Memory::sizeOf(ObjectId object) const {
  if (run_.objects.isScalarVariable(object)) return Range(run_.program.variables[object].type->size());
  const Object* found = state_.object(object);
  return found && found->mayBeLive ? std::optional(found->size) : std::nullopt;
}

bool Memory::isInBounds(ObjectId object, const Range& objectSize, const Operand& address, const Operand& size) const {
  const Range& offsets = address.value.number;
  const bool isAboveStart = offsets.low() >= 0;
  const bool isBelowEnd = offsets.high() + size.value.number.high() <= objectSize.low();
  if ((isAboveStart && isBelowEnd) || !run_.wants(CheckKind::Bounds) || !run_.traits.isRelational)
    return isAboveStart && isBelowEnd;
  const bool hasSizeVariable =
      !objectSize.constant() && run_.objects[object].kind >= Objects::Kind::Heap && !run_.objects.isSummary(object);
  const Term end = hasSizeVariable ? Term::variable(object) : Term(objectSize.low().value());
  return (isAboveStart || state_.numbers.entails(lessEqual(0, address.asTerm()))) &&
         (isBelowEnd || state_.numbers.entails(lessEqual(address.asTerm() + size.asTerm(), end)));
}

Location Memory::locate(const Operand& address, const Operand& size, Access access, ir::SiteId site) {
  const Value& pointer = address.value;
  const Targets& targets = pointer.targets;
  if (state_.isBottom() || pointer.isBottom()) return {};
  const auto alarm = [&](CheckKind kind, std::optional<ObjectId> object = {}) {
    run_.alarm(site, kind, state_, pointer, object);
  };
  const bool isWild = targets.has(Targets::Number) && !pointer.number.isWithin(nullPage());
  if (targets.has(Targets::Null) || targets.has(Targets::NearNull) ||
      (targets.has(Targets::Number) && !pointer.number.meet(nullPage()).isBottom()))
    alarm(CheckKind::Null);
  if (isWild) alarm(CheckKind::Bounds);
  if (targets.has(Targets::Dangling) || (isWild && !pointer.number.constant() && leadsAnywhere()))
    alarm(CheckKind::Free);

  std::vector<ObjectId> invalid;
  bool isInside = true;
  Bound largest = 0;
  for (const ObjectId object : targets.objects()) {
    run_.touch(object);
    const std::optional<Range> objectSize = sizeOf(object);
    if (const Object* found = state_.objects.find(object); found && found->mayBeFreed) alarm(CheckKind::Free, object);
    const bool isForbidden = run_.objects[object].kind == Objects::Kind::Function ||
                             (access == Access::Write && run_.objects.isReadOnly(object));
    if (isForbidden) alarm(CheckKind::Bounds, object);
    if (isForbidden || !objectSize) {
      invalid.push_back(object);
      continue;
    }
    largest = std::max(largest, objectSize->high());
    if (isInBounds(object, *objectSize, address, size)) continue;
    alarm(CheckKind::Bounds, object);
    isInside = false;
  }

  Location location{targets.withFlags(isWild ? Targets::Number : 0), pointer.number};
  if (!invalid.empty()) location.targets = location.targets.replaced(Targets(std::move(invalid), 0), Targets());
  if (!isWild && !isInside) {
    location.offsets = pointer.number.meet(Interval(0, largest - size.value.number.low()));
    domain::Constraints inside;
    if (address.term) constrainToRange(address.term, location.offsets.interval(), inside);
    state_.numbers.assume(inside);
  }
  if (location.targets.isEmpty() || location.offsets.isBottom()) state_.setBottom();
  return state_.isBottom() ? Location() : location;
}

bool Memory::isExact(const Location& location) const {
  return run_.objects.isCertain(location.targets) && location.offsets.constant();
}

bool Memory::isInside(const Location& location) const {
  const auto objects = location.targets.objects();
  return location.targets.flags() == 0 && std::all_of(objects.begin(), objects.end(), [&](ObjectId object) {
           const std::optional<Range> size = sizeOf(object);
           return size && location.offsets.low() >= 0 && location.offsets.high() < size->low();
         });
}

std::optional<Positions> Memory::positionsIn(ObjectId object, const Range& offsets, std::int64_t size) const {
  const std::optional<Range> objectSize = sizeOf(object);
  if (!objectSize) return std::nullopt;
  const Interval inside(0, std::min(objectSize->high(), Bound(Integer(Positions::maxOffset))) - Integer(size));
  if (offsets.isWithin(inside)) return offsets.isBottom() ? std::nullopt : std::optional(Positions::of(offsets));
  const Range valid = offsets.meet(inside);
  return valid.isBottom() ? std::nullopt : std::optional(Positions::of(valid));
}

Contents Memory::contentsOfScalar(ir::VariableId variable) {
  Contents contents(Contents::Fill::Zero);
  if (Value value = readScalar(variable).value; !value.isBottom())
    contents.write(0, *run_.program.variables[variable].type, std::move(value));
  return contents;
}

/// Whether an address of unknown origin can be valid. While has no memory outside the program's.
bool Memory::leadsAnywhere() { return !run_.program.pointerType.isUnbounded() || !run_.consultExposed().isEmpty(); }

Operand Memory::load(const Location& location, ir::Type type) {
  Value all;
  if (location.targets.has(Targets::Number) && (leadsAnywhere() || location.targets.isPlain())) {
    exposeReachable(Targets(Targets::Number));
    all = Value::any(type);
    all.mayBeUninitialised = !location.offsets.constant();
  }
  for (const ObjectId object : location.targets.objects()) {
    run_.touch(object);
    auto positions = positionsIn(object, location.offsets, type.size());
    if (!positions) continue;
    // A wide read of a plain array is taken as a read of all of it, whose result the contents remember.
    if (positions->count() > maxExactRead && object < run_.program.variables.size() &&
        run_.program.variables[object].fields.empty())
      positions = positionsIn(object, location.offsets.congruence().toRange(), type.size());
    if (!run_.objects.isScalarVariable(object))
      all = all.join(state_.object(object)->contents.read(*positions, type, run_.cellsVisited));
    else if (location.targets.isOneObject() && run_.program.variables[object].type == type)
      return readScalar(object);
    else
      all = all.join(contentsOfScalar(object).read(*positions, type, run_.cellsVisited));
  }
  if (all.isBottom()) state_.setBottom();
  return {std::move(all)};
}

void Memory::storeIn(ObjectId object, const Positions& positions, ir::Type type, Operand operand, bool isStrong) {
  const auto update = [&](Contents& contents) {
    if (isStrong)
      contents.write(positions.first, type, std::move(operand.value));
    else
      contents.writeWeakly(positions, type, operand.value, run_.cellsVisited);
  };
  if (!run_.objects.isScalarVariable(object)) return update(state_.editObject(object).contents);
  const ir::Type own = *run_.program.variables[object].type;
  if (own == type && isStrong) return writeScalar(object, std::move(operand));
  Contents contents = contentsOfScalar(object);
  update(contents);
  writeScalar(object, {contents.readAt(0, own)});
}

void Memory::store(const Location& location, ir::Type type, Operand operand) {
  if (operand.value.isBottom()) state_.setBottom();
  if (state_.isBottom()) return;
  if (location.targets.has(Targets::Number) && leadsAnywhere()) {
    run_.expose(operand.value.targets);
    scramble(exposeReachable(Targets(Targets::Number)));
  }
  const bool isOnlyObject = run_.objects.isCertain(location.targets);
  for (const ObjectId object : location.targets.objects()) {
    run_.touch(object);
    const auto positions = positionsIn(object, location.offsets, type.size());
    if (positions && isOnlyObject) return storeIn(object, *positions, type, std::move(operand), positions->stride == 0);
    if (positions) storeIn(object, *positions, type, {operand.value}, false);
  }
}

Targets Memory::heldBy(ObjectId object) const {
  if (run_.objects.isScalarVariable(object)) return state_.scalar(object).targets;
  const Object* found = state_.object(object);
  return found ? found->contents.held() : Targets();
}

Targets Memory::exposeReachable(const Targets& targets) {
  std::set<ObjectId> reached;
  std::vector<ObjectId> pending;
  const auto reach = [&](const Targets& more) {
    for (const ObjectId object : more.objects())
      if (reached.insert(object).second) pending.push_back(object);
  };
  reach(targets);
  if (targets.has(Targets::Number)) reach(run_.consultExposed());
  bool followsUnknown = targets.has(Targets::Number);
  while (!pending.empty()) {
    const ObjectId object = pending.back();
    pending.pop_back();
    run_.touch(object);
    ++run_.cellsVisited;
    const Object* found = run_.objects.isScalarVariable(object) ? nullptr : state_.object(object);
    const Targets held = heldBy(object);
    reach(held);
    const bool holdsUnknown = found ? found->contents.mayHoldUnknownAddress()
                                    : held.has(Targets::Number) && run_.program.variables[object].type->isPointer() &&
                                          !state_.scalar(object).mayBeUninitialised;
    if (holdsUnknown && !std::exchange(followsUnknown, true)) reach(run_.consultExposed());
  }
  Targets all({reached.begin(), reached.end()}, 0);
  run_.expose(all);
  return all;
}

void Memory::scramble(const Targets& targets) {
  for (const ObjectId object : targets.objects()) {
    run_.touch(object);
    if (run_.objects.isReadOnly(object) || !sizeOf(object)) continue;
    if (run_.objects.isScalarVariable(object)) {
      Value any = Value::any(*run_.program.variables[object].type);
      any.mayBeUninitialised = state_.scalar(object).mayBeUninitialised;
      writeScalar(object, {any});
    } else {
      Object& changed = state_.editObject(object);
      changed.contents =
          Contents(changed.contents.mayBeUninitialised(changed.size.high()) ? Contents::Fill::Uninitialised
                                                                            : Contents::Fill::Any);
    }
  }
}

Operand Memory::flatten(const Operand& operand, ir::Type type) {
  run_.expose(operand.value.targets);
  Value any = Value::any(type);
  any.mayBeUninitialised = operand.value.mayBeUninitialised;
  return {std::move(any)};
}

} // namespace kildall::analysis
