#include "kildall/analysis/engine/memory.hpp"

#include "kildall/analysis/engine/products.hpp"

#include <algorithm>

namespace kildall::analysis {

using ir::CheckKind;

constexpr std::int64_t maxExactRead = 256;

Operand Memory::readVariable(ir::VariableId variable) {
  const ir::Type type = run_.objects.typeOf(variable);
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

void Memory::writeVariable(ir::VariableId variable, Operand operand) {
  if (operand.value.isBottom() || state_.isBottom()) return state_.setBottom();
  const Value& value = operand.value;
  const ir::Type type = run_.objects.typeOf(variable);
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
  state_.setScalar(variable, {value.targets, value.real, value.mayBeUninitialised(), operand.mayBeZero});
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
    const std::optional<Range> objectSize = sizeOf(object);
    if (const Object* found = run_.objects.isScalarVariable(object) ? nullptr : state_.object(object);
        found && found->mayBeFreed)
      alarm(CheckKind::Free, object);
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
  if (Value value = readVariable(variable).value; !value.isBottom())
    contents.write(0, run_.objects.typeOf(variable), std::move(value));
  return contents;
}

/// Whether an address of unknown origin can be valid. While has no memory outside the program's.
bool Memory::leadsAnywhere() { return !run_.program.pointerType.isUnbounded() || !run_.consultExposed().isEmpty(); }

Operand Memory::load(const Location& location, ir::Type type) {
  Value all;
  if (location.targets.has(Targets::Number) && (leadsAnywhere() || location.targets.isPlain())) {
    exposeReachable(Targets(Targets::Number));
    all = location.offsets.constant() ? Value::any(type) : Value::uninitialised(type);
  }
  for (const ObjectId object : location.targets.objects()) {
    auto positions = positionsIn(object, location.offsets, type.size());
    if (!positions) continue;
    // A wide read of a plain array is taken as a read of all of it, whose result the contents remember.
    if (positions->count() > maxExactRead && object < run_.program.variables.size() &&
        run_.program.variables[object].fields.empty())
      positions = positionsIn(object, location.offsets.congruence().toRange(), type.size());
    if (!run_.objects.isScalarVariable(object)) {
      const Object* read = state_.object(object);
      std::uint64_t work = 0;
      all = all.join(read->contents.read(*positions, type, work));
      // A table that has not changed is all but always read from memory of the last time.
      if (read != run_.objects.initial(object)) run_.cellsVisited += work;
    } else if (location.targets.isOneObject() && run_.objects.typeOf(object) == type)
      return readVariable(object);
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
  const ir::Type own = run_.objects.typeOf(object);
  if (own == type && isStrong) return writeVariable(object, std::move(operand));
  Contents contents = contentsOfScalar(object);
  update(contents);
  writeVariable(object, {contents.readAt(0, own)});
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
    const auto positions = positionsIn(object, location.offsets, type.size());
    if (positions && isOnlyObject) return storeIn(object, *positions, type, std::move(operand), positions->stride == 0);
    if (positions) storeIn(object, *positions, type, {operand.value}, false);
  }
}

bool Memory::isNearObject(const Value& address) const {
  const auto objects = address.targets.objects();
  return address.targets.flags() == 0 && std::all_of(objects.begin(), objects.end(), [&](ObjectId object) {
           const Bound size = sizeOf(object).value_or(Range(0)).low();
           return address.number.isWithin({nullPage().low(), size + nullPage().high()});
         });
}

bool Memory::mayShareStorage(const Targets& a, const Targets& b) const {
  const auto hasAny = [](const Targets& targets, const auto& test) {
    return std::any_of(targets.objects().begin(), targets.objects().end(), test);
  };
  const auto isLiteral = [&](ObjectId id) {
    return id < run_.program.variables.size() && run_.program.variables[id].isLiteral;
  };
  const auto isAllocated = [&](ObjectId id) { return run_.objects[id].kind >= Objects::Kind::Heap; };
  const auto mayBeFreed = [&](ObjectId id) {
    return isAllocated(id) && state_.object(id) && state_.object(id)->mayBeFreed;
  };
  return (hasAny(a, isLiteral) && hasAny(b, isLiteral)) || (hasAny(a, mayBeFreed) && hasAny(b, isAllocated)) ||
         (hasAny(b, mayBeFreed) && hasAny(a, isAllocated));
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
    ++run_.cellsVisited;
    const Targets held = state_.heldBy(object);
    reach(held);
    const bool holdsUnknown = run_.objects.isScalarVariable(object)
                                  ? held.has(Targets::Number) && run_.objects.typeOf(object).isPointer()
                                  : state_.object(object) && state_.object(object)->contents.mayHoldUnknownAddress();
    if (holdsUnknown && !std::exchange(followsUnknown, true)) reach(run_.consultExposed());
  }
  Targets all({reached.begin(), reached.end()}, 0);
  run_.expose(all);
  return all;
}

void Memory::scramble(const Targets& targets) {
  for (const ObjectId object : targets.objects()) {
    if (run_.objects.isReadOnly(object) || !sizeOf(object)) continue;
    run_.expose(state_.heldBy(object)); // the addresses in it may stay, but no longer show
    if (run_.objects.isScalarVariable(object)) {
      const ir::Type type = run_.objects.typeOf(object);
      writeVariable(object, {state_.scalar(object).mayBeUninitialised ? Value::uninitialised(type) : Value::any(type)});
    } else {
      Object& changed = state_.editObject(object);
      changed.contents.scramble(changed.size.high());
    }
  }
}

Operand Memory::flatten(const Operand& operand, ir::Type type) {
  run_.expose(operand.value.targets);
  Value any = Value::any(type);
  any.unsetBits = operand.value.unsetBits;
  return {std::move(any)};
}

} // namespace kildall::analysis
