// The models of <stdio.h>.
#include "kildall/analysis/semantics/library_call.hpp"

#include <algorithm>

namespace kildall::analysis {

/// The text of a string in the object, if each of its bytes is known.
std::optional<std::string> LibraryCall::knownText(ObjectId object, const Range& offset) {
  std::string text;
  for (Location at{context_.objects.only(object), offset}; text.size() < maxScanned; at = at.shifted(1)) {
    const Value byte = access_.memory.peek(at, byteType);
    ++context_.objects.work;
    if (!byte.isKnownNumber()) break;
    if (byte.isZero()) return text;
    text += static_cast<char>(byte.number.constant()->toInt64());
  }
  return std::nullopt;
}

/// Reads the string of each `%s`, and writes the counter of each `%n`. Tells whether the format could be followed.
bool LibraryCall::followFormat(std::string_view format, std::size_t argument) {
  for (std::size_t at = 0; (at = format.find('%', at)) != std::string_view::npos; ++at) {
    const std::size_t start = at + 1;
    at = format.find_first_not_of("-+ #'0123456789.*hljztLq", start);
    if (at == std::string_view::npos || format[at] == '$') return false;
    if (format[at] == '%' || format[at] == 'm') continue;
    const std::string_view options = format.substr(start, at - start);
    argument += static_cast<std::size_t>(std::count(options.begin(), options.end(), '*'));
    if (argument >= arguments_.size()) break;
    if (format[at] == 's' && !options.ends_with('l')) {
      const std::size_t dot = options.find('.');
      const std::string_view precision = dot == std::string_view::npos ? "" : options.substr(dot + 1);
      const Range passed = precision == "*" ? number(argument - 1) : Range::top();
      const auto digits = precision.size() < 10 ? Integer::parse(precision) : std::nullopt;
      lengthOf(argument, digits ? *digits : passed.low() >= 0 ? passed.high() : Bound::infinity());
    } else if (format[at] == 'n') {
      const unsigned bits = options.ends_with("hh")                                                             ? 8
                            : options.ends_with('h')                                                            ? 16
                            : options.ends_with("ll") || options.find_first_of("jqL") != std::string_view::npos ? 64
                            : options.find_first_of("lzt") != std::string_view::npos ? context_.program.pointerType.bits
                                                                                     : 32;
      const ir::Type type = ir::Type::integer(bits, true);
      access_.store(locate(argument, constantOperand(type.size()), Access::Kind::Write), type, {Value::any(type)});
      hasWritten_ = true;
    } else {
      context_.exposure.add(arguments_[argument].operand.value.targets); // an address that is printed can be read back
    }
    ++argument;
  }
  return true;
}

/// What formatting does to the format at `index` and the arguments after it.
void LibraryCall::format(std::size_t index) {
  lengthOf(index);
  const Value format = pointer(index).value;
  const State before = state_;
  State after;
  bool isKnown = !format.targets.has(Targets::Number);
  for (const ObjectId object : format.targets.objects()) {
    state_ = before;
    const auto text = state_.isBottom() ? std::nullopt : knownText(object, format.number);
    if (text && followFormat(*text, index + 1))
      after.join(state_);
    else
      isKnown = false;
  }
  state_ = isKnown ? after : before;
  // An unknown format may hold a `%n` for any pointer.
  hasWritten_ = hasWritten_ || !isKnown;
  for (std::size_t i = index + 1; i < arguments_.size() && !isKnown && !state_.isBottom(); ++i)
    if (const Targets& targets = arguments_[i].operand.value.targets; arguments_[i].type.isPointer())
      access_.scramble(access_.exposeReachable(targets.withFlags(targets.flags() & Targets::Number)));
}

/// Some text and its terminator, in up to `capacity` bytes of which at least `least` are written.
void LibraryCall::writeText(const Range& capacity, int least) {
  // The text may be shorter than the room that the caller claims, so too little room does not end every run.
  const Range written = Interval(std::min(capacity.low(), Bound(least)), capacity.high());
  const Location buffer = locate(0, {Value::integer(written)}, Access::Kind::Write);
  if (!capacity.constant() || capacity.high() < 2)
    return access_.fill(buffer, Value::any(byteType), {Value::integer(written)});
  // The last byte can only become the terminator, so a buffer that starts as zeros stays a string.
  access_.fill(buffer, Value::any(byteType), {Value::integer(Interval(written.low(), capacity.high() - 1))});
  access_.fill({buffer.targets, buffer.offsets + capacity - Range(1)}, Value::zero(byteType),
               {Value::integer(Interval(0, 1))});
}

Operand LibraryCall::printf() {
  format(0);
  return pure();
}

Operand LibraryCall::fprintf() {
  format(1);
  return pure();
}

Operand LibraryCall::sprintf() {
  format(1);
  writeText(Interval::atLeast(1), 1);
  return pure();
}

Operand LibraryCall::snprintf() {
  format(2);
  writeText(size(1).value.number, 1);
  return pure();
}

Operand LibraryCall::fgets() {
  const Range capacity = wrapInto(number(1), ir::Type::integer(32, true));
  if (capacity.high() > 0) writeText(capacity.meet(Interval::atLeast(0)), 0);
  return inside(0, Range(0));
}

Operand LibraryCall::fread() {
  const Range count = size(2).value.number;
  const Range written = Interval(0, (size(1).value.number * count).high());
  access_.fill(locate(0, {Value::integer(written)}, Access::Kind::Write), Value::any(byteType),
               {Value::integer(written)});
  return {Value::integer(Interval(0, count.high()))};
}

Operand LibraryCall::fwrite() {
  const Range count = size(2).value.number;
  const Location source = inspect(0, {Value::integer(size(1).value.number * count)});
  // An address that is written to a file can be read back.
  for (const ObjectId object : source.targets.objects()) context_.exposure.add(state_.heldBy(object));
  return {Value::integer(Interval(0, count.high()))};
}

} // namespace kildall::analysis
