#include "kildall/frontend/c/parser.hpp"

#include <algorithm>
#include <unordered_set>

// Declaration specifiers: types, storage classes, and the bodies of structs, unions and enums.
namespace kildall::frontend::c {
namespace {

bool isTypedefName(const Token& token) {
  return token.kind == Tok::Identifier && token.name->entity && token.name->entity->kind == Entity::Kind::Typedef;
}

bool fits(const Integer& value, const Type* type) {
  return value >= type->lowered().min() && value <= type->lowered().max();
}

} // namespace

bool Parser::startsTypeName(const Token& token) {
  return (token.kind >= "void"_t && token.kind <= "__attribute__"_t) || isTypedefName(token);
}

bool Parser::startsDeclaration() const {
  if (at(Tok::Identifier)) return isTypedefName(peek()) && peek(1).kind != ":"_t;
  return (peek().kind >= "void"_t && peek().kind <= "_Static_assert"_t) || startsBracketedAttributes();
}

Parser::Specifiers Parser::specifiers() {
  const NestingGuard guard = nest();
  const Place place = peek().place;
  Specifiers result;
  Qualifiers qualifiers;
  std::vector<TokenKind> words;
  bool isInferred = false;
  while (true) {
    if (peek().kind >= "void"_t && peek().kind <= "__int128"_t) {
      words.push_back(next().kind);
    } else if (accept("__auto_type"_t)) {
      isInferred = true;
    } else if (at(Tok::Identifier) && (result.type || !words.empty() || isInferred)) {
      break;
    } else if (const Type* type = namedType()) {
      if (result.type || !words.empty()) fail(place, "two types in one declaration; is a ';' missing?");
      result.type = type;
    } else if (!otherSpecifier(result, qualifiers)) {
      break;
    }
  }
  if (isInferred) return {.qualifiers = qualifiers, .storage = result.storage};
  if (result.type && !words.empty()) {
    if (words != std::vector{"_Complex"_t}) fail(place, "two types in one declaration; is a ';' missing?");
    result.type = types_.unsupported(2 * result.type->size());
  }
  if (!result.type && words.empty() && at(Tok::Identifier) &&
      (peek(1).kind == Tok::Identifier || peek(1).kind == "*"_t))
    fail(peek().place, "unknown type name '" + peek().name->text + "'");
  if (!result.type) result.type = basicType(words, place);
  result.type = types_.qualified(result.isAtomic ? types_.atomic(result.type) : result.type, qualifiers);
  return result;
}

bool Parser::otherSpecifier(Specifiers& result, Qualifiers& qualifiers) {
  switch (peek().kind) {
  case "const"_t: qualifiers.isConst = true; break;
  case "volatile"_t: qualifiers.isVolatile = true; break;
  case "inline"_t: result.isInline = true; break;
  case "_Noreturn"_t: result.attributes.neverReturns = true; break;
  case "_Atomic"_t: result.isAtomic = true; break;
  // A program has one thread, so these change nothing.
  case "_Thread_local"_t:
  case "restrict"_t:
  case "__extension__"_t: break;
  case "typedef"_t:
  case "extern"_t:
  case "static"_t:
  case "auto"_t:
  case "register"_t:
    if (result.storage != Tok::End) fail(peek().place, "two storage classes in one declaration");
    result.storage = peek().kind;
    break;
  case "["_t:
    if (!startsBracketedAttributes()) return false;
    [[fallthrough]];
  case "__attribute__"_t: attributes(result.attributes); return true;
  case "_Alignas"_t: {
    next();
    expect("("_t);
    const std::uint64_t wanted = startsTypeName(peek()) ? typeName()->alignment() : alignment(integerConstant());
    result.alignAs = std::max(result.alignAs, wanted);
    result.attributes.alignment = std::max(result.attributes.alignment, wanted);
    expect(")"_t);
    return true;
  }
  default: return false;
  }
  next();
  return true;
}

/// A type that is more than keywords, if one comes next.
const Type* Parser::namedType() {
  if (isTypedefName(peek())) return next().name->entity->type;
  if (at("struct"_t) || at("union"_t) || at("enum"_t)) return taggedType();
  if (!at("typeof"_t) && !(at("_Atomic"_t) && peek(1).kind == "("_t)) return nullptr;
  const bool isAtomic = next().kind == "_Atomic"_t;
  expect("("_t);
  const Expr* operand = startsTypeName(peek()) ? nullptr : expression();
  const Type* type = operand ? types_.stored(operand->type) : typeName();
  if (operand && type->isVariablyModified()) pendingSizes_.push_back(operand);
  expect(")"_t);
  return isAtomic ? types_.atomic(type) : type;
}

const Type* Parser::basicType(const std::vector<TokenKind>& words, Place place) {
  const auto count = [&](TokenKind word) { return std::count(words.begin(), words.end(), word); };
  const auto signs = count("signed"_t) + count("unsigned"_t);
  const auto longs = count("long"_t);
  const auto sizes = longs + count("short"_t);
  constexpr auto bases = std::to_array<std::pair<TokenKind, Type::Kind>>({{"void"_t, Type::Void},
                                                                          {"_Bool"_t, Type::Bool},
                                                                          {"char"_t, Type::SignedChar},
                                                                          {"int"_t, Type::Int},
                                                                          {"__int128"_t, Type::Int128},
                                                                          {"float"_t, Type::Float},
                                                                          {"double"_t, Type::Double}});
  unsigned kind = Type::Int;
  std::ptrdiff_t found = 0;
  for (const auto& [word, base] : bases) {
    if (count(word) > 0) kind = base;
    found += count(word);
  }
  const bool takesSign = kind >= Type::SignedChar && kind <= Type::Int128;
  const bool isSized = (kind == Type::Int && (sizes == 1 || (sizes == 2 && longs == 2))) ||
                       (kind == Type::Double && sizes == 1 && longs == 1);
  if (found > 1 || signs > (takesSign ? 1 : 0) || (sizes > 0 && !isSized))
    fail(place, "these words do not make a type");
  if (kind == Type::Double && longs > 0) kind = Type::LongDouble;
  if (kind == Type::Int && sizes > 0)
    kind = longs == 0 ? unsigned{Type::Short} : Type::Int + 2 * static_cast<unsigned>(longs);
  if (kind == Type::SignedChar && signs == 0) kind = Type::Char;
  const Type* type = types_.basic(static_cast<Type::Kind>(kind + count("unsigned"_t)));
  return count("_Complex"_t) > 0 ? types_.unsupported(2 * type->size()) : type;
}

Tag& Parser::findTag(TokenKind keyword, const Token* name) {
  // A tag first seen in a parameter list belongs to the enclosing scope, which is what its author meant.
  const std::size_t scope = scopes_.size() - prototypes_;
  Tag* known = name ? name->name->tag : nullptr;
  if (known && (known->scope == scope || (!at("{"_t) && !at(";"_t)))) {
    if (known->keyword != keyword)
      fail(name->place,
           "'" + name->name->text + "' was declared with '" + std::string(spellingOf(known->keyword)) + "'");
    if (known->isDefined && at("{"_t)) fail(name->place, describe(known->type) + " is defined twice");
    return *known;
  }
  Tag& tag = types_.newTag(keyword, name ? name->name : nullptr);
  tag.scope = scope;
  if (name) {
    scopes_[scope - 1].hiddenTags.emplace_back(name->name, known);
    name->name->tag = &tag;
  }
  return tag;
}

const Type* Parser::taggedType() {
  const TokenKind keyword = next().kind;
  Attributes tagAttributes;
  attributes(tagAttributes);
  const Token* name = at("{"_t) ? nullptr : &expect(Tok::Identifier);
  Tag& tag = findTag(keyword, name);
  if (!tag.isDefined && !at("{"_t)) tag.isNamedEarly = true;
  if (!accept("{"_t)) return tag.type;
  tag.isDefined = true;
  keyword == "enum"_t ? enumBody(tag, tagAttributes) : recordBody(tag, tagAttributes);
  return tag.type;
}

void Parser::recordBody(Tag& tag, Attributes& tagAttributes) {
  while (!accept("}"_t)) {
    if (at("_Static_assert"_t))
      staticAssertion();
    else if (!accept(";"_t))
      memberDeclaration(tag);
  }
  const Place place = previous().place;
  std::uint64_t cap = 0;
  for (const Preprocessed::Packing& packing : input_.packings)
    if (packing.start < position_) cap = packing.alignment;
  attributes(tagAttributes);
  std::unordered_set<const Name*> names;
  for (Member& member : tag.members) {
    member.isPacked = member.isPacked || tagAttributes.isPacked;
    if (member.name && !names.insert(member.name).second)
      fail(member.place, "there are two members called '" + member.name->text + "'");
    if (!member.type->isComplete() && &member != &tag.members.back())
      fail(member.place, "only the last member may be an array of unknown length");
  }
  tag.alignment = std::max<std::uint64_t>(1, tagAttributes.alignment);
  tag.isTransparent = tagAttributes.isTransparent;
  types_.completeRecord(tag, cap);
  if (tag.size > maxObjectSize) sources_.fail(place, "this type is larger than 2^47 bytes", ErrorKind::Limit);
}

void Parser::memberDeclaration(Tag& tag) {
  if (!startsDeclaration() && !at(Tok::Identifier) && !at("__extension__"_t)) expected("a member or '}'");
  const Place place = peek().place;
  const auto first = input_.tokens.begin() + static_cast<std::ptrdiff_t>(position_);
  const Specifiers base = specifiers();
  if (accept(";"_t)) {
    const bool hasBody = std::any_of(first, input_.tokens.begin() + static_cast<std::ptrdiff_t>(position_),
                                     [](const Token& token) { return token.kind == "{"_t; });
    // GCC ignores attributes before an anonymous member.
    if (base.type && base.type->isRecord() && !base.type->tag->name && hasBody)
      tag.members.push_back({.type = base.type, .place = place, .alignment = base.alignAs});
    return;
  }
  do {
    Declarator declared = declarator(base, at(":"_t) ? Naming::None : Naming::Required);
    Member member{declared.name, declared.type, declared.place};
    if (accept(":"_t)) {
      const Expr* width = integerConstant();
      if (!member.type->isInteger()) fail(member.place, "a bit-field must have an integer type");
      if (width->value < (member.name ? 1 : 0) || width->value > member.type->lowered().bits)
        fail(width->place, "expected a width from 1 to " + std::to_string(member.type->lowered().bits));
      member.width = static_cast<unsigned>(width->value.toInt64());
      attributes(declared.attributes);
    }
    if (member.type->sizeVariable) fail(member.place, "members of variable length are not supported");
    if (!member.type->isComplete() && !member.type->isArray())
      fail(member.place, "a member cannot have the incomplete type " + describe(member.type));
    member.isPacked = declared.attributes.isPacked;
    member.alignment = declared.attributes.alignment;
    tag.members.push_back(member);
  } while (accept(","_t));
  if (!at("}"_t)) expect(";"_t);
}

void Parser::enumBody(Tag& tag, Attributes& tagAttributes) {
  Integer value;
  Integer lowest;
  Integer highest;
  std::vector<Entity*> beyondInt;
  const auto narrowest = [&](std::uint64_t size, const Integer& low, const Integer& high, bool isSigned) {
    while (size < 8 &&
           !(fits(low, types_.integerOfSize(size, isSigned)) && fits(high, types_.integerOfSize(size, isSigned))))
      size *= 2;
    return types_.integerOfSize(size, isSigned);
  };
  do {
    if (at("}"_t)) break;
    const Token& name = expect(Tok::Identifier);
    Attributes ignored;
    attributes(ignored);
    if (accept("="_t)) value = integerConstant()->value;
    const Type* type = narrowest(4, value, value, value < 0 || fits(value, typing_.intType()));
    Entity& enumerator = bind(name.name, {.kind = Entity::Kind::Enumerator,
                                          .place = name.place,
                                          .type = type,
                                          .constant = typing_.integer(value, type, name.place)});
    if (type != typing_.intType()) beyondInt.push_back(&enumerator);
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
    value += 1;
  } while (accept(","_t));
  if (!accept("}"_t)) expected("',' or '}'");
  attributes(tagAttributes);
  const std::uint64_t least = tagAttributes.isPacked ? 1 : 4;
  types_.completeEnum(
      tag, narrowest(tagAttributes.modeSize != 0 ? tagAttributes.modeSize : least, lowest, highest, lowest < 0));
  for (Entity* enumerator : beyondInt) enumerator->type = tag.type;
}

} // namespace kildall::frontend::c
