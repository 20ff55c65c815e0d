#include "kildall/frontend/c/literals.hpp"
#include "kildall/frontend/c/parser.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>
#include <utility>

namespace kildall::frontend::c {
namespace {

using Kind = Expr::Kind;

constexpr std::size_t longestStringName = 40;

/// What `__alignof__` gives. On i386, an 8-byte number has less only as a member.
std::uint64_t preferredAlignment(const Type& type) {
  const Type& element = type.innermost();
  return element.isArithmetic() && element.size() == 8 && !element.hasChosenAlignment && !type.hasChosenAlignment
             ? 8
             : type.alignment();
}

std::uint64_t alignmentOf(const Expr& object) {
  if (object.kind == Kind::Member) return object.member->alignment;
  return object.kind == Kind::Object && object.entity->alignment != 0 ? object.entity->alignment
                                                                      : preferredAlignment(*object.type);
}

} // namespace

const Expr* Parser::expression() {
  const Expr* result = assignment();
  while (at(","_t)) {
    const Place place = next().place;
    result = typing_.comma(result, assignment(), place);
  }
  return result;
}

const Expr* Parser::assignment() {
  const Expr* left = conditional();
  const Token& sign = peek();
  const ir::Op op = operatorOf(sign.kind); // any other operator would have been consumed by now
  if (sign.kind != "="_t && op == ir::Op::Constant) return left;
  const NestingGuard guard = nest();
  next();
  const Expr* right = assignment();
  return sign.kind == "="_t ? typing_.assign(left, right, sign.place)
                            : typing_.update(op, left, right, false, sign.place);
}

const Expr* Parser::conditional() {
  struct Arm {
    const Expr* test;
    const Expr* value;
    Place place;
  };
  std::vector<Arm> arms;
  const Expr* result = binary(1);
  for (; at("?"_t); result = binary(1)) {
    const NestingGuard guard = nest();
    Arm arm{typing_.rvalue(result), nullptr, next().place};
    if (!at(":"_t)) {
      arm.value = expression();
    } else if (arm.test->isConstant) {
      arm.value = arm.test;
    } else { // GNU's `a ?: b` evaluates `a` once
      const Type* type = arm.test->bitFieldWidth != 0 ? typing_.promotedType(arm.test) : arm.test->type->unqualified;
      arm.value = typing_.object(hiddenObject(type, arm.place), arm.place);
      arm.test = typing_.assign(arm.value, arm.test, arm.place);
    }
    expect(":"_t);
    arms.push_back(arm);
  }
  for (auto arm = arms.rbegin(); arm != arms.rend(); ++arm)
    result = typing_.conditional(arm->test, arm->value, result, arm->place);
  return result;
}

const Expr* Parser::integerConstant() {
  const NestingGuard guard = nest();
  const Expr* value = conditional();
  if (!value->isConstant || !value->type->isInteger()) fail(value->place, "expected an integer constant");
  return value;
}

const Expr* Parser::binary(int lowest) {
  const Expr* left = unary();
  for (int level = precedenceOf(peek().kind); level >= lowest; level = precedenceOf(peek().kind)) {
    const NestingGuard guard = nest();
    const Token& sign = next();
    const Expr* right = binary(level + 1);
    if (sign.kind == "&&"_t || sign.kind == "||"_t)
      left = typing_.logical(sign.kind == "&&"_t ? Kind::And : Kind::Or, left, right, sign.place);
    else
      left = typing_.binary(operatorOf(sign.kind), left, right, sign.place);
  }
  return left;
}

const Expr* Parser::unary() {
  const NestingGuard guard = nest();
  while (accept("__extension__"_t)) {
  }
  const Token& sign = peek();
  switch (sign.kind) {
  case "&"_t: next(); return typing_.addressOf(unary(), sign.place);
  case "*"_t: next(); return typing_.dereference(unary(), sign.place);
  case "+"_t:
  case "-"_t:
  case "~"_t:
  case "!"_t: next(); return typing_.unary(sign.kind, unary(), sign.place);
  case "++"_t:
  case "--"_t:
    next();
    return typing_.update(operatorOf(sign.kind), unary(), typing_.integer(1, sign.place), false, sign.place);
  case "sizeof"_t:
  case "_Alignof"_t: return sizeOrAlignment();
  case "&&"_t: {
    if (!function_.definition) expected("an expression");
    next();
    std::vector<Label*>& addressed = function_.definition->addressedLabels;
    Label* label = &namedLabel();
    const auto position = std::find(addressed.begin(), addressed.end(), label) - addressed.begin();
    if (static_cast<std::size_t>(position) == addressed.size()) addressed.push_back(label);
    return typing_.integer(position + 1, types_.pointerTo(typing_.voidType()), sign.place);
  }
  default: return sign.kind == "("_t && startsTypeName(peek(1)) ? castOrLiteral() : postfix(primary());
  }
}

const Expr* Parser::castOrLiteral() {
  const Place place = next().place;
  const std::size_t firstSize = pendingSizes_.size();
  const Type* type = typeName();
  expect(")"_t);
  if (at("{"_t)) {
    const Expr* literal = compoundLiteral(type, place);
    if (pendingSizes_.size() > firstSize)
      literal = typing_.dereference(afterPendingSizes(firstSize, typing_.addressOf(literal, place)), place);
    return postfix(literal);
  }
  return afterPendingSizes(firstSize, typing_.cast(unary(), type, place));
}

const Expr* Parser::compoundLiteral(const Type* type, Place place) {
  const Initializer* contents = initializer(type, !function_.block);
  Expr* literal = typing_.make(Kind::CompoundLiteral, type, place);
  literal->isLvalue = true;
  literal->initializer = contents;
  literal->entity = &hiddenObject(type, place);
  if (function_.block)
    function_.block->locals.push_back(literal->entity);
  else
    literal->entity->global = &tree_.globals.emplace_back(Global{
        .name = "{...}", .place = place, .type = type, .isDefined = true, .isOptional = true, .initializer = contents});
  return literal;
}

const Expr* Parser::sizeOrAlignment() {
  const Token& word = next();
  const std::size_t firstSize = pendingSizes_.size();
  const Type* type = nullptr;
  const Expr* operand = nullptr;
  if (at("("_t) && startsTypeName(peek(1))) {
    next();
    type = typeName();
    expect(")"_t);
    if (at("{"_t)) operand = postfix(compoundLiteral(type, word.place));
  } else {
    operand = unary();
  }
  if (operand) type = operand->type;
  if (operand && type->sizeVariable) pendingSizes_.push_back(operand);
  const Expr* size = typing_.sizeOf(type, word.place);
  if (word.kind == "sizeof"_t && !size->isConstant)
    return afterPendingSizes(firstSize, typing_.cast(size, size->type, word.place));
  pendingSizes_.resize(firstSize);
  if (word.kind == "sizeof"_t) return size;
  const std::uint64_t ofType = word.text() == "_Alignof" ? type->alignment() : preferredAlignment(*type);
  return typing_.integer(operand ? alignmentOf(*operand) : ofType, types_.sizeType(), word.place);
}

const Expr* Parser::postfix(const Expr* operand) {
  while (true) {
    const Token& sign = peek();
    if (accept("["_t)) {
      operand = typing_.index(operand, expression(), sign.place);
      expect("]"_t);
    } else if (at("("_t)) {
      operand = typing_.call(operand, arguments(), operand->place);
    } else if (accept("."_t) || accept("->"_t)) {
      if (sign.kind == "->"_t) operand = typing_.dereference(operand, sign.place);
      operand = typing_.member(operand, expect(Tok::Identifier), sign.place);
    } else if (accept("++"_t) || accept("--"_t)) {
      operand = typing_.update(operatorOf(sign.kind), operand, typing_.integer(1, sign.place), true, sign.place);
    } else {
      return operand;
    }
  }
}

std::vector<const Expr*> Parser::arguments() {
  std::vector<const Expr*> values;
  expect("("_t);
  if (accept(")"_t)) return values;
  do values.push_back(assignment());
  while (accept(","_t));
  if (!accept(")"_t)) expected("',' or ')'");
  return values;
}

const Expr* Parser::primary() {
  switch (peek().kind) {
  case Tok::Identifier: return identifier();
  case Tok::Number: return number();
  case Tok::String: return stringLiteral();
  case Tok::Character: {
    const Token& token = next();
    const bool isUnsigned = token.text()[0] == 'u' || token.text()[0] == 'U';
    const Type* type = isUnsigned ? types_.integerOfSize(unitSizeOf(token), false) : typing_.intType();
    return typing_.integer(readCharacter(token, sources_), type, token.place);
  }
  case "_Generic"_t: return genericSelection();
  case "("_t: {
    next();
    const Expr* inner = at("{"_t) ? statementExpression() : expression();
    expect(")"_t);
    return inner;
  }
  default: expected("an expression");
  }
}

const Expr* Parser::number() {
  const Token& token = next();
  const NumberLiteral literal = readNumber(token, sources_);
  if (literal.isReal) {
    const Type::Kind wide = literal.longs > 0 ? Type::LongDouble : Type::Double;
    return typing_.real(literal.real, types_.basic(literal.isFloat ? Type::Float : wide), token.place);
  }
  const Type* type = nullptr;
  const unsigned widest = types_.sizeType()->size() == 8 ? Type::Int128 : Type::UnsignedLongLong;
  for (unsigned kind = Type::Int + 2 * literal.longs; kind <= widest; ++kind) {
    type = types_.basic(static_cast<Type::Kind>(kind));
    const bool isAllowed = type->isSigned() ? !literal.isUnsigned : literal.isUnsigned || !literal.isDecimal;
    if (isAllowed && literal.value.bitLength() + (type->isSigned() ? 1 : 0) <= type->size() * 8) break;
  }
  return typing_.integer(literal.value, type, token.place);
}

const Expr* Parser::stringLiteral() {
  const Token& first = peek();
  const Type* unit = types_.basic(Type::Char);
  for (std::size_t i = 0; peek(i).kind == Tok::String; ++i)
    if (unitSizeOf(peek(i)) > 1) unit = types_.integerOfSize(unitSizeOf(peek(i)), peek(i).text()[0] == 'L');
  std::string bytes;
  while (at(Tok::String)) appendUnits(bytes, next(), static_cast<unsigned>(unit->size()), sources_);
  std::string spelling(first.text());
  if (spelling.size() > longestStringName || &first != &previous()) {
    std::size_t end = std::min(spelling.size() - 1, longestStringName);
    while (isContinuationByte(spelling[end])) --end;
    spelling = spelling.substr(0, end) + "...\"";
  }
  return stringObject(std::move(bytes), unit, std::move(spelling), first.place);
}

const Expr* Parser::stringObject(std::string bytes, const Type* unit, std::string spelling, Place place) {
  const Type* type = types_.arrayOf(unit, bytes.size() / unit->size() + 1);
  Entity& entity = hiddenObject(type, place);
  entity.global = &tree_.globals.emplace_back(Global{.name = std::move(spelling),
                                                     .place = place,
                                                     .type = type,
                                                     .isDefined = true,
                                                     .isOptional = true,
                                                     .literal = std::move(bytes)});
  return typing_.object(entity, place);
}

const Expr* Parser::identifier() {
  const Token& token = peek();
  Entity* entity = token.name->entity;
  if (entity && entity->kind == Entity::Kind::Typedef) expected("an expression");
  next();
  if (entity && entity->kind == Entity::Kind::Enumerator)
    return typing_.integer(entity->constant->value, entity->type, token.place);
  if (entity && function_.isGnuInline && entity->global == function_.global &&
      token.name->text != function_.global->name) {
    // An inline wrapper reaches the function that it wraps under a second name for their symbol.
    entity = &hiddenObject(entity->type, token.place);
    entity->global = &tree_.globals.emplace_back(
        Global{.name = function_.global->name, .place = token.place, .type = entity->type, .isExported = true});
  }
  if (entity) return typing_.object(*entity, token.place);
  if (at("("_t)) return undeclaredCall(token);
  const std::string& name = token.name->text;
  if (name == "__func__" || name == "__FUNCTION__" || name == "__PRETTY_FUNCTION__")
    return stringObject(function_.global ? function_.global->name : "", types_.basic(Type::Char), name, token.place);
  if (at(Tok::Identifier)) fail(token.place, "unknown type name '" + name + "'");
  fail(token.place, "'" + name + "' is not declared");
}

const Expr* Parser::genericSelection() {
  const Place place = next().place;
  expect("("_t);
  const std::size_t firstSize = pendingSizes_.size();
  const Expr* control = typing_.rvalue(assignment());
  pendingSizes_.resize(firstSize);
  const Type* type = control->type->unqualified;
  if (control->bitFieldWidth != 0 && control->bitFieldWidth < type->lowered().bits)
    type = types_.integerOfWidth(control->bitFieldWidth, type->isSigned());
  const Expr* chosen = nullptr;
  const Expr* fallback = nullptr;
  while (accept(","_t)) {
    const Type* candidate = accept("default"_t) ? nullptr : typeName();
    expect(":"_t);
    const Expr* value = assignment();
    if (!candidate) fallback = value;
    if (candidate && compatible(candidate, type)) chosen = value;
  }
  expect(")"_t);
  if (!chosen && !fallback) fail(place, "'_Generic' has no case for " + describe(type));
  return chosen ? chosen : fallback;
}

const Expr* Parser::statementExpression() {
  const Place place = peek().place;
  if (!function_.block || prototypes_ > 0)
    fail(place, "a statement expression is allowed only in the body of a function");
  std::vector<const Expr*> outerSizes = std::exchange(pendingSizes_, {});
  Stmt* block = openBlock();
  blockItems(*block);
  closeBlock();
  pendingSizes_ = std::move(outerSizes);
  const Expr* last = nullptr;
  if (!block->children.empty() && block->children.back()->kind == Stmt::Kind::Expression) {
    last = typing_.rvalue(block->children.back()->expression);
    block->children.pop_back();
  }
  Expr* result = typing_.make(Kind::Statements, last ? last->type->unqualified : typing_.voidType(), place, last);
  result->body = block;
  if (last) result->bitFieldWidth = last->bitFieldWidth;
  return result;
}

} // namespace kildall::frontend::c
