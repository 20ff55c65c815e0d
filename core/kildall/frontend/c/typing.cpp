#include "kildall/frontend/c/typing.hpp"

#include "kildall/ir/arithmetic.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::frontend::c {
namespace {

using ir::Op;
using Kind = Expr::Kind;

/// Marks `node` constant, and makes it a plain constant unless a check in it or its operands has to be kept.
const Expr* settle(Expr* node, bool failedCheck = false) {
  node->isConstant = true;
  const auto isPlain = [](const Expr* operand) { return !operand || operand->kind == Kind::Constant; };
  if (!failedCheck && isPlain(node->left) && isPlain(node->right)) node->kind = Kind::Constant;
  return node;
}

const Expr* fold(Expr* node) {
  const Expr& left = *node->left;
  const Expr& right = node->right ? *node->right : left;
  if (!left.isConstant || !right.isConstant) return node;
  if (!left.type->isFloat()) {
    const auto result = ir::computeInteger(node->op, node->type->lowered(), left.value, right.value);
    node->value = result.value;
    return result.failure == ir::CheckKind::Division ? node : settle(node, result.failure.has_value());
  }
  if (ir::isComparison(node->op))
    node->value = ir::compare(node->op, left.real, right.real) ? 1 : 0;
  else
    node->real = ir::computeFloat(node->op, node->type->lowered(), left.real, right.real);
  return settle(node);
}

bool isNullConstant(const Expr* operand) {
  return operand->isConstant && !operand->isTrue() &&
         (operand->type->isInteger() || (operand->type->isPointer() && operand->type->target->isVoid() &&
                                         operand->type->target->qualifiers == Qualifiers{}));
}

} // namespace

Expr* Typing::make(Kind kind, const Type* type, Place place, const Expr* left, const Expr* right) {
  if (type->kind == Type::Unsupported) sources_.fail(place, "complex and vector types are not supported");
  Expr& node = tree_.expressions.emplace_back();
  node.kind = kind;
  node.place = place;
  node.type = type;
  node.left = left;
  node.right = right;
  return &node;
}

const Expr* Typing::integer(const Integer& value, const Type* type, Place place) {
  Expr* node = make(Kind::Constant, type, place);
  node->value = ir::wrap(value, type->lowered());
  return settle(node);
}

const Expr* Typing::real(double value, const Type* type, Place place) {
  Expr* node = make(Kind::Constant, type, place);
  node->real = ir::roundTo(value, type->lowered());
  return settle(node);
}

const Expr* Typing::object(Entity& entity, Place place) {
  Expr* node = make(Kind::Object, entity.type, place);
  node->entity = &entity;
  node->isLvalue = true;
  entity.isUsed = true;
  if (entity.global) entity.global->isUsed = true;
  return node;
}

const Expr* Typing::sizeOf(const Type* type, Place place) {
  if (type->sizeVariable) return object(*type->sizeVariable, place);
  if (type->isAggregate() && !type->isComplete())
    sources_.fail(place, "the size of " + describe(type) + " is not known");
  return integer(type->size(), types_.sizeType(), place);
}

/// The address of `operand`, as a pointer to `type`.
const Expr* Typing::pointerInto(const Expr* operand, const Type* type, Place place) {
  Integer offset;
  bool isFixed = true;
  const Expr* base = operand;
  for (; base->kind == Kind::Member || base->kind == Kind::Index; base = base->left) {
    isFixed = isFixed && (base->member || (base->right->isConstant && !base->type->sizeVariable));
    offset += base->member ? Integer(base->member->offset) : base->right->value * base->type->size();
    if (base->left->type->isPointer()) break;
  }
  if (base->entity) base->entity->escapes = true;
  // A member of a constant address is how programs spell offsetof.
  if (isFixed && (base->kind == Kind::Dereference || base->kind == Kind::Index) && base->left->isConstant)
    return integer(base->left->value + offset, types_.pointerTo(type), place);
  return make(Kind::AddressOf, types_.pointerTo(type), place, operand);
}

const Expr* Typing::rvalue(const Expr* operand) {
  if (operand->type->isArray()) return pointerInto(operand, operand->type->target, operand->place);
  if (operand->type->isFunction()) return pointerInto(operand, operand->type, operand->place);
  return operand;
}

const Type* Typing::promotedType(const Expr* operand) const {
  const Type* type = operand->type;
  if (type->kind < Type::Int || (operand->bitFieldWidth != 0 && operand->bitFieldWidth < 32)) return intType();
  if (operand->bitFieldWidth != 0 && operand->bitFieldWidth < type->size() * 8)
    return types_.integerOfWidth(operand->bitFieldWidth, type->isSigned());
  return type->width != 0 ? type : types_.basic(type->kind);
}

const Expr* Typing::promoted(const Expr* operand) {
  return operand->type->isInteger() ? scalarCast(operand, types_.stored(promotedType(operand)), false)
                                    : rvalue(operand);
}

const Expr* Typing::condition(const Expr* operand) {
  operand = rvalue(operand);
  if (!operand->type->isScalar())
    sources_.fail(operand->place, "expected a number or a pointer, found " + describe(operand->type));
  return operand;
}

const Expr* Typing::scalarCast(const Expr* operand, const Type* type, bool isExplicit) {
  const Type* from = operand->type;
  if (!isExplicit && from->kind == type->kind && from->width == type->width) return operand;
  if ((from->isFloat() && type->isPointer()) || (from->isPointer() && type->isFloat()))
    sources_.fail(operand->place, "cannot convert " + describe(from) + " to " + describe(type));
  Expr* node = make(Kind::Cast, type->unqualified, operand->place, operand);
  node->isExplicit = isExplicit;
  if (!operand->isConstant) return node;
  if (type->kind == Type::Bool) {
    node->value = operand->isTrue() ? 1 : 0;
  } else if (type->isFloat()) {
    node->real =
        from->isFloat() ? ir::roundTo(operand->real, type->lowered()) : ir::toFloat(operand->value, type->lowered());
  } else if (!from->isFloat()) {
    node->value = ir::wrap(operand->value, type->lowered());
  } else {
    const std::optional<Integer> whole = ir::truncate(operand->real, type->lowered());
    node->value = whole.value_or(operand->real < 0 ? type->lowered().min() : type->lowered().max());
    return settle(node, !whole);
  }
  return settle(node);
}

const Expr* Typing::converted(const Expr* operand, const Type* type) {
  operand = rvalue(operand);
  if (type->isScalar() && operand->type->isScalar()) return scalarCast(operand, type, false);
  if (type->kind == Type::Unsupported) sources_.fail(operand->place, "complex and vector types are not supported");
  if (!type->isRecord() || operand->type->tag != type->tag || !type->isComplete())
    sources_.fail(operand->place, "expected " + describe(type->unqualified) + ", found " + describe(operand->type));
  return operand;
}

const Expr* Typing::cast(const Expr* operand, const Type* type, Place place) {
  operand = rvalue(operand);
  if (type->isVoid()) return make(Kind::Cast, type, place, operand);
  if (type->isScalar() && operand->type->isScalar()) return scalarCast(operand, type, true);
  if (!type->isRecord() || !type->tag->isUnion() || operand->type->tag == type->tag) return converted(operand, type);
  for (const Member& member : type->tag->members)
    if (!member.width && compatible(member.type->unqualified, operand->type->unqualified))
      return unionOf(type, operand, place);
  sources_.fail(place, describe(type) + " has no member of type " + describe(operand->type));
}

/// A union that starts with `value`.
const Expr* Typing::unionOf(const Type* type, const Expr* value, Place place) {
  Expr* node = make(Kind::CompoundLiteral, type, place);
  node->entity = &tree_.entities.emplace_back(Entity{.place = place, .type = type});
  node->initializer = &tree_.initializers.emplace_back(Initializer{{{0, value->type, nullptr, value}}});
  return node;
}

const Expr* Typing::addressOf(const Expr* operand, Place place) {
  if (!operand->isLvalue) sources_.fail(place, "cannot take the address of a value that is not an object");
  if (operand->bitFieldWidth != 0) sources_.fail(place, "cannot take the address of a bit-field");
  return pointerInto(operand, operand->type, place);
}

const Expr* Typing::dereference(const Expr* operand, Place place) {
  operand = rvalue(operand);
  if (!operand->type->isPointer()) sources_.fail(place, "expected a pointer, found " + describe(operand->type));
  Expr* node = make(Kind::Dereference, operand->type->target, place, operand);
  node->isLvalue = true;
  return node;
}

const Expr* Typing::index(const Expr* base, const Expr* position, Place place) {
  if (base->type->isInteger()) std::swap(base, position);
  if (!base->type->isPointer() && !base->type->isArray())
    sources_.fail(place, "expected an array or a pointer before '[', found " +
                             describe(position->type->isInteger() ? base->type : position->type));
  if (!position->type->isInteger())
    sources_.fail(position->place, "expected an integer subscript, found " + describe(position->type));
  sizeOf(base->type->target, place);
  Expr* node = make(Kind::Index, base->type->target, place, base, position);
  node->isLvalue = true;
  return node;
}

const Expr* Typing::member(const Expr* record, const Token& name, Place place) {
  const Type* type = record->type;
  if (!type->isRecord())
    sources_.fail(place, "expected a struct or union, found " + describe(type) +
                             (type->isPointer() ? "; did you mean '->'?" : ""));
  if (!type->isComplete()) sources_.fail(place, "the members of " + describe(type) + " are not known here");
  const std::vector<const Member*> path = findMember(*type->tag, name.name);
  if (path.empty()) sources_.fail(name.place, describe(type) + " has no member '" + name.name->text + "'");
  for (const Member* member : path) {
    Expr* node = make(Kind::Member, types_.qualified(member->type, record->type->qualifiers), place, record);
    node->member = member;
    node->isLvalue = record->isLvalue;
    node->bitFieldWidth = static_cast<std::uint8_t>(member->width.value_or(0));
    record = node;
  }
  return record;
}

const Expr* Typing::unary(TokenKind sign, const Expr* operand, Place place) {
  if (sign == "!"_t) {
    Expr* node = make(Kind::Not, intType(), place, condition(operand));
    if (!node->left->isConstant) return node;
    node->value = node->left->isTrue() ? 0 : 1;
    return settle(node);
  }
  if (sign == "~"_t ? !operand->type->isInteger() : !operand->type->isArithmetic())
    sources_.fail(place, "'" + std::string(spellingOf(sign)) + "' cannot be applied to " + describe(operand->type));
  const Type* type = promotedType(operand);
  if (sign == "+"_t) return scalarCast(operand, type, true);
  Expr* node = make(Kind::Unary, type, place, scalarCast(operand, type, false));
  node->op = sign == "-"_t ? Op::Negate : Op::Complement;
  return fold(node);
}

/// The usual arithmetic conversions.
const Type* Typing::commonType(const Expr* left, const Expr* right) const {
  const Type* high = promotedType(left);
  const Type* low = promotedType(right);
  if (high->kind < low->kind) std::swap(high, low);
  if (high->isInteger() && (high->width != 0 || low->width != 0)) {
    const auto rank = [](const Type* type) { return std::pair(type->lowered().bits, !type->isSigned()); };
    return rank(high) < rank(low) ? low : high;
  }
  const bool losesValues = high->isSigned() && !low->isSigned() && low->size() == high->size();
  return losesValues ? types_.basic(static_cast<Type::Kind>(high->kind + 1)) : high;
}

const Expr* Typing::pointerOperation(Op op, const Expr* left, const Expr* right, Place place) {
  if (ir::isComparison(op) && left->type->isScalar() && right->type->isScalar()) {
    const Type* type = left->type->isPointer() ? left->type : right->type;
    Expr* node = make(Kind::Binary, intType(), place, converted(left, type), converted(right, type));
    node->op = op;
    return fold(node);
  }
  if (op == Op::Add && right->type->isPointer()) std::swap(left, right);
  const bool isDistance = op == Op::Subtract && right->type->isPointer();
  if (!left->type->isPointer() || (op != Op::Add && op != Op::Subtract) || (!isDistance && !right->type->isInteger()))
    return nullptr;
  const Expr* size = sizeOf(left->type->target, place);
  Expr* node = isDistance ? make(Kind::Distance, types_.differenceType(), place, left, right)
                          : make(Kind::Advance, left->type->unqualified, place, left, right);
  node->op = op;
  if (!left->isConstant || !right->isConstant || !size->isConstant || !size->isTrue()) return node;
  const Integer step = right->value * size->value;
  node->value = isDistance ? (left->value - right->value) / size->value : left->value + (op == Op::Add ? step : -step);
  node->value = ir::wrap(node->value, node->type->lowered());
  return settle(node);
}

const Expr* Typing::binary(Op op, const Expr* left, const Expr* right, Place place) {
  left = rvalue(left);
  right = rvalue(right);
  const bool needsIntegers = op >= Op::Remainder && op <= Op::ShiftRight;
  const auto fits = [&](const Expr* operand) {
    return needsIntegers ? operand->type->isInteger() : operand->type->isArithmetic();
  };
  if (!fits(left) || !fits(right)) {
    if (const Expr* result = pointerOperation(op, left, right, place)) return result;
    sources_.fail(place, "'" + std::string(ir::symbolOf(op)) + "' cannot be applied to " + describe(left->type) +
                             " and " + describe(right->type));
  }
  const bool isShift = op == Op::ShiftLeft || op == Op::ShiftRight;
  const Type* type = isShift ? promotedType(left) : commonType(left, right);
  Expr* node = make(Kind::Binary, ir::isComparison(op) ? intType() : type, place, scalarCast(left, type, false),
                    isShift ? promoted(right) : scalarCast(right, type, false));
  node->op = op;
  return fold(node);
}

const Expr* Typing::logical(Kind kind, const Expr* left, const Expr* right, Place place) {
  Expr* node = make(kind, intType(), place, condition(left), condition(right));
  if (!node->left->isConstant) return node;
  const Expr* decisive = node->left->isTrue() == (kind == Kind::Or) ? node->left : node->right;
  if (!decisive->isConstant) return node;
  node->value = decisive->isTrue() ? 1 : 0;
  return settle(node);
}

const Type* Typing::commonPointer(const Expr* left, const Expr* right) {
  if (!right->type->isPointer() || (left->type->isPointer() && isNullConstant(right))) return left->type;
  if (!left->type->isPointer() || isNullConstant(left)) return right->type;
  const Type* a = left->type->target;
  const Type* b = right->type->target;
  const Type* target = compatible(a->unqualified, b->unqualified) ? composite(a, b) : voidType();
  return types_.pointerTo(types_.qualified(target, a->qualifiers | b->qualifiers));
}

const Expr* Typing::conditional(const Expr* test, const Expr* ifTrue, const Expr* ifFalse, Place place) {
  ifTrue = rvalue(ifTrue);
  ifFalse = rvalue(ifFalse);
  const Type* type = ifTrue->type;
  if (ifTrue->type->isVoid() || ifFalse->type->isVoid())
    type = voidType();
  else if (ifTrue->type->isArithmetic() && ifFalse->type->isArithmetic())
    type = commonType(ifTrue, ifFalse);
  else if (ifTrue->type->isPointer() || ifFalse->type->isPointer())
    type = commonPointer(ifTrue, ifFalse);
  Expr* node = make(Kind::Conditional, type->unqualified, place, condition(test),
                    type->isVoid() ? ifTrue : converted(ifTrue, type));
  node->third = type->isVoid() ? ifFalse : converted(ifFalse, type);
  const Expr* chosen = node->left->isConstant && node->left->isTrue() ? node->right : node->third;
  if (!node->left->isConstant || !chosen->isConstant || type->isVoid()) return node;
  node->value = chosen->value;
  node->real = chosen->real;
  node->isConstant = true;
  if (node->left->kind == Kind::Constant && chosen->kind == Kind::Constant) node->kind = Kind::Constant;
  return node;
}

const Expr* Typing::comma(const Expr* left, const Expr* right, Place place) {
  right = rvalue(right);
  Expr* node = make(Kind::Comma, right->type->unqualified, place, left, right);
  node->bitFieldWidth = right->bitFieldWidth;
  return node;
}

void Typing::requireAssignable(const Expr* target, Place place) const {
  const Type* type = target->type;
  if (!target->isLvalue) sources_.fail(place, "expected something that can be assigned to");
  if (type->isArray() || !type->isComplete() || type->qualifiers.isConst)
    sources_.fail(place, "cannot assign to an object of type " + describe(type));
}

const Expr* Typing::assign(const Expr* target, const Expr* value, Place place) {
  requireAssignable(target, place);
  Expr* node = make(Kind::Assign, target->type->unqualified, place, target, converted(value, target->type));
  node->bitFieldWidth = target->bitFieldWidth;
  return node;
}

const Expr* Typing::update(Op op, const Expr* target, const Expr* operand, bool yieldsOld, Place place) {
  requireAssignable(target, place);
  Expr* old = make(Kind::Old, condition(target)->type->unqualified, place);
  old->bitFieldWidth = target->bitFieldWidth;
  if (operand->type->target && op != Op::Constant && !old->type->isPointer())
    operand = converted(operand, types_.sizeType());
  const Expr* value = op == Op::Constant ? operand : binary(op, old, operand, place);
  Expr* node = make(Kind::Update, old->type, place, target, converted(value, old->type));
  node->yieldsOld = yieldsOld;
  node->bitFieldWidth = target->bitFieldWidth;
  return node;
}

/// Without a `parameter`, the default argument promotions apply.
const Expr* Typing::argument(const Expr* value, const Type* parameter) {
  if (parameter && parameter->isRecord() && parameter->tag->isTransparent && !parameter->tag->members.empty() &&
      !value->type->isRecord())
    return unionOf(parameter, converted(value, parameter->tag->members[0].type), value->place);
  if (parameter) return converted(value, parameter);
  if (value->type->kind == Type::Float) return converted(value, types_.basic(Type::Double));
  value = promoted(value);
  if (!value->type->isComplete()) sources_.fail(value->place, "cannot pass a value of type " + describe(value->type));
  return value;
}

Expr* Typing::call(const Expr* callee, std::vector<const Expr*> arguments, Place place) {
  callee = rvalue(callee);
  if (!callee->type->isPointer() || !callee->type->target->isFunction())
    sources_.fail(place, "expected a function before '(', found " + describe(callee->type));
  const Type& type = *callee->type->target;
  const std::size_t wanted = type.parameters.size();
  if (type.hasPrototype && (arguments.size() < wanted || (arguments.size() > wanted && !type.isVariadic)))
    sources_.fail(place, std::string("expected ") + (type.isVariadic ? "at least " : "") + counted(wanted, "argument") +
                             ", found " + std::to_string(arguments.size()));
  if (type.target->isRecord()) sizeOf(type.target, place);
  for (std::size_t i = 0; i < arguments.size(); ++i)
    arguments[i] = argument(arguments[i], type.hasPrototype && i < wanted ? type.parameters[i] : nullptr);
  Expr* node = make(Kind::Call, type.target->unqualified, place, callee);
  node->arguments = std::move(arguments);
  return node;
}

} // namespace kildall::frontend::c
