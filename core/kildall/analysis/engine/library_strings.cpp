// The models of <string.h>, and of the functions that read numbers from strings.
#include "kildall/analysis/engine/library_call.hpp"

#include <algorithm>

namespace kildall::analysis {

/// The length of a string argument, of which at most `limit` bytes are read. It is checked to end inside its object.
Range LibraryCall::lengthOf(std::size_t index, const Bound& limit) {
  const Operand string = pointer(index);
  const Location start =
      locate(string, {Value::integer(Interval(limit.isFinite() ? 0 : 1, std::min(limit, Bound(1))))}, Access::Read);
  if (start.targets.isEmpty()) return Range(0);
  // A pointer to somewhere in a buffer has no one terminator, but the first one after its last position will do.
  if (!start.offsets.constant() && start.offsets.interval().isBounded() && !start.targets.has(Targets::Number)) {
    const Range last(start.offsets.high().value());
    if (!endsSafely(start, limit) && endsSafely({start.targets, last}, Bound::infinity())) {
      const Bound end = last.high() + scan({last, start.targets}, Bound::infinity()).high();
      checkInitialised({start.targets, Interval(start.offsets.low(), last.high())});
      return Interval(0, std::min(limit, end - start.offsets.low()));
    }
  }
  return scan(start.targets.has(Targets::Number) ? string.value : Value{start.offsets, start.targets}, limit);
}

/// Whether there is a byte that is zero from every start, before any of them leaves its object.
bool LibraryCall::endsSafely(const Location& start, const Bound& limit) {
  for (std::int64_t length = 0; length < maxScanned; ++length) {
    if (limit <= Integer(length)) return true;
    const Location at = start.shifted(length);
    if (!memory_.isInside(at)) return false;
    ++run_.cellsVisited;
    State scratch = state_;
    if (Memory(run_, scratch).load(at, byteType).value.isZero()) return true;
  }
  return false;
}

Range LibraryCall::scan(const Value& string, const Bound& limit) {
  std::optional<Integer> shortest;
  std::int64_t length = 0;
  for (; length < maxScanned && limit > Integer(length); ++length) {
    Operand at{string};
    at.value.number = at.value.number + Range(length);
    State scratch = state_;
    Memory reader(run_, scratch);
    const Value byte =
        reader.load(reader.locate(at, constantOperand(1), Access::Read, run_.edge->site), byteType).value;
    ++run_.cellsVisited;
    if (byte.isBottom()) break;
    run_.expose(byte.targets); // a byte of an address may be copied or printed as text
    if (byte.mayBeUninitialised()) run_.alarm(run_.edge->site, ir::CheckKind::Uninit, state_);
    if (!shortest && (byte.number.contains(0) || !byte.targets.isPlain())) shortest = length;
    if (byte.isZero()) break;
    if (string.targets.has(Targets::Number)) return Interval(0, limit);
  }
  if (length < maxScanned) return Interval(shortest.value_or(length), Integer(length));
  run_.alarm(run_.edge->site, ir::CheckKind::Bounds, state_, string);
  return Interval(0, limit);
}

Operand LibraryCall::terminatorOf(std::size_t index) {
  Operand end{pointer(index).value};
  end.value.number = end.value.number + lengthOf(index);
  return end;
}

void LibraryCall::copyString(const Operand& destination, std::size_t source) {
  const Operand length{Value::integer(lengthOf(source) + Range(1))};
  const Location target = locate(destination, length, Access::Write);
  if (length.value.number.constant())
    memory_.copy(target, locate(source, length, Access::Read), length.value.number);
  else
    memory_.fill(target, Value::any(byteType), length.value.number);
}

Operand LibraryCall::strlen() { return {Value::integer(lengthOf(0))}; }

Operand LibraryCall::strnlen() {
  const Range limit = size(1).value.number;
  const Range length = lengthOf(0, limit.high());
  return {Value::integer(Interval(std::min(length.low(), limit.low()), length.high()))};
}

Operand LibraryCall::strcmp() {
  lengthOf(0);
  lengthOf(1);
  return pure();
}

Operand LibraryCall::strncmp() {
  lengthOf(0, size(2).value.number.high());
  lengthOf(1, size(2).value.number.high());
  return pure();
}

Operand LibraryCall::strchr() {
  const Range length = lengthOf(0);
  const Value string = pointer(0).value;
  const Range wanted = wrapInto(number(1), byteType);
  const bool isKnown = string.targets.isOneObject() && wanted.constant() && !state_.isBottom();
  const auto text = isKnown ? knownText(string.targets.objects().front(), string.number) : std::nullopt;
  if (!text) return inside(0, length);
  Value found;
  for (std::size_t at = 0; at <= text->size(); ++at)
    if (wanted.is(static_cast<unsigned char>((*text)[at])))
      found = found.join({string.number + Range(at), string.targets});
  return {found.isBottom() ? Value::null() : found};
}

Operand LibraryCall::strstr() {
  Operand found = inside(0, lengthOf(0));
  lengthOf(1);
  return found;
}

Operand LibraryCall::readsString() {
  lengthOf(0);
  return pure();
}

Operand LibraryCall::strcpy() {
  copyString(pointer(0), 1);
  return pointer(0);
}

Operand LibraryCall::strcat() {
  const Operand end = terminatorOf(0);
  copyString(end, 1);
  return pointer(0);
}

Operand LibraryCall::strncpy() {
  const Operand length = size(2);
  const Range copied = lengthOf(1, length.value.number.high());
  const Location target = locate(0, length, Access::Write);
  const bool isKnown = copied.constant() && length.value.number.constant();
  if (isKnown) memory_.copy(target, locate(1, {Value::integer(copied)}, Access::Read), copied);
  if (isKnown)
    memory_.fill(target.shifted(copied.constant()->toInt64()), Value::zero(byteType), length.value.number - copied);
  else
    memory_.fill(target, Value::any(byteType), length.value.number);
  return pointer(0);
}

Operand LibraryCall::strdup() {
  const Range length = lengthOf(0);
  if (state_.isBottom()) return {};
  Operand copy = allocate({Value::integer(length + Range(1))}, Contents::Fill::Any);
  if (length.constant()) memory_.store({copy.value.targets.withFlags(0), length}, byteType, constantOperand(0));
  return copy;
}

Operand LibraryCall::strncat() {
  const Operand end = terminatorOf(0);
  const Range limit = size(2).value.number;
  const Range length = lengthOf(1, limit.high());
  const Range written = Interval(std::min(length.low(), limit.low()) + 1, length.high() + 1);
  const Location target = locate(end, {Value::integer(written)}, Access::Write);
  memory_.fill(target, Value::any(byteType), written);
  if (written.constant())
    memory_.store(target.shifted(written.constant()->toInt64() - 1), byteType, constantOperand(0));
  return pointer(0);
}

Operand LibraryCall::strspn() {
  const Range length = lengthOf(0);
  lengthOf(1);
  return {Value::integer(Interval(0, length.high()))};
}

Operand LibraryCall::strtol() {
  const Value end = advanced(0, lengthOf(0));
  Operand holder = pointer(1);
  const State unchanged = holder.value.targets.has(Targets::Null) ? state_ : State();
  holder.value.targets = holder.value.targets.withFlags(holder.value.targets.flags() & ~Targets::Null);
  const ir::Type type = run_.program.pointerType;
  if (!holder.value.targets.isEmpty())
    memory_.store(locate(holder, constantOperand(type.size()), Access::Write), type, {end});
  state_.join(unchanged);
  return pure();
}

} // namespace kildall::analysis
