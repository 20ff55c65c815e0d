#include "kildall/analysis/semantics/evaluator.hpp"

#include "kildall/analysis/semantics/conditions.hpp"
#include "kildall/ir/arithmetic.hpp"

namespace kildall::analysis {

using ir::CheckKind;
using ir::Op;

namespace {

/// The size of the elements that an address steps over, or 0 if none are seen.
std::int64_t strideOf(const ir::Program& program, const ir::Expression& address, const Operand& size) {
  bool isMember = false;
  const ir::Expression* part = &address;
  for (; part->op == Op::Add; part = part->left) {
    if (!part->value.isZero()) return part->value.toInt64();
    isMember = isMember || part->id != 0;
  }
  // `*p++` goes through a temporary.
  const bool isAdvanced =
      part->op == Op::Variable && program.variables[part->id].isTemporary && !isMember && size.value.number.constant();
  return isAdvanced ? size.value.number.constant()->toInt64() : 0;
}

} // namespace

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
    const memory::Scalar& scalar = state_.scalar(expression.id);
    if (expression.isVolatile || scalar.unsetBits != 0 || !scalar.targets.isPlain()) return std::nullopt;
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
  if (context_.precision.isAssisted && expression.depth <= 6)
    if (const auto known = knownWord(expression)) return constantOperand(*known);
  return evaluateNode(expression);
}

Operand Evaluator::evaluateNode(const ir::Expression& expression) {
  switch (expression.op) {
  case Op::Constant:
  case Op::Function: return {context_.objects.constantValue(expression)};
  case Op::AddressOf: return {Value::addressOf(context_.objects.only(expression.id))};
  case Op::Variable:
  case Op::Load: return read(expression);
  case Op::Cast: return cast(expression);
  case Op::Length: return arrayLength(expression);
  case Op::Subscript: return subscript(expression);
  case Op::Apply: return applySymbol(expression);
  default: break;
  }
  if (ir::isComparison(expression.op)) return Conditions(context_, state_, choices_, tested_).truthOf(expression);
  Operand left = operandOf(*expression.left);
  Operand right = expression.right ? operandOf(*expression.right) : constantOperand(0);
  if (left.value.isBottom() || right.value.isBottom()) state_.setBottom();
  if (state_.isBottom()) return {};
  if (expression.type.isFloat()) {
    if (expression.op == Op::Negate) return {Value::floating(-left.value.real)};
    return {Value::floating(FloatRange::apply(expression.op, expression.type, left.value.real, right.value.real))};
  }
  if (expression.left->type.isPointer() || !left.value.targets.isPlain() || !right.value.targets.isPlain())
    return addresses_.apply(expression, std::move(left), std::move(right));
  return arithmetic_.apply(expression, std::move(left), std::move(right));
}

/// Part of an address can be copied in a byte or a float, but nothing is known of it once an operator looks at it.
Operand Evaluator::operandOf(const ir::Expression& expression) {
  Operand operand = evaluate(expression);
  const ir::Type type = expression.type;
  const bool isPartOfAddress =
      !operand.value.targets.isPlain() && (type.isFloat() || (type.isMachineInteger() && type.size() == 1));
  return isPartOfAddress ? access.flatten(operand, type) : operand;
}

Operand Evaluator::numberOf(const ir::Expression& expression) {
  Operand operand = evaluate(expression);
  return operand.value.targets.isPlain() ? operand : access.flatten(operand, expression.type);
}

Operand Evaluator::evaluateTested(const ir::Expression& expression, std::vector<TestedRead>& reads) {
  tested_ = &reads;
  Operand operand = operandOf(expression);
  tested_ = nullptr;
  return operand;
}

Operand Evaluator::cast(const ir::Expression& expression) {
  const ir::Type from = expression.left->type;
  const ir::Type to = expression.type;
  const Operand operand = evaluate(*expression.left);
  Operand result = addresses_.convert(operand, from, to, expression.site);
  result.value.unsetBits = operand.value.unsetBits;
  if (from == to) result.value.window = Window::whole();
  if (from.isMachineInteger() && to.isMachineInteger() && to.bits >= from.bits && operand.value.targets.isPlain()) {
    result.witness = operand.witness;
    result.mayBeZero = operand.mayBeZero;
  }
  return result;
}

/// Gives a scalar that a test reads a variable, if it has none, through which the test can refine it.
void Evaluator::noteTested(Operand& operand, const Location* location, ir::Type type) {
  if (operand.value.number.constant() || !operand.value.targets.isPlain()) return;
  const bool isCell = !operand.term && location && access.memory.isExact(*location) &&
                      !context_.objects.isScalarVariable(location->targets.objects().front());
  if (!isCell && !operand.witness) return;
  for (const TestedRead& known : *tested_)
    if (isCell && known.cell && known.type == type && known.cell->offsets == location->offsets &&
        known.cell->targets.leq(location->targets)) {
      operand.term = known.value;
      return;
    }
  if (!operand.term) {
    operand.term = Term::variable(firstTestedDim + static_cast<domain::Dim>(tested_->size()));
    state_.numbers.assign(operand.term.dim(), Term(operand.value.number));
  }
  tested_->push_back({operand.term, operand.witness, isCell ? std::optional(*location) : std::nullopt, type});
}

Operand Evaluator::read(const ir::Expression& expression) {
  const ir::Type type = expression.type;
  Operand operand;
  Location location;
  if (expression.op == Op::Variable) {
    operand = access.memory.readVariable(expression.id);
  } else {
    auto* const tested = std::exchange(tested_, nullptr);
    location = locate(*expression.left, constantOperand(type.size()), Access::Kind::Read, expression.site);
    tested_ = tested;
    operand = access.load(location, storedType(type));
  }
  if (state_.isBottom()) return {};
  if (tested_ && !expression.isVolatile)
    noteTested(operand, expression.op == Op::Load ? &location : nullptr, storedType(type));
  const bool isNamed = expression.op == Op::Load || !context_.program.variables[expression.id].isTemporary;
  const bool isChecked = !expression.isCopied && !expression.isSynthetic && !type.isUnbounded() && isNamed;
  if (isChecked && (operand.value.unsetBits & accessedBits(expression)) != 0)
    context_.reporter.alarm(expression.site, CheckKind::Uninit, state_);
  // An integer that is only sometimes an address has no number to compute with.
  const Targets& targets = operand.value.targets;
  const bool isMixed = !targets.isPlain() && !type.isPointer() && !type.isUnbounded() && targets.has(Targets::Number);
  const bool isNoTruthValue =
      type != storedType(type) && (!targets.isPlain() || !operand.value.number.isWithin({0, 1}));
  if (expression.isVolatile || isMixed || isNoTruthValue) operand = access.flatten(operand, type);
  if (!expression.isCopied) operand.value.unsetBits = 0;
  if (operand.value.mayBeUninitialised()) operand = {operand.value}; // each copy may come to hold another value
  return operand;
}

Location Evaluator::locate(const ir::Expression& address, const Operand& size, Access::Kind kind, ir::SiteId site) {
  const Operand pointer = evaluate(address);
  Location location = access.locate(pointer, size, kind, site);
  if (!context_.precision.domains.empty()) location.stride = strideOf(context_.program, address, size);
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
  if (arithmetic_.fits(length, Interval::atLeast(1), context_.reporter.wants(CheckKind::Bounds))) return length;
  context_.reporter.alarm(expression.site, CheckKind::Bounds, state_, length.value);
  arithmetic_.keepWithin(length, Interval::atLeast(1), true);
  return length;
}

Operand Evaluator::subscript(const ir::Expression& expression) {
  Operand index = numberOf(*expression.left);
  const Operand length = expression.right ? numberOf(*expression.right) : Operand();
  if (state_.isBottom()) return {};
  if (expression.right) {
    const domain::Constraint isBelow = less(index.asTerm(), length.asTerm());
    const bool isValid = arithmetic_.fits(index, Interval::atLeast(0), true) &&
                         (index.value.number.high() < length.value.number.low() || state_.numbers.entails(isBelow));
    if (isValid) return index;
    context_.reporter.alarm(expression.site, CheckKind::Bounds, state_, index.value);
    state_.numbers.assume(isBelow);
    arithmetic_.keepWithin(index, {0, length.value.number.high() - 1}, true);
    return index;
  }
  const Interval valid(0, expression.value - 1);
  const bool trustsRange = context_.precision.isAssisted || !context_.program.pointerType.isUnbounded() || !index.term;
  const bool isValid = trustsRange ? arithmetic_.fits(index, valid, context_.reporter.wants(CheckKind::Bounds))
                                   : state_.numbers.entails(lessEqual(0, index.term)) &&
                                         state_.numbers.entails(less(index.term, expression.value));
  if (!isValid) context_.reporter.alarm(expression.site, CheckKind::Bounds, state_, index.value);
  arithmetic_.keepWithin(index, valid, !isValid);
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

void Evaluator::refine(const ir::Expression* source, const std::function<void(Value&)>& change) {
  // Widening a float changes no value.
  while (source && source->op == Op::Cast && source->left->type.kind == source->type.kind &&
         source->left->type.bits <= source->type.bits)
    source = source->left;
  if (!source || source->isVolatile || state_.isBottom()) return;
  Location location;
  if (source->op == Op::Variable) {
    location = {context_.objects.only(source->id), Range(0)};
  } else if (source->op == Op::Load) {
    Value address;
    context_.reporter.isolate([&] { address = Evaluator(context_, state_).evaluate(*source->left).value; });
    location = {address.targets, address.number};
  }
  if (state_.isBottom() || !access.memory.isExact(location)) return;
  const ir::Type type = storedType(source->type);
  Value held = access.load(location, type).value;
  change(held);
  if (type.isFloat()) held.real = held.real.roundedTo(type);
  if (!state_.isBottom()) access.memory.narrow(location, type, held);
}

} // namespace kildall::analysis
