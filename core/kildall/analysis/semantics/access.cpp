#include "kildall/analysis/semantics/access.hpp"

#include "kildall/memory/shapes.hpp"

#include <algorithm>

namespace kildall::analysis {

using ir::CheckKind;

bool Access::isBetween(const Operand& address, const Operand& size, const Integer& start, const Bound& end) const {
  const Range& offsets = address.value.number;
  const bool asksDomain = context_.precision.isRelational;
  return (offsets.low() >= start || (asksDomain && state_.numbers.entails(lessEqual(start, address.asTerm())))) &&
         (offsets.high() + size.value.number.high() <= end ||
          (asksDomain && state_.numbers.entails(lessEqual(address.asTerm() + size.asTerm(), end.value()))));
}

bool Access::isInBounds(ObjectId object, const Range& objectSize, const Operand& address, const Operand& size) {
  if (isBetween(address, size, 0, objectSize.low())) return true;
  return !objectSize.constant() && context_.reporter.wants(CheckKind::Bounds) &&
         isBetween(address, size, 0, Bound::infinity()) &&
         memory::Facts(state_, object, false).holds(address.asTerm() + size.asTerm());
}

void Access::keepBetween(Location& location, const Operand& size, const Integer& start, const Bound& end) {
  location.offsets = location.offsets.meet(Interval(start, end - size.value.number.low()));
  if (location.offsets.isBottom()) return state_.setBottom();
  domain::Constraints inside;
  if (location.offset) constrainToRange(location.offset, location.offsets.interval(), inside);
  if (size.term && end.isFinite())
    inside.push_back(lessEqual((location.offset ? location.offset : Term(location.offsets)) + size.term, end.value()));
  state_.numbers.assume(inside);
}

/// The runs that leave a member array are dropped. So the alarm may go only once an analysis has shown, of the exact
/// array, that there are none, and no later analysis may drop runs where no alarm is left.
void Access::checkMember(Location& location, const Operand& address, const Operand& size, ir::SiteId site) {
  const Window& window = address.value.window;
  const auto& demanded = context_.settings.memberChecks;
  if (window == Window::whole()) return;
  const ir::SiteId reported = context_.reporter.reportedSite(site);
  const bool isChecked = demanded ? demanded->contains(reported) : window.end != Window::noEnd;
  if (!isChecked && window.end == Window::noEnd) return;
  const Bound end = window.end == Window::noEnd ? Bound::infinity() : Bound(Integer(window.end));
  const bool isInside = isBetween(address, size, window.start, end);
  if (isInside || isChecked) location.end = window.end;
  if (!isChecked) return;
  if (isInside && (window.isExact || !demanded)) return;
  context_.reporter.alarm(site, CheckKind::Bounds, state_, address.value, location.targets.objects().front());
  context_.reporter.outcome.memberAlarms.insert(reported);
  if (!isInside) keepBetween(location, size, window.start, end);
}

Location Access::locate(const Operand& address, const Operand& size, Kind kind, ir::SiteId site) {
  const Value& pointer = address.value;
  const Targets& targets = pointer.targets;
  if (state_.isBottom() || pointer.isBottom()) return {};
  const auto alarm = [&](CheckKind check, std::optional<ObjectId> object = {}) {
    context_.reporter.alarm(site, check, state_, pointer, object);
  };
  const bool isWild = targets.has(Targets::Number) && !pointer.number.isWithin(nullPage());
  if (targets.has(Targets::Null) || targets.has(Targets::NearNull) ||
      (targets.has(Targets::Number) && !pointer.number.meet(nullPage()).isBottom()))
    alarm(CheckKind::Null);
  if (isWild) alarm(CheckKind::Bounds);
  if (targets.has(Targets::Dangling) || (isWild && !pointer.number.constant() && leadsAnywhere()))
    alarm(CheckKind::Free);

  const Objects& objects = context_.objects;
  std::vector<ObjectId> invalid;
  bool isInside = true;
  Bound largest = 0;
  for (const ObjectId object : targets.objects()) {
    const std::optional<Range> objectSize = memory.sizeOf(object);
    if (const Object* found = objects[object].kind >= Objects::Kind::Heap ? state_.object(object) : nullptr;
        found && found->mayBeFreed)
      alarm(CheckKind::Free, object);
    const bool isForbidden =
        objects[object].kind == Objects::Kind::Function || (kind == Kind::Write && objects.isReadOnly(object));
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

  Location location{targets.withFlags(isWild ? Targets::Number : 0), pointer.number, address.term, 0,
                    pointer.window.start};
  if (!invalid.empty()) location.targets = location.targets.replaced(Targets(std::move(invalid), 0), Targets());
  if (address.term && context_.precision.isRelational && !isWild)
    location.offsets = location.offsets.meet(state_.numbers.bounds(address.term));
  if (location.targets.isEmpty() || location.offsets.isBottom()) state_.setBottom();
  if (!isWild && !state_.isBottom()) checkMember(location, address, size, site);
  if (!isWild && !isInside) keepBetween(location, size, 0, largest);
  context_.reporter.noteAccess(site, location);
  return state_.isBottom() ? Location() : location;
}

bool Access::isInside(const Location& location) const {
  const auto objects = location.targets.objects();
  return location.targets.flags() == 0 && std::all_of(objects.begin(), objects.end(), [&](ObjectId object) {
           const std::optional<Range> size = memory.sizeOf(object);
           return size && location.offsets.low() >= 0 && location.offsets.high() < size->low();
         });
}

/// Whether an address of unknown origin can be valid. While has no memory outside the program's.
bool Access::leadsAnywhere() {
  return !context_.program.pointerType.isUnbounded() || !context_.exposure.consult().isEmpty();
}

Value Access::loadUnknown(const Location& location, ir::Type type) {
  if (!location.targets.has(Targets::Number) || (!leadsAnywhere() && !location.targets.isPlain())) return {};
  exposeReachable(Targets(Targets::Number));
  return location.offsets.constant() ? Value::any(type) : Value::uninitialised(type);
}

void Access::storeUnknown(const Location& location, const Value& value) {
  if (!location.targets.has(Targets::Number) || state_.isBottom() || !leadsAnywhere()) return;
  context_.exposure.add(value.targets);
  scramble(exposeReachable(Targets(Targets::Number)));
}

Operand Access::load(const Location& location, ir::Type type) {
  if (state_.isBottom()) return {};
  Operand operand = memory.load(location, type);
  if (location.targets.has(Targets::Number)) operand = {operand.value.join(loadUnknown(location, type))};
  if (operand.value.isBottom()) state_.setBottom();
  return operand;
}

Value Access::loadBytes(const Location& location, const Operand& size) {
  return state_.isBottom() ? Value()
                           : memory.loadBytes(location, size).value.join(loadUnknown(location, context_.objects.unit));
}

void Access::store(const Location& location, ir::Type type, Operand operand) {
  storeUnknown(location, operand.value);
  memory.store(location, type, std::move(operand));
}

void Access::copy(const Location& destination, const Location& source, const Operand& size) {
  // Such a copy does not go pointer by pointer.
  if (context_.settings.followsShapes && !state_.isBottom() && memory.isWholeObject(source, size.value.number) &&
      memory.isWholeObject(destination, size.value.number))
    memory::addLinks(state_, state_.heldBy(source.targets.objects().front()), memory::Links::Many);
  if (!source.targets.has(Targets::Number) && !destination.targets.has(Targets::Number))
    return memory.copy(destination, source, size);
  if (const Value byte = loadBytes(source, size); !byte.isBottom())
    fill(destination, byte.scrambled(context_.objects.unit), size);
}

void Access::fill(const Location& destination, const Value& byte, const Operand& size) {
  if (size.value.number.is(0)) return;
  storeUnknown(destination, byte);
  memory.fill(destination, {byte}, size);
}

bool Access::isNearObject(const Value& address) const {
  const auto objects = address.targets.objects();
  return address.targets.flags() == 0 && std::all_of(objects.begin(), objects.end(), [&](ObjectId object) {
           const Bound size = memory.sizeOf(object).value_or(Range(0)).low();
           return address.number.isWithin({nullPage().low(), size + nullPage().high()});
         });
}

bool Access::mayShareStorage(const Targets& a, const Targets& b) const {
  const auto hasAny = [](const Targets& targets, const auto& test) {
    return std::any_of(targets.objects().begin(), targets.objects().end(), test);
  };
  const auto isLiteral = [&](ObjectId id) {
    return id < context_.program.variables.size() && context_.program.variables[id].isLiteral;
  };
  const auto isAllocated = [&](ObjectId id) { return context_.objects[id].kind >= Objects::Kind::Heap; };
  const auto mayBeFreed = [&](ObjectId id) {
    return isAllocated(id) && state_.object(id) && state_.object(id)->mayBeFreed;
  };
  return (hasAny(a, isLiteral) && hasAny(b, isLiteral)) || (hasAny(a, mayBeFreed) && hasAny(b, isAllocated)) ||
         (hasAny(b, mayBeFreed) && hasAny(a, isAllocated));
}

Targets Access::exposeReachable(const Targets& targets) {
  std::set<ObjectId> reached;
  std::vector<ObjectId> pending;
  const auto reach = [&](const Targets& more) {
    for (const ObjectId object : more.objects())
      if (reached.insert(object).second) pending.push_back(object);
  };
  reach(targets);
  if (targets.has(Targets::Number)) reach(context_.exposure.consult());
  bool followsUnknown = targets.has(Targets::Number);
  while (!pending.empty()) {
    const ObjectId object = pending.back();
    pending.pop_back();
    ++context_.objects.work;
    const Targets held = state_.heldBy(object);
    reach(held);
    const bool holdsUnknown =
        context_.objects.isScalarVariable(object)
            ? held.has(Targets::Number) && context_.objects.typeOf(object).isPointer() && state_.scalar(object).mayBeSet
            : state_.object(object) && state_.object(object)->contents.mayHoldUnknownAddress();
    if (holdsUnknown && !std::exchange(followsUnknown, true)) reach(context_.exposure.consult());
  }
  Targets all({reached.begin(), reached.end()}, 0);
  context_.exposure.add(all);
  return all;
}

void Access::scramble(const Targets& targets) {
  for (const ObjectId object : targets.objects()) {
    if (context_.objects.isReadOnly(object) || !memory.sizeOf(object)) continue;
    context_.exposure.add(state_.heldBy(object)); // the addresses in it may stay, but no longer show
    memory.scramble(object);
  }
}

Operand Access::flatten(const Operand& operand, ir::Type type) {
  context_.exposure.add(operand.value.targets);
  Value any = Value::any(type);
  any.unsetBits = operand.value.unsetBits;
  return {std::move(any)};
}

} // namespace kildall::analysis
