// The models of <string.h>, and of the functions that read numbers from strings.
#include "kildall/analysis/semantics/library_call.hpp"

#include <algorithm>

namespace kildall::analysis {

/// The length of a string argument, of which at most `limit` bytes are read. It is checked to end inside its object.
Operand LibraryCall::lengthOf(std::size_t index, const Bound& limit) {
  const Operand string = pointer(index);
  Location start = locate(string, {Value::integer(Interval(limit.isFinite() ? 0 : 1, std::min(limit, Bound(1))))},
                          Access::Kind::Read);
  // Only the first byte has been checked against the member array; the string may run on past it.
  start.end = memory::Window::noEnd;
  if (start.targets.isEmpty()) return constantOperand(0);
  std::optional<Operand> length = access_.memory.lengthOf(start);
  if (!length || length->value.number.high() > limit) return {Value::integer(searchedLength(string, start, limit))};
  // The call may change the string, and with it the ghost that the length is a term over.
  if (length->term) {
    const domain::Dim own = firstLengthDim + lengthCount_++;
    state_.numbers.assign(own, std::exchange(length->term, Term::variable(own)));
    state_.numbers.confine(own, length->value.number);
  }
  const Operand withEnd = Arithmetic(context_, state_, nullptr).combine(Operator::Add, *length, constantOperand(1));
  const Value bytes = access_.loadBytes(start, withEnd);
  context_.exposure.add(bytes.targets);
  if (bytes.mayBeUninitialised()) context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Uninit, state_);
  return *length;
}

void LibraryCall::forgetLengths(State& state) const {
  for (domain::Dim i = 0; i < lengthCount_; ++i) state.numbers.forget(firstLengthDim + i);
}

/// The same from the contents alone.
Range LibraryCall::searchedLength(const Operand& string, const Location& start, const Bound& limit) {
  // A pointer to somewhere in a buffer has no one terminator, but the first one after its last position will do.
  if (!start.offsets.constant() && start.offsets.interval().isBounded() && !start.targets.has(Targets::Number)) {
    const Range last(start.offsets.high().value());
    const Targets objects = start.targets.withFlags(0);
    if (!endsSafely({objects, start.offsets}, limit) && endsSafely({objects, last}, Bound::infinity())) {
      const Bound end = last.high() + scan(Value::addressOf(objects), last, Bound::infinity()).high();
      const Location between{objects, Interval(start.offsets.low(), start.offsets.high())};
      checkInitialised(between, constantOperand(1));
      context_.exposure.add(access_.loadBytes(between, constantOperand(1)).targets);
      return Interval(0, std::min(limit, end - start.offsets.low()));
    }
  }
  return start.targets.has(Targets::Number) ? scan(string.value, string.value.number, limit)
                                            : scan(Value::addressOf(start.targets.withFlags(0)), start.offsets, limit);
}

/// Whether there is a byte that is zero from every start, before any of them leaves its object.
bool LibraryCall::endsSafely(const Location& start, const Bound& limit) {
  for (std::int64_t length = 0; length < maxScanned; ++length) {
    if (limit <= Integer(length)) return true;
    const Location at = start.shifted(length);
    if (!access_.isInside(at)) return false;
    ++context_.objects.work;
    if (access_.memory.peek(at, byteType).isZero()) return true;
  }
  return false;
}

Range LibraryCall::scan(const Value& string, const Range& start, const Bound& limit) {
  std::optional<Integer> shortest;
  std::int64_t length = 0;
  for (; length < maxScanned && limit > Integer(length); ++length) {
    Operand at{string};
    at.value.number = start + Range(length);
    State scratch = state_;
    Access reader(context_, scratch);
    const Location place = reader.locate(at, constantOperand(1), Access::Kind::Read, context_.stack.edge->site);
    const Value byte =
        place.targets.has(Targets::Number) ? reader.load(place, byteType).value : reader.memory.peek(place, byteType);
    ++context_.objects.work;
    if (byte.isBottom()) break;
    context_.exposure.add(byte.targets); // a byte of an address may be copied or printed as text
    if (byte.mayBeUninitialised()) context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Uninit, state_);
    if (!shortest && (byte.number.contains(0) || !byte.targets.isPlain())) shortest = length;
    if (byte.isZero()) break;
    if (string.targets.has(Targets::Number)) return Interval(0, limit);
  }
  if (length < maxScanned) return Interval(shortest.value_or(length), Integer(length));
  context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Bounds, state_, string);
  return Interval(0, limit);
}

Operand LibraryCall::terminatorOf(std::size_t index) {
  const Operand start = pointer(index);
  Operand end = Arithmetic(context_, state_, nullptr).combine(Operator::Add, start, lengthOf(index));
  end.value.targets = start.value.targets;
  end.value.window = start.value.window;
  return end;
}

void LibraryCall::copyString(const Operand& destination, std::size_t source) {
  const Operand length =
      Arithmetic(context_, state_, nullptr).combine(Operator::Add, lengthOf(source), constantOperand(1));
  if (state_.isBottom()) return;
  const Location target = locate(destination, length, Access::Kind::Write);
  if (length.value.number.constant() || length.term)
    access_.copy(target, locate(source, length, Access::Kind::Read), length);
  else
    access_.fill(target, Value::any(byteType), length);
}

Operand LibraryCall::strlen() { return lengthOf(0); }

Operand LibraryCall::strnlen() {
  const Range limit = size(1).value.number;
  const Range length = lengthOf(0, limit.high()).value.number;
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
  const Range length = lengthOf(0).value.number;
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
  Operand found = inside(0, lengthOf(0).value.number);
  lengthOf(1);
  return found;
}

Operand LibraryCall::readsString() {
  lengthOf(0);
  return pure();
}

Operand LibraryCall::strcpy() {
  copyString(pointer(0), 1);
  return returned(0);
}

Operand LibraryCall::strcat() {
  const Operand end = terminatorOf(0);
  copyString(end, 1);
  return returned(0);
}

Operand LibraryCall::strncpy() {
  const Operand length = size(2);
  const Range copied = lengthOf(1, length.value.number.high()).value.number;
  const Location target = locate(0, length, Access::Kind::Write);
  const bool isKnown = copied.constant() && length.value.number.constant();
  if (isKnown) access_.copy(target, locate(1, {Value::integer(copied)}, Access::Kind::Read), {Value::integer(copied)});
  if (isKnown)
    access_.fill(target.shifted(copied.constant()->toInt64()), Value::zero(byteType),
                 {Value::integer(length.value.number - copied)});
  else
    access_.fill(target, Value::any(byteType), length);
  return returned(0);
}

Operand LibraryCall::strdup() {
  const Operand length = lengthOf(0);
  if (state_.isBottom()) return {};
  const Operand size = Arithmetic(context_, state_, nullptr).combine(Operator::Add, length, constantOperand(1));
  Operand copy = allocate(size, Contents::Fill::Any);
  if (length.term || length.value.number.constant())
    access_.store({copy.value.targets.withFlags(0), length.value.number, length.term}, byteType, constantOperand(0));
  return copy;
}

Operand LibraryCall::strncat() {
  const Operand end = terminatorOf(0);
  const Range limit = size(2).value.number;
  const Range length = lengthOf(1, limit.high()).value.number;
  const Range written = Interval(std::min(length.low(), limit.low()) + 1, length.high() + 1);
  const Location target = locate(end, {Value::integer(written)}, Access::Kind::Write);
  access_.fill(target, Value::any(byteType), {Value::integer(written)});
  if (written.constant())
    access_.store(target.shifted(written.constant()->toInt64() - 1), byteType, constantOperand(0));
  return returned(0);
}

Operand LibraryCall::strspn() {
  const Range length = lengthOf(0).value.number;
  lengthOf(1);
  return {Value::integer(Interval(0, length.high()))};
}

Operand LibraryCall::strtol() {
  Operand used = lengthOf(0);
  if (state_.isBottom() || used.value.isBottom()) return {};
  const Value anywhere = advanced(0, used.value.number);
  used.value.number = Interval(0, used.value.number.high());
  if (used.term) {
    state_.numbers.assign(used.term.dim(), used.term - Term(Range(Interval::atLeast(0))));
    state_.numbers.confine(used.term.dim(), used.value.number);
  }
  const Operand end{anywhere, used.term ? pointer(0).asTerm() + used.term : Term()};
  Operand holder = pointer(1);
  const State unchanged = holder.value.targets.has(Targets::Null) ? state_ : State();
  holder.value.targets = holder.value.targets.withFlags(holder.value.targets.flags() & ~Targets::Null);
  const ir::Type type = context_.program.pointerType;
  if (!holder.value.targets.isEmpty())
    access_.store(locate(holder, constantOperand(type.size()), Access::Kind::Write), type, end);
  state_.join(unchanged);
  return pure();
}

} // namespace kildall::analysis
