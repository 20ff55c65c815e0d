#include "kildall/interpreter/machine.hpp"
#include "kildall/ir/printer.hpp"

// Expressions. Machine integers, which are nearly all of them, never leave a word.
namespace kildall::interpreter {

using ir::Expression;
using ir::Op;

const Integer& Machine::anyInteger() {
  static const Integer value = Integer(std::int64_t{-0x5A17'C0DE'5A17'C0DE});
  return value;
}

Raw Machine::evaluate(const Expression& node) {
  if (node.type.isFloat()) return rawOf(real(node));
  return ir::fitsWord(node.type) ? Raw(operand(node)) : wide(node);
}

/// `word`, with the commonest leaves inline.
inline Word Machine::operand(const Expression& node) {
  if (node.op == Op::Constant) return static_cast<Word>(node.value.lowBits());
  if (node.op == Op::Variable && !homes_[node.id].isInMemory) {
    const State::Slot& slot = slotOf(node.id);
    if (slot.isSet) return slot.raw.toInt64();
  }
  return word(node);
}

Word Machine::word(const Expression& node) {
  if (node.op >= Op::Add && node.op <= Op::ShiftRight && node.left->type == node.type &&
      node.right->type.isMachineInteger() && node.right->type.bits <= 64 && !node.type.isPointer()) {
    const Word left = operand(*node.left);
    const Word right = operand(*node.right);
    const ir::Computed<Word> result = ir::computeWord(node.op, node.type, left, right);
    if (result.failure)
      arithmeticFault(node, *result.failure, ir::fromWord(left, node.type), ir::fromWord(right, node.right->type));
    return result.value;
  }
  if (ir::isComparison(node.op)) return comparison(node) ? 1 : 0;
  if (node.op == Op::Cast && node.type.isMachineInteger() && node.left->type.isMachineInteger() &&
      node.left->type.bits <= 64)
    return ir::wrapWord(operand(*node.left), node.type);
  return otherWord(node);
}

Word Machine::otherWord(const Expression& node) {
  switch (node.op) {
  case Op::Constant: return operand(node);
  case Op::Variable: return read(node).toInt64();
  case Op::AddressOf: return addressOf(node.id);
  case Op::Function: return code_[node.id].address;
  case Op::Load: return load(address(*node.left), node.type, &node).toInt64();
  case Op::Cast: return convert(evaluate(*node.left), node.left->type, node.type).toInt64();
  case Op::Subscript: return static_cast<Word>(subscript(node).lowBits());
  case Op::Apply: return convert(application(node), {}, node.type).toInt64();
  default: break;
  }
  if (!node.left->type.isPointer()) return static_cast<Word>(wide(node).lowBits());
  const Word left = operand(*node.left);
  if (node.op == Op::Subtract)
    return ir::wrapWord(ir::computeWord(Op::Subtract, ir::Type::pointer(64), left, operand(*node.right)).value,
                        node.type);
  const Integer bytes = integer(*node.right);
  if (Memory::hasProvenance(left)) return Memory::advance(left, bytes.toInt64());
  return ir::wrapWord(Memory::advance(left, static_cast<Word>(bytes.lowBits())), node.type);
}

Integer Machine::integer(const Expression& node) {
  return ir::fitsWord(node.type) ? ir::fromWord(operand(node), node.type) : wide(node);
}

Word Machine::address(const Expression& node) { return ir::fitsWord(node.type) ? operand(node) : wide(node).toInt64(); }

Integer Machine::wide(const Expression& node) {
  switch (node.op) {
  case Op::Constant: return node.value;
  case Op::Variable: return read(node);
  case Op::AddressOf: return addressOf(node.id);
  case Op::Function: return code_[node.id].address;
  case Op::Load: return load(address(*node.left), node.type, &node);
  case Op::Cast:
    if (node.type.isUnbounded() && node.left->type.isMachineInteger()) return integer(*node.left);
    return convert(evaluate(*node.left), node.left->type, node.type);
  case Op::Subscript: return subscript(node);
  case Op::Apply: return application(node);
  default: break;
  }
  if (node.left->type.isFloat()) return comparison(node) ? 1 : 0;
  const Integer left = integer(*node.left);
  const Integer right = node.right ? integer(*node.right) : 0;
  if (node.type.isUnbounded() && !allowsAny_) {
    if (node.op == Op::Multiply && left.isSmall() && right.isSmall()) return left * right;
    if (node.op == Op::Add && node.value.isZero() && left.isSmall() && right.isSmall()) return left + right;
  }
  if (isAny(left) || isAny(right)) {
    const bool divides = node.op == Op::Divide || node.op == Op::Remainder;
    const bool shifts = node.op == Op::ShiftLeft || node.op == Op::ShiftRight;
    if (divides && right.isZero()) fail(ir::CheckKind::Division, node.place, "division by zero");
    if ((divides && isAny(right)) || (shifts && right < 0))
      mayFail(divides ? ir::CheckKind::Division : ir::CheckKind::Shift, node.place);
    if (!ir::isComparison(node.op) && (Memory::hasProvenance(left.toInt64()) || Memory::hasProvenance(right.toInt64())))
      throw Error(ErrorKind::Limit, "this offset can be any integer", program_.sources.describe(node.place));
    return anyInteger();
  }
  if (node.op == Op::Add && !node.value.isZero() && Memory::hasProvenance(left.toInt64()))
    return Memory::advance(left.toInt64(), right.toInt64());
  if (!left.isSmall() || !right.isSmall()) spend(left.bitLength() / 64 * (1 + right.bitLength() / 4096));
  ir::Computed<Integer> result = ir::computeInteger(node.op, node.type, left, right);
  if (result.failure) arithmeticFault(node, *result.failure, left, right);
  return std::move(result.value);
}

double Machine::real(const Expression& node) {
  switch (node.op) {
  case Op::Constant: return node.real;
  case Op::Variable: return realOf(read(node));
  case Op::Load: return realOf(load(address(*node.left), node.type, &node));
  case Op::Cast: return realOf(convert(evaluate(*node.left), node.left->type, node.type));
  default: break;
  }
  const double left = real(*node.left);
  return ir::computeFloat(node.op, node.type, left, node.right ? real(*node.right) : 0);
}

bool Machine::comparison(const Expression& node) {
  const ir::Type type = node.left->type;
  if (type.isFloat()) {
    const double left = real(*node.left);
    return ir::compare(node.op, left, real(*node.right));
  }
  if (!ir::fitsWord(type)) {
    const Integer left = wide(*node.left);
    return ir::compare(node.op, left, wide(*node.right));
  }
  // Flipping the top bit makes a signed comparison order unsigned words.
  const Word flip = type.isSigned() ? 0 : std::numeric_limits<Word>::min();
  const Word left = operand(*node.left) ^ flip;
  return ir::compare(node.op, left, operand(*node.right) ^ flip);
}

bool Machine::holds(const Expression& condition) {
  if (ir::isComparison(condition.op) && !allowsAny_) return comparison(condition);
  return condition.type.isFloat() ? real(condition) != 0 : !evaluate(condition).isZero();
}

Integer Machine::subscript(const Expression& node) {
  Integer index = integer(*node.left);
  const Integer length = node.right ? integer(*node.right) : node.value;
  if ((index < 0 || index >= length) && !isAny(index))
    fail(ir::CheckKind::Bounds, node.place,
         "the subscript " + index.toString() + " is outside [0, " + (length - 1).toString() + "]");
  return index;
}

/// One fixed interpretation of the uninterpreted functions: a hash, small enough to read.
Integer Machine::application(const Expression& node) {
  constexpr std::uint64_t multiplier = 0x9E37'79B9'7F4A'7C15;
  constexpr std::int64_t spread = 1000;
  std::uint64_t hash = 0;
  const auto mix = [&](std::uint64_t value) { hash = std::rotl((hash ^ value) * multiplier + 1, 29); };
  for (const char byte : program_.symbols[node.id]) mix(static_cast<unsigned char>(byte));
  for (const Expression* argument : {node.left, node.right}) {
    if (!argument) continue;
    mix(evaluate(*argument).lowBits());
  }
  return allowsAny_ ? anyInteger() : Integer(static_cast<std::int64_t>(hash % (2 * spread + 1)) - spread);
}

void Machine::arithmeticFault(const Expression& node, ir::CheckKind kind, const Integer& left, const Integer& right) {
  if (node.isSynthetic && kind != ir::CheckKind::Division) return;
  if (node.op == Op::Length) fail(kind, node.place, "the length " + left.toString() + " of this array is not positive");
  const auto operation = [&] {
    const std::string sign(ir::symbolOf(node.op));
    return node.right ? left.toString() + " " + sign + " " + right.toString() : sign + "(" + left.toString() + ")";
  };
  if (kind == ir::CheckKind::Division) fail(kind, node.place, "division by zero: " + operation());
  if (kind == ir::CheckKind::Overflow)
    fail(kind, node.place, operation() + " does not fit in '" + ir::toString(node.type) + "'");
  warn(kind, node.place, [&] { return operation() + " is undefined for '" + ir::toString(node.type) + "'"; });
}

Raw Machine::convert(const Raw& raw, ir::Type from, ir::Type to) {
  if (from == to) return raw;
  if (from.isFloat() && to.isFloat()) return rawOf(ir::roundTo(realOf(raw), to));
  Integer number;
  if (from.isFloat()) // one that does not fit gives any value; this is the one that x86 gives
    number = ir::truncate(realOf(raw), to).value_or(to.isMachineInteger() ? to.min() : 0);
  else
    number =
        from.isPointer() && hasShortPointers_ ? Integer(state_.memory.shorten(raw.toInt64())) : numberOf(raw, from);
  if (to.isFloat()) return rawOf(ir::toFloat(number, to));
  if (!ir::fitsWord(to)) return ir::wrap(number, to);
  const Word bits = ir::wrapWord(static_cast<Word>(number.lowBits()), to);
  return to.isPointer() && hasShortPointers_ ? state_.memory.lengthen(static_cast<std::uint32_t>(bits)) : bits;
}

} // namespace kildall::interpreter
