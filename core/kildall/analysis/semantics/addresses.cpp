#include "kildall/analysis/semantics/addresses.hpp"

namespace kildall::analysis {

using ir::Op;

namespace {

/// The address of a member is meant for that member if it is an array, and otherwise for the whole object.
Window windowAfter(const ir::Expression& step, const Window& before, const Range& offsets) {
  if (step.extent == 0) return step.id != 0 ? Window::whole() : before;
  if (!offsets.isWithin({0, Integer(Window::noEnd - 1) - Integer(step.extent)})) return {};
  const auto offsetAt = [](const Bound& bound) { return static_cast<std::uint32_t>(bound.value().toInt64()); };
  return offsets.isBottom()
             ? Window()
             : Window{offsetAt(offsets.low()), offsetAt(offsets.high()) + step.extent, offsets.constant() != nullptr};
}

} // namespace

/// Nothing if the address is held in an integer, and goes so far that the integer may wrap or overflow.
std::optional<Operand> Addresses::step(const ir::Expression& expression, const Operand& address, Operand distance) {
  const ir::Type type = expression.type;
  const Targets& targets = address.value.targets;
  // Offsets are signed, whatever integer type the address travels in.
  if (type.isMachineInteger()) distance = arithmetic_.wrap(std::move(distance), ir::Type::integer(type.bits, true), 0);
  Operand result = arithmetic_.combine(*operatorOf(expression.op), address, distance);
  const Range& moved = distance.value.number;
  const bool movesNull = targets.has(Targets::Null) && !moved.is(0);
  result.value.targets = movesNull ? targets.withFlags((targets.flags() & ~Targets::Null) | Targets::NearNull |
                                                       (moved.contains(0) ? Targets::Null : 0))
                                   : targets;
  result.value.window = windowAfter(expression, address.value.window, result.value.number);
  if (type.isMachineInteger() && !(access_.isNearObject(address.value) && access_.isNearObject(result.value)))
    return std::nullopt;
  const bool mayWrap = type.isPointer() && targets.has(Targets::Number) && !result.value.number.isTop() &&
                       !result.value.number.isWithin({-type.max(), type.max()});
  return mayWrap ? Operand{{Range::top(), result.value.targets}} : result;
}

/// `&` and `|` on the low bits of an address, as in aligning it or keeping a tag in it.
std::optional<Operand> Addresses::mask(const ir::Expression& expression, const Operand& address, const Integer& bits) {
  const Integer signedBits = bits.wrapped(expression.type.bits, true);
  const bool clears = expression.op == Op::And && signedBits < 0;
  const Integer low = clears ? -signedBits - 1 : signedBits;
  if (low < 0 || low > nullPage().high() || !access_.isNearObject(address.value)) return std::nullopt;
  const auto objects = address.value.targets.objects();
  const bool isKnown = std::all_of(objects.begin(), objects.end(),
                                   [&](ObjectId object) { return low < context_.objects.alignmentOf(object); });
  Operand result = arithmetic_.combine(*operatorOf(expression.op), {Value::integer(address.value.number)},
                                       constantOperand(signedBits));
  if (expression.op == Op::And && !clears) return isKnown ? std::optional(result) : std::nullopt;
  if (!isKnown) result.value.number = address.value.number + (clears ? Interval(-low, 0) : Interval(0, low));
  result.value.targets = address.value.targets;
  result.value.window = Window::whole();
  return result;
}

Operand Addresses::apply(const ir::Expression& expression, Operand left, Operand right) {
  const ir::Type type = expression.type;
  if (expression.op == Op::Add && left.value.targets.isPlain() && !right.value.targets.isPlain() && !type.isPointer())
    std::swap(left, right);
  const Targets& targets = left.value.targets;
  const bool isStep = (expression.op == Op::Add || expression.op == Op::Subtract) && right.value.targets.isPlain() &&
                      !expression.right->type.isPointer();
  if (const auto result = isStep ? step(expression, left, right) : std::nullopt) return *result;
  const bool isMask = (expression.op == Op::And || expression.op == Op::Or) && type.isMachineInteger() &&
                      !targets.isPlain() && right.value.isKnownNumber();
  if (const auto result = isMask ? mask(expression, left, *right.value.number.constant()) : std::nullopt)
    return *result;
  const bool isDistance = expression.op == Op::Subtract && !isStep &&
                          (targets.isPlain() ? right.value.targets.isPlain()
                                             : haveComparableOffsets(expression.left->type, left.value, right.value));
  if (isDistance) return arithmetic_.wrap(arithmetic_.combine(Operator::Subtract, left, right), type, expression.site);
  if (expression.left->type.isPointer()) {
    context_.exposure.add(right.value.targets);
    return access_.flatten(left, type);
  }
  const auto asNumber = [&](const Operand& operand, const ir::Expression* source) {
    return operand.value.targets.isPlain() ? operand : access_.flatten(operand, source ? source->type : type);
  };
  return arithmetic_.apply(expression, asNumber(left, expression.left), asNumber(right, expression.right));
}

bool Addresses::haveComparableOffsets(ir::Type type, const Value& a, const Value& b) const {
  return context_.objects.shareBase(a.targets, b.targets) &&
         (!type.isMachineInteger() || (access_.isNearObject(a) && access_.isNearObject(b)));
}

Operand Addresses::convert(Operand operand, ir::Type from, ir::Type to, ir::SiteId site) {
  if (from == to || operand.value.isBottom()) return operand;
  if (!operand.value.targets.isPlain()) {
    const bool keepsAddress = !to.isFloat() && !from.isFloat() &&
                              (to.isUnbounded() == context_.program.pointerType.isUnbounded()) &&
                              to.bits == context_.program.pointerType.bits && from.bits == to.bits;
    if (from.bits == 8 && to.bits == 8) return operand;
    if (!keepsAddress)
      return to.isFloat() || to.isPointer()
                 ? access_.flatten(operand, to)
                 : arithmetic_.wrap(access_.flatten(operand, from.isPointer() ? to : from), to, site);
    operand.value = operand.value.reinterpreted(from, to);
    operand.value.window = Window::whole();
    return to.isMachineInteger() && operand.value.targets.has(Targets::Number) ? access_.flatten(operand, to) : operand;
  }
  if (to.isFloat())
    return {Value::floating(from.isFloat() ? operand.value.real.roundedTo(to)
                                           : FloatRange::fromInteger(operand.value.number, to))};
  if (from.isFloat()) {
    const Range whole = operand.value.real.truncated();
    return {whole.isWithin(limitsOf(to)) ? Value::integer(whole) : Value::any(to)};
  }
  operand.value.targets = Targets(Targets::Number);
  operand = arithmetic_.wrap(std::move(operand), to, site);
  if (to.isPointer() && operand.value.number.is(0)) operand.value = Value::null();
  return operand;
}

} // namespace kildall::analysis
