#include "kildall/frontend/c/parser.hpp"

#include <utility>

namespace kildall::frontend::c {

const Type* Parser::typeName() {
  if (!startsTypeName(peek())) expected("a type");
  const Declarator declared = declarator(specifiers(), Naming::None);
  return declared.attributes.alignment == 0 ? declared.type
                                            : types_.aligned(declared.type, declared.attributes.alignment);
}

Parser::Declarator Parser::declarator(const Specifiers& base, Naming naming) {
  if (!base.type) fail(peek().place, "'__auto_type' needs a plain name and an initialiser");
  Declarator result{.place = peek().place, .type = base.type, .attributes = base.attributes};
  derivations(result, naming);
  if (naming == Naming::Required && accept("asm"_t)) {
    expect("("_t);
    result.label = tree_.names.intern(quotedText());
    expect(")"_t);
  }
  attributes(result.attributes);
  if (result.name && input_.weakNames.contains(result.name)) result.attributes.isWeak = true;
  if (result.attributes.vectorSize != 0) result.type = types_.unsupported(result.attributes.vectorSize);
  if (result.attributes.modeSize != 0 && result.type->isInteger())
    result.type = types_.qualified(types_.integerOfSize(result.attributes.modeSize, result.type->isSigned()),
                                   result.type->qualifiers);
  for (auto step = result.derivations.rbegin(); step != result.derivations.rend(); ++step)
    result.type = derive(result.type, *step);
  return result;
}

Qualifiers Parser::pointerQualifiers(Attributes& found) {
  Qualifiers qualifiers;
  while (true) {
    attributes(found);
    if (accept("const"_t))
      qualifiers.isConst = true;
    else if (accept("volatile"_t))
      qualifiers.isVolatile = true;
    else if (!accept("restrict"_t) && !accept("_Atomic"_t))
      return qualifiers;
  }
}

/// Whether a `(` here encloses a declarator rather than parameters.
bool Parser::startsNestedDeclarator(Naming naming) {
  if (!at("("_t)) return false;
  if (naming == Naming::Required) return true;
  const std::size_t start = position_++;
  while (accept("__attribute__"_t)) skipParentheses();
  const bool isNested = !at(")"_t) && !at("..."_t) && !startsDeclaration();
  position_ = start;
  return isNested;
}

void Parser::derivations(Declarator& result, Naming naming) {
  const NestingGuard guard = nest();
  const bool neverReturned = result.attributes.neverReturns;
  attributes(result.attributes);
  // In `void (__attribute__((noreturn)) *get(void))(void)`, it is not `get` that never returns.
  if (at("*"_t)) result.attributes.neverReturns = neverReturned;
  std::vector<Derivation> pointers;
  while (at("*"_t)) {
    const std::uint64_t outer = std::exchange(result.attributes.alignment, 0);
    pointers.push_back({.place = next().place, .qualifiers = pointerQualifiers(result.attributes)});
    pointers.back().alignment = std::exchange(result.attributes.alignment, outer);
  }
  if (startsNestedDeclarator(naming)) {
    next();
    derivations(result, naming);
    expect(")"_t);
  } else if (naming == Naming::Required || (naming == Naming::Optional && at(Tok::Identifier))) {
    result.place = peek().place;
    result.name = expect(Tok::Identifier).name;
  }
  for (bracketedAttributes(result.attributes); at("["_t) || at("("_t); bracketedAttributes(result.attributes))
    result.derivations.push_back(at("["_t) ? arraySuffix() : functionSuffix());
  result.derivations.insert(result.derivations.end(), pointers.rbegin(), pointers.rend());
}

Parser::Derivation Parser::arraySuffix() {
  Derivation result{.kind = Type::Array, .place = next().place};
  Attributes ignored;
  accept("static"_t);
  result.qualifiers = pointerQualifiers(ignored);
  accept("static"_t);
  if (at("*"_t) && peek(1).kind == "]"_t) {
    result.length = typing_.object(hiddenObject(types_.sizeType(), peek().place), peek().place);
    next();
  } else if (!at("]"_t)) {
    result.length = assignment();
  }
  expect("]"_t);
  return result;
}

Parser::Derivation Parser::functionSuffix() {
  Derivation result{.kind = Type::Function, .place = next().place};
  if (accept(")"_t)) return result;
  std::vector<const Expr*> outerSizes = std::exchange(pendingSizes_, {});
  openScope();
  ++prototypes_;
  result.hasPrototype = startsDeclaration() || (peek(1).kind != ","_t && peek(1).kind != ")"_t) || at("..."_t);
  do {
    result.isVariadic = accept("..."_t);
    if (result.isVariadic) break;
    if (!startsDeclaration() && !at(Tok::Identifier)) expected("a parameter");
    Entity& declared = parameter(specifiers(), Naming::Optional);
    if (declared.type->isVoid() && !declared.name && result.parameters.empty()) break;
    if (declared.type->isVoid()) fail(declared.place, "a parameter cannot have the type 'void'");
    result.parameters.push_back(&declared);
  } while (accept(","_t));
  expect(")"_t);
  --prototypes_;
  closeScope();
  result.sizes = std::exchange(pendingSizes_, std::move(outerSizes));
  return result;
}

Entity& Parser::parameter(const Specifiers& base, Naming naming) {
  const Declarator declared = declarator(base, naming);
  const Type* type = declared.type;
  if (type->isFunction()) type = types_.pointerTo(type);
  if (type->isArray()) {
    // It is a pointer, so its length may be anything, but is still evaluated.
    if (type->sizeVariable && !declared.derivations.empty()) pendingSizes_.back() = declared.derivations[0].length;
    type = types_.qualified(types_.pointerTo(type->target),
                            declared.derivations.empty() ? Qualifiers{} : declared.derivations[0].qualifiers);
  }
  return bind(declared.name, {.place = declared.place, .type = type});
}

const Type* Parser::derive(const Type* type, const Derivation& derivation) {
  if (derivation.kind == Type::Pointer) {
    type = types_.pointerTo(type);
    if (derivation.alignment != 0) type = types_.aligned(type, derivation.alignment);
    type = types_.qualified(type, derivation.qualifiers);
  } else if (derivation.kind == Type::Array) {
    type = arrayType(type, derivation.length, derivation.place);
  } else {
    if (type->isArray() || type->isFunction()) fail(derivation.place, "a function cannot return " + describe(type));
    std::vector<const Type*> parameters;
    parameters.reserve(derivation.parameters.size());
    for (const Entity* declared : derivation.parameters) parameters.push_back(declared->type->unqualified);
    type = types_.function(type, std::move(parameters), derivation.hasPrototype, derivation.isVariadic);
  }
  requireNesting(type->depth, sources_, derivation.place);
  return type;
}

const Type* Parser::arrayType(const Type* element, const Expr* length, Place place) {
  if (!element->isComplete())
    fail(place, "the elements of an array cannot have the incomplete type " + describe(element));
  if (!length) return types_.arrayOf(element, std::nullopt);
  if (!length->type->isInteger()) fail(length->place, "expected an integer length, found " + describe(length->type));
  if (length->isConstant && length->value < 0) fail(length->place, "the length of an array cannot be negative");
  if (length->isConstant && !element->sizeVariable) {
    const Integer limit = std::min(Integer(maxObjectSize), types_.differenceType()->lowered().max());
    if (length->value * std::max<std::uint64_t>(element->size(), 1) > limit)
      sources_.fail(place, "this array is larger than " + limit.toString() + " bytes", ErrorKind::Limit);
    return types_.arrayOf(element, length->value.lowBits());
  }
  if (scopes_.size() == 1) fail(length->place, "expected a constant length outside a function");
  return variableArrayType(element, length, place);
}

/// Leaves one pending expression, which sets the variables for the length and the size.
const Type* Parser::variableArrayType(const Type* element, const Expr* length, Place place) {
  // The product is signed, so that one too large is an overflow and not a small array.
  const Type* signedSize = types_.differenceType();
  const Expr* held = typing_.converted(length, signedSize);
  const Expr* setLength = nullptr;
  if (!held->isConstant) {
    Expr* checked = typing_.make(Expr::Kind::Unary, signedSize, place, held);
    checked->op = ir::Op::Length;
    held = typing_.object(hiddenObject(signedSize, place), place);
    setLength = typing_.assign(held, checked, place);
  }
  Entity& size = hiddenObject(types_.sizeType(), place);
  const Expr* bytes =
      typing_.binary(ir::Op::Multiply, held, typing_.converted(typing_.sizeOf(element, place), signedSize), place);
  const Expr* setSize = typing_.assign(typing_.object(size, place), bytes, place);
  pendingSizes_.push_back(setLength ? typing_.comma(setLength, setSize, place) : setSize);
  return types_.variableArrayOf(element, held, size);
}

/// `value`, after the pending sizes from number `first` on.
const Expr* Parser::afterPendingSizes(std::size_t first, const Expr* value) {
  for (; pendingSizes_.size() > first; pendingSizes_.pop_back())
    value = typing_.comma(pendingSizes_.back(), value, value->place);
  return value;
}

} // namespace kildall::frontend::c
