// The arguments of a library call, and the models that work on numbers and raw memory.
#include "kildall/analysis/engine/library_call.hpp"

#include <algorithm>
#include <cmath>

namespace kildall::analysis {

Operand LibraryCall::pointer(std::size_t index) const {
  Operand operand = arguments_[index].operand;
  if (operand.value.isZero()) operand.value = Value::null();
  return operand;
}

Operand LibraryCall::size(std::size_t index) const {
  const ir::Type sizeType = ir::Type::integer(run_.program.pointerType.bits, false);
  const Operand operand =
      Evaluator(run_, state_).convert(arguments_[index].operand, arguments_[index].type, sizeType, 0);
  return operand.value.targets.isPlain() ? operand : Operand{Value::any(sizeType)};
}

Range LibraryCall::number(std::size_t index) const {
  const Value& value = arguments_[index].operand.value;
  return value.targets.isPlain() && !arguments_[index].type.isFloat() ? value.number : Range::top();
}

FloatRange LibraryCall::real(std::size_t index) const {
  return arguments_[index].type.isFloat() ? arguments_[index].operand.value.real : FloatRange::any();
}

Location LibraryCall::locate(const Operand& address, const Operand& length, Access access) {
  if (length.value.number.is(0)) return {};
  if (!length.value.number.contains(0)) return memory_.locate(address, length, access, run_.edge->site);
  // With nothing to access, a run goes on whatever the pointer is.
  State scratch = state_;
  return Memory(run_, scratch).locate(address, length, access, run_.edge->site);
}

Location LibraryCall::locate(std::size_t index, const Operand& length, Access access) {
  return locate(pointer(index), length, access);
}

void LibraryCall::checkInitialised(const Location& bytes) {
  if (bytes.targets.isEmpty() || !run_.wants(ir::CheckKind::Uninit)) return;
  State scratch = state_;
  if (Memory(run_, scratch).load(bytes, byteType).value.mayBeUninitialised())
    run_.alarm(run_.edge->site, ir::CheckKind::Uninit, state_);
}

/// Checks bytes whose values the function looks at, rather than copies.
Location LibraryCall::inspect(std::size_t index, const Operand& length) {
  Location start = locate(index, length, Access::Read);
  checkInitialised({start.targets, start.offsets + Interval(0, length.value.number.high() - 1)});
  return start;
}

Operand LibraryCall::allocate(const Operand& length, Contents::Fill fill) {
  Value made = memory_.allocate(Objects::Kind::Heap, length, fill);
  made.targets = made.targets.withFlags(Targets::Null);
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

Operand LibraryCall::abs() {
  const Range value = number(0);
  const Range magnitude = value.meet(Interval::atLeast(0)).join((Range(0) - value).meet(Interval::atLeast(0)));
  return {Value::integer(resultType.isMachineInteger() ? wrapInto(magnitude, resultType) : magnitude)};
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
  return allocate({Value::integer(count.value.number * each.value.number), count.asTerm() * each.asTerm()},
                  Contents::Fill::Zero);
}

Operand LibraryCall::stackAlloc() { return {memory_.allocateOnStack(size(0))}; }

Operand LibraryCall::free() {
  memory_.free(pointer(0).value);
  return pure();
}

/// The old object is freed only if the call succeeds, and one state stands for both outcomes.
Operand LibraryCall::realloc() {
  const Value old = pointer(0).value;
  const State failed = state_;
  const Operand length = size(1);
  Bound certainSize = length.value.number.low();
  std::optional<Contents> contents;
  for (const ObjectId object : old.targets.objects())
    if (const Object* found = run_.objects.isScalarVariable(object) ? nullptr : state_.object(object)) {
      certainSize = std::min(certainSize, found->size.low());
      if (contents)
        contents->join(found->contents, nullptr);
      else
        contents = found->contents;
    }
  if (old.targets.has(Targets::Number)) memory_.exposeReachable(old.targets);
  memory_.free(old);
  if (state_.isBottom()) return {};
  state_.join(failed);
  Contents kept(Contents::Fill::Uninitialised);
  if (contents) kept = *contents;
  if (contents && old.targets.flags() != 0) kept.join(Contents(Contents::Fill::Uninitialised), nullptr);
  kept.resize(certainSize.value());
  Operand result = allocate(length, Contents::Fill::Uninitialised);
  const ObjectId made = result.value.targets.objects().front();
  kept.replaceTargets(run_.objects[made].pointer, run_.objects[made + 1].pointer.withFlags(Targets::Dangling));
  state_.editObject(made).contents = std::move(kept);
  return result;
}

Operand LibraryCall::memcpy() {
  const Operand length = size(2);
  const Location source = locate(1, length, Access::Read);
  memory_.copy(locate(0, length, Access::Write), source, length.value.number);
  return pointer(0);
}

Operand LibraryCall::memset() {
  const Operand length = size(2);
  memory_.fill(locate(0, length, Access::Write), Value::integer(wrapInto(number(1), byteType)), length.value.number);
  return pointer(0);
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
