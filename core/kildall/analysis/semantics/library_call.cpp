// The arguments of a library call, and the models that work on numbers and raw memory.
#include "kildall/analysis/semantics/library_call.hpp"

#include <algorithm>
#include <cmath>

namespace kildall::analysis {

Operand LibraryCall::given(std::size_t index) const {
  return hasWritten_ ? Operand{arguments_[index].operand.value} : arguments_[index].operand;
}

Operand LibraryCall::pointer(std::size_t index) const {
  Operand operand = given(index);
  if (operand.value.isZero()) operand.value = Value::null();
  return operand;
}

Operand LibraryCall::size(std::size_t index) const {
  const ir::Type sizeType = ir::Type::integer(context_.program.pointerType.bits, false);
  const Operand operand = Addresses(context_, state_).convert(given(index), arguments_[index].type, sizeType);
  return operand.value.targets.isPlain() ? operand : Operand{Value::any(sizeType)};
}

Range LibraryCall::number(std::size_t index) const {
  const Value& value = arguments_[index].operand.value;
  return value.targets.isPlain() && !arguments_[index].type.isFloat() ? value.number : Range::top();
}

FloatRange LibraryCall::real(std::size_t index) const {
  return arguments_[index].type.isFloat() ? arguments_[index].operand.value.real : FloatRange::any();
}

Location LibraryCall::locate(const Operand& address, const Operand& length, Access::Kind access) {
  if (length.value.number.is(0)) return {};
  if (!length.value.number.contains(0)) return access_.locate(address, length, access, context_.stack.edge->site);
  // With nothing to access, a run goes on whatever the pointer is.
  State scratch = state_;
  if (length.term) scratch.numbers.assume(less(0, length.term));
  return Access(context_, scratch).locate(address, length, access, context_.stack.edge->site);
}

Location LibraryCall::locate(std::size_t index, const Operand& length, Access::Kind access) {
  return locate(pointer(index), length, access);
}

void LibraryCall::checkInitialised(const Location& start, const Operand& length) {
  if (!start.targets.isEmpty() && context_.reporter.wants(ir::CheckKind::Uninit) &&
      access_.loadBytes(start, length).mayBeUninitialised())
    context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Uninit, state_);
}

/// Checks bytes whose values the function looks at, rather than copies.
Location LibraryCall::inspect(std::size_t index, const Operand& length) {
  Location start = locate(index, length, Access::Kind::Read);
  checkInitialised(start, length);
  return start;
}

/// The runs in which it fails have no new object, but their older ones go by the same names.
Operand LibraryCall::allocate(const Operand& length, Contents::Fill fill) {
  Value made = access_.allocate(Objects::Kind::Heap, length, fill);
  failed = state_;
  if (!failed.isBottom()) failed.erase(made.targets.objects().front());
  return {made};
}

/// A pointer up to `distance` bytes past the argument.
Value LibraryCall::advanced(std::size_t index, const Range& distance) const {
  Value found = pointer(index).value;
  found.number = found.number + Interval(0, distance.high());
  found.targets = found.targets.withFlags(found.targets.flags() & Targets::Number);
  return found;
}

/// Null, or a pointer up to `distance` bytes past the argument.
Operand LibraryCall::inside(std::size_t index, const Range& distance) const {
  return {advanced(index, distance).join(Value::null())};
}

Operand LibraryCall::pure() {
  isResultUnknown = true;
  return {Value::any(resultType)};
}

Operand LibraryCall::random() { return {Value::integer(Interval(0, 2147483647))}; }

Operand LibraryCall::character() { return {Value::integer(Interval(-1, 255))}; }

/// Of a class of characters that the zero byte is not in. A character that is in it is not zero, but one that is not
/// may be either.
Operand LibraryCall::classify() {
  const Operand& character = arguments_[0].operand;
  Operand result = pure();
  if (character.value.isZero() && resultType.isMachineInteger()) return constantOperand(0);
  if (character.witness && resultType.isMachineInteger())
    result.witness = character.witness - Term(Range(Interval::atLeast(0)));
  return result;
}

Operand LibraryCall::abs() {
  const ir::Type type = ir::Type::integer(name == "abs"    ? 32
                                          : name == "labs" ? context_.program.pointerType.bits
                                                           : 64,
                                          true);
  const Range value = wrapInto(number(0), type);
  const Range magnitude = value.meet(Interval::atLeast(0)).join((Range(0) - value).meet(Interval::atLeast(0)));
  if (value.contains(type.min())) context_.reporter.alarm(context_.stack.edge->site, ir::CheckKind::Overflow, state_);
  return {Value::integer(magnitude.meet(limitsOf(type)))};
}

Operand LibraryCall::fabs() { return {Value::floating(real(0).absolute())}; }

Operand LibraryCall::sqrt() {
  const FloatRange x = real(0);
  // The margin covers rounding in any of the three types.
  FloatRange root =
      x.high < 0 ? FloatRange()
                 : FloatRange{std::sqrt(std::max(x.low, 0.0)) * (1 - 0x1p-22), std::sqrt(x.high) * (1 + 0x1p-22)};
  root.mayBeNan = x.mayBeNan || x.low < 0;
  return {Value::floating(root)};
}

Operand LibraryCall::sine() {
  return {Value::floating({-1, 1, real(0).mayBeNan || std::isinf(real(0).absolute().high)})};
}

Operand LibraryCall::exp() { return {Value::floating({0, FloatRange::infinity, real(0).mayBeNan})}; }

Operand LibraryCall::round() {
  return {Value::floating({std::floor(real(0).low), std::ceil(real(0).high), real(0).mayBeNan})};
}

Operand LibraryCall::malloc() { return allocate(size(0), Contents::Fill::Uninitialised); }

Operand LibraryCall::alignedAlloc() { return allocate(size(1), Contents::Fill::Uninitialised); }

Operand LibraryCall::calloc() {
  const Operand count = size(0);
  const Operand each = size(1);
  return allocate(Arithmetic(context_, state_, nullptr).combine(Operator::Multiply, count, each), Contents::Fill::Zero);
}

Operand LibraryCall::stackAlloc() { return {access_.allocateOnStack(size(0))}; }

Operand LibraryCall::free() {
  access_.free(pointer(0).value);
  return pure();
}

/// The old object is freed only if the call succeeds, or if it is asked for no bytes.
Operand LibraryCall::realloc() {
  const Value old = pointer(0).value;
  const Operand length = size(1);
  if (!access_.checkFree(old)) return {};
  failed = state_;
  if (length.value.number.contains(0)) {
    State emptied = state_;
    emptied.numbers.assume(equal(length.asTerm(), 0));
    if (!emptied.isBottom()) Access(context_, emptied).free(old);
    failed.join(emptied);
  }
  return {access_.reallocate(old, length)};
}

Operand LibraryCall::memcpy() {
  const Operand length = size(2);
  const Location source = locate(1, length, Access::Kind::Read);
  access_.copy(locate(0, length, Access::Kind::Write), source, length);
  return returned(0);
}

Operand LibraryCall::memset() {
  const Operand length = size(2);
  access_.fill(locate(0, length, Access::Kind::Write), Value::integer(wrapInto(number(1), byteType)), length);
  return returned(0);
}

Operand LibraryCall::memcmp() {
  inspect(0, size(2));
  inspect(1, size(2));
  return pure();
}

Operand LibraryCall::memchr() {
  // It stops at the first match, so a run may pass with fewer bytes than it claims.
  const Range claimed = size(2).value.number;
  inspect(0, {Value::integer(Interval(std::min(claimed.low(), Bound(1)), claimed.high()))});
  return inside(0, claimed - Range(1));
}

} // namespace kildall::analysis
