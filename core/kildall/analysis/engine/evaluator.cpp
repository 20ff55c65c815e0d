#include "kildall/analysis/engine/evaluator.hpp"

#include "kildall/ir/arithmetic.hpp"

namespace kildall::analysis {

using ir::CheckKind;
using ir::Op;

Operand Evaluator::end() {
  state_.setBottom();
  return {};
}

std::optional<unsigned> Evaluator::choose(const Choices::Request& request) {
  if (!choices_) return std::nullopt;
  for (const auto& [earlier, choice] : choices_->taken)
    if (earlier == request) return choice;
  if (choices_->taken.size() < Choices::maxSplits) throw Choices::Request(request);
  return std::nullopt;
}

/// The quick way through an unrolled loop, where most integers are known and nothing can go wrong with them.
std::optional<std::int64_t> Evaluator::knownWord(const ir::Expression& expression) {
  const ir::Type type = expression.type;
  if ((!type.isMachineInteger() && !type.isUnbounded()) || type.bits > 64) return std::nullopt;
  const auto ifExact = [&](std::int64_t word) {
    return word < 0 && type.kind == ir::Type::Kind::Unsigned ? std::nullopt : std::optional(word);
  };
  if (expression.op == Op::Constant)
    return expression.value.isSmall() ? std::optional(expression.value.toInt64()) : std::nullopt;
  if (expression.op == Op::Variable) {
    const Scalar& scalar = state_.scalar(expression.id);
    if (expression.isVolatile || scalar.mayBeUninitialised || !scalar.targets.isPlain()) return std::nullopt;
    const auto word = state_.numbers.wordOf(expression.id);
    return word && (type.isUnbounded() || ir::wrapWord(*word, type) == *word) ? ifExact(*word) : std::nullopt;
  }
  if (expression.op < Op::Cast || expression.op == Op::Apply) return std::nullopt;
  const auto left = knownWord(*expression.left);
  const auto right = left && expression.right ? knownWord(*expression.right) : left;
  if (!right) return std::nullopt;
  if (expression.op == Op::Cast) return type.isUnbounded() ? left : ifExact(ir::wrapWord(*left, type));
  if (expression.op == Op::Length) return *left > 0 ? left : std::nullopt;
  if (expression.op == Op::Subscript)
    return *left >= 0 && (expression.right ? *right > *left : expression.value > *left) ? left : std::nullopt;
  if (ir::isComparison(expression.op)) return ir::compare(expression.op, *left, *right) ? 1 : 0;
  const auto result =
      ir::computeWord(expression.op, type.isUnbounded() ? ir::Type::integer(64, true) : type, *left, *right);
  return result.failure ? std::nullopt : ifExact(result.value);
}

Operand Evaluator::evaluate(const ir::Expression& expression) {
  if (state_.isBottom()) return {};
  // Deep expressions are left out, since a miss is tried again at each level.
  if (run_.isAssisted && expression.depth <= 6)
    if (const auto known = knownWord(expression)) return constantOperand(*known);
  return evaluateNode(expression);
}

Operand Evaluator::evaluateNode(const ir::Expression& expression) {
  switch (expression.op) {
  case Op::Constant:
  case Op::Function: return {run_.objects.constantValue(expression)};
  case Op::AddressOf: return {{Range(0), run_.objects[expression.id].pointer}};
  case Op::Variable:
  case Op::Load: return read(expression);
  case Op::Cast: {
    Operand operand = evaluate(*expression.left);
    const std::uint64_t unsetBits = operand.value.unsetBits;
    operand = convert(std::move(operand), expression.left->type, expression.type, expression.site);
    operand.value.unsetBits = unsetBits;
    return operand;
  }
  case Op::Length: return arrayLength(expression);
  case Op::Subscript: return subscript(expression);
  case Op::Apply: return applySymbol(expression);
  default: break;
  }
  if (ir::isComparison(expression.op)) return truthOf(expression);
  Operand left = operandOf(*expression.left);
  Operand right = expression.right ? operandOf(*expression.right) : constantOperand(0);
  if (state_.isBottom() || left.value.isBottom() || right.value.isBottom()) return end();
  if (expression.type.isFloat()) {
    if (expression.op == Op::Negate) return {Value::floating(-left.value.real)};
    return {Value::floating(FloatRange::apply(expression.op, expression.type, left.value.real, right.value.real))};
  }
  if (expression.left->type.isPointer() || !left.value.targets.isPlain() || !right.value.targets.isPlain())
    return pointerArithmetic(expression, std::move(left), std::move(right));
  return arithmetic(expression, std::move(left), std::move(right));
}

/// Part of an address can be copied in a byte or a float, but nothing is known of it once an operator looks at it.
Operand Evaluator::operandOf(const ir::Expression& expression) {
  Operand operand = evaluate(expression);
  const ir::Type type = expression.type;
  const bool isPartOfAddress =
      !operand.value.targets.isPlain() && (type.isFloat() || (type.isMachineInteger() && type.size() == 1));
  return isPartOfAddress ? memory.flatten(operand, type) : operand;
}

Operand Evaluator::numberOf(const ir::Expression& expression) {
  Operand operand = evaluate(expression);
  return operand.value.targets.isPlain() ? operand : memory.flatten(operand, expression.type);
}

Operand Evaluator::read(const ir::Expression& expression) {
  const ir::Type type = expression.type;
  Operand operand;
  if (expression.op == Op::Variable) {
    operand = memory.readVariable(expression.id);
  } else {
    const bool bindsCells = std::exchange(bindsCells_, false);
    const Location location =
        locate(*expression.left, constantOperand(type.size()), Memory::Access::Read, expression.site);
    bindsCells_ = bindsCells;
    operand = memory.load(location, storedType(type));
    const bool canBeRefined =
        !operand.term && !operand.value.number.constant() && !expression.isVolatile && operand.value.targets.isPlain();
    if (bindsCells && canBeRefined && memory.isExact(location) &&
        !run_.objects.isScalarVariable(location.targets.objects().front()))
      operand.term = bindCell(location, storedType(type), operand.value.number);
  }
  if (state_.isBottom()) return {};
  const bool isNamed = expression.op == Op::Load || !run_.program.variables[expression.id].isTemporary;
  const bool isChecked = !expression.isCopied && !expression.isSynthetic && !type.isUnbounded() && isNamed;
  if (isChecked && (operand.value.unsetBits & accessedBits(expression)) != 0)
    run_.alarm(expression.site, CheckKind::Uninit, state_);
  // An integer that is only sometimes an address has no number to compute with.
  const Targets& targets = operand.value.targets;
  const bool isMixed = !targets.isPlain() && !type.isPointer() && !type.isUnbounded() && targets.has(Targets::Number);
  const bool isNoTruthValue =
      type != storedType(type) && (!targets.isPlain() || !operand.value.number.isWithin({0, 1}));
  if (expression.isVolatile || isMixed || isNoTruthValue) operand = memory.flatten(operand, type);
  if (!expression.isCopied) operand.value.unsetBits = 0;
  if (operand.value.mayBeUninitialised()) operand.term = {}; // each copy may come to hold another value
  return operand;
}

Location Evaluator::locate(const ir::Expression& address, const Operand& size, Memory::Access access, ir::SiteId site) {
  const Operand pointer = evaluate(address);
  Location location = memory.locate(pointer, size, access, site);
  if (state_.isBottom() || pointer.value.targets.flags() == location.targets.flags() ||
      location.targets.has(Targets::Number))
    return location;
  const ir::Expression* base = &address;
  while (base->op == Op::Add && (base->type.isPointer() || base->right->op == Op::Constant)) base = base->left;
  refine(base, [](Value& value) {
    if (!value.targets.objects().empty()) value.targets = value.targets.withFlags(0);
  });
  return location;
}

Operand Evaluator::arrayLength(const ir::Expression& expression) {
  Operand length = numberOf(*expression.left);
  if (state_.isBottom()) return {};
  if (fits(length, Interval::atLeast(1), run_.wants(CheckKind::Bounds))) return length;
  run_.alarm(expression.site, CheckKind::Bounds, state_, length.value);
  keepWithin(length, Interval::atLeast(1), true);
  return length;
}

Operand Evaluator::subscript(const ir::Expression& expression) {
  Operand index = numberOf(*expression.left);
  const Operand length = expression.right ? numberOf(*expression.right) : Operand();
  if (state_.isBottom()) return {};
  if (expression.right) {
    const domain::Constraint isBelow = less(index.asTerm(), length.asTerm());
    const bool isValid = fits(index, Interval::atLeast(0), true) &&
                         (index.value.number.high() < length.value.number.low() || state_.numbers.entails(isBelow));
    if (isValid) return index;
    run_.alarm(expression.site, CheckKind::Bounds, state_, index.value);
    state_.numbers.assume(isBelow);
    keepWithin(index, {0, length.value.number.high() - 1}, true);
    return index;
  }
  const Interval valid(0, expression.value - 1);
  const bool trustsRange = run_.isAssisted || !run_.program.pointerType.isUnbounded() || !index.term;
  const bool isValid = trustsRange ? fits(index, valid, run_.wants(CheckKind::Bounds))
                                   : state_.numbers.entails(lessEqual(0, index.term)) &&
                                         state_.numbers.entails(less(index.term, expression.value));
  if (!isValid) run_.alarm(expression.site, CheckKind::Bounds, state_, index.value);
  keepWithin(index, valid, !isValid);
  return index;
}

Operand Evaluator::applySymbol(const ir::Expression& expression) {
  const auto argument = [&](const ir::Expression* operand) {
    if (!operand) return Term();
    const Operand value = evaluate(*operand);
    return value.value.targets.isPlain() && !operand->type.isFloat() ? value.asTerm() : Term(Range::top());
  };
  Term left = argument(expression.left);
  Term right = argument(expression.right);
  if (state_.isBottom()) return {};
  if (!expression.type.isUnbounded()) return {Value::any(expression.type)};
  return {Value::any(expression.type), Term::apply(expression.id, std::move(left), std::move(right))};
}

/// Nothing if the address is held in an integer, and goes so far that the integer may wrap or overflow.
std::optional<Operand> Evaluator::step(const ir::Expression& expression, const Operand& address, Operand distance) {
  const ir::Type type = expression.type;
  const Targets& targets = address.value.targets;
  // Offsets are signed, whatever integer type the address travels in.
  if (type.isMachineInteger()) distance = wrap(std::move(distance), ir::Type::integer(type.bits, true), 0);
  Operand result = combine(*operatorOf(expression.op), address, distance);
  const Range& moved = distance.value.number;
  const bool movesNull = targets.has(Targets::Null) && !moved.is(0);
  result.value.targets = movesNull ? targets.withFlags((targets.flags() & ~Targets::Null) | Targets::NearNull |
                                                       (moved.contains(0) ? Targets::Null : 0))
                                   : targets;
  if (type.isMachineInteger() && !(memory.isNearObject(address.value) && memory.isNearObject(result.value)))
    return std::nullopt;
  const bool mayWrap = type.isPointer() && targets.has(Targets::Number) && !result.value.number.isTop() &&
                       !result.value.number.isWithin({-type.max(), type.max()});
  return mayWrap ? Operand{{Range::top(), result.value.targets}} : result;
}

Operand Evaluator::pointerArithmetic(const ir::Expression& expression, Operand left, Operand right) {
  const ir::Type type = expression.type;
  if (expression.op == Op::Add && left.value.targets.isPlain() && !right.value.targets.isPlain() && !type.isPointer())
    std::swap(left, right);
  const Targets& targets = left.value.targets;
  const bool isStep = (expression.op == Op::Add || expression.op == Op::Subtract) && right.value.targets.isPlain() &&
                      !expression.right->type.isPointer();
  if (const auto result = isStep ? step(expression, left, right) : std::nullopt) return *result;
  const bool isDistance = expression.op == Op::Subtract && !isStep &&
                          (targets.isPlain() ? right.value.targets.isPlain()
                                             : haveComparableOffsets(expression.left->type, left.value, right.value));
  if (isDistance) return wrap(combine(Operator::Subtract, left, right), type, expression.site);
  if (expression.left->type.isPointer()) {
    run_.expose(right.value.targets);
    return memory.flatten(left, type);
  }
  const auto asNumber = [&](const Operand& operand, const ir::Expression* source) {
    return operand.value.targets.isPlain() ? operand : memory.flatten(operand, source ? source->type : type);
  };
  return arithmetic(expression, asNumber(left, expression.left), asNumber(right, expression.right));
}

bool Evaluator::haveComparableOffsets(ir::Type type, const Value& a, const Value& b) const {
  return run_.objects.shareBase(a.targets, b.targets) &&
         (!type.isMachineInteger() || (memory.isNearObject(a) && memory.isNearObject(b)));
}

Operand Evaluator::convert(Operand operand, ir::Type from, ir::Type to, ir::SiteId site) {
  if (from == to || operand.value.isBottom()) return operand;
  if (!operand.value.targets.isPlain()) {
    const bool keepsAddress = !to.isFloat() && !from.isFloat() &&
                              (to.isUnbounded() == run_.program.pointerType.isUnbounded()) &&
                              to.bits == run_.program.pointerType.bits && from.bits == to.bits;
    if (from.bits == 8 && to.bits == 8) return operand;
    if (!keepsAddress)
      return to.isFloat() || to.isPointer() ? memory.flatten(operand, to)
                                            : wrap(memory.flatten(operand, from.isPointer() ? to : from), to, site);
    operand.value = operand.value.reinterpreted(from, to);
    return to.isMachineInteger() && operand.value.targets.has(Targets::Number) ? memory.flatten(operand, to) : operand;
  }
  if (to.isFloat())
    return {Value::floating(from.isFloat() ? operand.value.real.roundedTo(to)
                                           : FloatRange::fromInteger(operand.value.number, to))};
  if (from.isFloat()) {
    const Range whole = operand.value.real.truncated();
    return {whole.isWithin(limitsOf(to)) ? Value::integer(whole) : Value::any(to)};
  }
  operand.value.targets = Targets(Targets::Number);
  operand = wrap(std::move(operand), to, site);
  if (to.isPointer() && operand.value.number.is(0)) operand.value = Value::null();
  return operand;
}

} // namespace kildall::analysis
