#include "kildall/frontend/c/lowering.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

// Where objects are, and how they are read, written and initialised.
namespace kildall::frontend::c {
namespace {

using ir::Op;
using Kind = Expr::Kind;

/// A local table with more constant entries than this is copied from a static one.
constexpr std::size_t largestUnrolledInitializer = 64;

/// A trailing array of length 0 or 1 is the old way to write a flexible member.
bool hasTrueLength(const Expr* array) {
  const std::uint64_t length = array->type->length.value_or(0);
  if (length != 1 || array->kind != Kind::Member) return length != 0;
  const Tag& owner = *array->left->type->tag;
  return !owner.isUnion() && array->member != &owner.members.back();
}

Integer lowOnes(unsigned count) { return Integer::powerOfTwo(count) - 1; }

/// The part of a bit-field that lies in one unit.
struct Piece {
  std::uint64_t offset;
  unsigned firstBit; ///< in the unit
  unsigned width;
  unsigned position; ///< in the value

  Integer mask() const { return lowOnes(width) << firstBit; }
};

std::vector<Piece> piecesOf(const Member& field) {
  std::vector<Piece> pieces;
  const unsigned unitBits = field.unitSize * 8;
  const unsigned width = field.width.value_or(0);
  for (unsigned done = 0; done < width; done += pieces.back().width) {
    const unsigned bit = field.firstBit + done;
    pieces.push_back({std::uint64_t{bit / unitBits} * field.unitSize, bit % unitBits,
                      std::min(width - done, unitBits - bit % unitBits), done});
  }
  return pieces;
}

} // namespace

ir::VariableId Lowering::variableOf(Entity& entity) {
  if (entity.global) return statics_.idOf(*entity.global);
  if (entity.lowered) return *entity.lowered;
  if (!entity.name && entity.type->isScalar())
    return entity.lowered.emplace(code_.addTemporary(entity.type->lowered(), entity.place));
  ir::Variable variable = statics_.describe(entity.name ? entity.name->text : "{...}", entity.type, entity.place);
  if (entity.type->sizeVariable)
    variable = {.name = variable.name, .place = entity.place, .type = program_.pointerType};
  variable.lastLine = entity.lastLine;
  variable.isTemporary = entity.name == nullptr;
  return entity.lowered.emplace(code_.addLocal(std::move(variable)));
}

Lowering::Value Lowering::addressOf(Entity& entity, Place place) {
  if (entity.type->isFunction()) return statics_.functionAddress(*entity.global, place);
  const ir::VariableId id = variableOf(entity);
  return entity.type->sizeVariable ? builder_.variable(id, place) : builder_.addressOf(id, place);
}

Lowering::Value Lowering::temporaryObject(const Type* type, Place place, std::string name) {
  ir::Variable variable = statics_.describe(name.empty() ? "{...}" : std::move(name), type, place);
  variable.isTemporary = true;
  const ir::VariableId id = code_.addLocal(std::move(variable));
  if (isTakingAddress_) code_.emit(ir::Declare{fleeting_.emplace_back(id)}, place);
  return builder_.addressOf(id, place);
}

Lowering::Location Lowering::locateEntity(Entity& entity, Place place) {
  const ir::VariableId id = variableOf(entity);
  // Another file may have defined it with another type, or as const. An access through its address is checked.
  const ir::Variable& defined = program_.variables[id];
  if (defined.type != entity.type->lowered() || (defined.isReadOnly && !entity.type->qualifiers.isConst))
    return {entity.type, place, nullptr, builder_.addressOf(id, place)};
  return {entity.type, place, builder_.variable(id, place, entity.type->qualifiers.isVolatile)};
}

Lowering::Location Lowering::locate(const Expr* object) {
  if (object->kind == Kind::Object) return locateEntity(*object->entity, object->place);
  const Member* bitField = object->kind == Kind::Member && object->member->width ? object->member : nullptr;
  return {object->type, object->place, nullptr, address(object, object->place, true), bitField};
}

/// Subscripts are checked at `access`, the place of the whole access, so that it has one bounds check.
Lowering::Value Lowering::address(const Expr* object, Place access, bool isAccessed) {
  const NestingGuard guard = nest(object->place);
  switch (object->kind) {
  case Kind::Object: return addressOf(*object->entity, object->place);
  case Kind::CompoundLiteral:
    if (!object->entity->global) declare(*object->entity, object->initializer, object->place);
    return addressOf(*object->entity, object->place);
  case Kind::Dereference: return value(object->left);
  case Kind::Index: return code_.shallow(elementAddress(object, access, isAccessed));
  case Kind::Member: {
    const Member& member = *object->member;
    const Value base = address(object->left, access, isAccessed);
    Value part =
        builder_.member(base, member.offset, member.name ? std::string_view(member.name->text) : "", object->place);
    const bool becomesPointer = !isAccessed && object->type->isArray() && hasTrueLength(object) && part != base &&
                                part->op == Op::Add && object->type->size() < std::numeric_limits<std::uint32_t>::max();
    if (becomesPointer) {
      ir::Expression confined = *part;
      confined.extent = static_cast<std::uint32_t>(object->type->size());
      part = builder_.add(std::move(confined));
    }
    return code_.shallow(part);
  }
  default: return aggregateValue(object);
  }
}

/// An address as a value, which may outlive the expression.
Lowering::Value Lowering::takenAddress(const Expr* object) {
  const bool wasTaking = std::exchange(isTakingAddress_, !object->isLvalue && object->type->isAggregate());
  const Value taken = address(object, object->place, false);
  isTakingAddress_ = wasTaking;
  if (object->kind != Kind::Object || !object->entity->global || !object->entity->global->mayBeAbsent()) return taken;
  const ir::VariableId either = code_.addTemporary(taken->type, object->place, "&" + object->entity->global->name);
  const PointId done = code_.newPoint();
  for (const Value each : {taken, builder_.zero(taken->type)})
    code_.addEdge(done, ir::Assign{builder_.variable(either), each}, object->place);
  code_.stop();
  code_.enter(done);
  return builder_.variable(either, object->place);
}

/// Reads a volatile struct, byte by byte, into a temporary.
Lowering::Value Lowering::volatileCopy(const Expr* object) {
  const Place place = object->place;
  const ir::Type byte = ir::Type::integer(8, false);
  const Value source = code_.spill(address(object, place, true));
  const Value copy = temporaryObject(object->type, place);
  code_.emit(ir::Copy{copy, source, object->type->size()}, place);
  const Value index = builder_.variable(code_.addTemporary({}, place), place);
  code_.assign(index->id, builder_.constant(0), place);
  const PointId head = code_.here();
  const PointId body = code_.newPoint();
  const PointId done = code_.newPoint();
  code_.branch(synthetic(Op::Less, index, builder_.constant(object->type->size())), body, done, place);
  code_.enter(body);
  code_.emit(ir::Assign{builder_.load(builder_.element(copy, index, 1, place), byte, place),
                        builder_.load(builder_.element(source, index, 1, place), byte, place, true)},
             place);
  code_.assign(index->id, synthetic(Op::Add, index, builder_.constant(1)), place);
  code_.jump(head);
  code_.enter(done);
  return copy;
}

Lowering::Value Lowering::elementAddress(const Expr* node, Place access, bool isAccessed) {
  const Expr* array = node->left;
  const Value base = array->type->isArray() ? address(array, access, isAccessed) : value(array);
  Value index = offset(node->right);
  const int pastEnd = isAccessed ? 0 : 1;
  const Expr* held = array->type->heldLength;
  if (held && held->isConstant) {
    index = builder_.subscript(index, held->value + pastEnd, access);
  } else if (held && array->kind != Kind::Object) { // a whole object has the same bounds as its outermost subscript
    Value length = builder_.cast(value(held), index->type);
    if (!isAccessed) length = synthetic(Op::Add, length, builder_.constant(pastEnd));
    index = builder_.add({.op = Op::Subscript, .type = index->type, .place = access, .left = index, .right = length});
  } else if (array->type->isArray() && hasTrueLength(array)) {
    index = builder_.subscript(index, array->type->length.value_or(0) + pastEnd, access);
  }
  return advance(base, index, node->type, node->place);
}

/// The address at which the value of a struct or array expression can be read.
Lowering::Value Lowering::aggregateValue(const Expr* node) {
  const NestingGuard guard = nest(node->place);
  node = afterCommas(node);
  switch (node->kind) {
  case Kind::Call: return call(node, std::nullopt, node->place);
  case Kind::Statements: return statementExpression(node, true);
  case Kind::VariadicNext: return nextVariadic(node);
  case Kind::Assign: {
    const Value source = aggregateValue(node->right);
    const Value destination = address(node->left, node->left->place, true);
    if (node->left->kind == Kind::Object) {
      code_.emit(ir::Copy{destination, source, node->type->size()}, node->place);
      return destination;
    }
    const Value kept = code_.spill(destination); // the copy may change what the address was computed from
    code_.emit(ir::Copy{kept, source, node->type->size()}, node->left->place);
    return kept;
  }
  case Kind::Conditional: {
    const Value result = temporaryObject(node->type, node->place);
    choose(node, [&](const Expr* arm) {
      code_.emit(ir::Copy{result, aggregateValue(arm), node->type->size()}, arm->place);
    });
    return result;
  }
  default:
    return node->isLvalue && node->type->qualifiers.isVolatile ? volatileCopy(node) : address(node, node->place, true);
  }
}

/// An index as a mathematical integer. Addresses wrap, so an unsigned index of their width counts as signed.
Lowering::Value Lowering::offset(const Expr* index) {
  Value result = value(index);
  if (result->type.bits == program_.pointerType.bits)
    result = builder_.cast(result, ir::Type::integer(result->type.bits, true));
  return builder_.cast(result, ir::Type::unbounded());
}

Lowering::Value Lowering::advance(Value base, Value index, const Type* element, Place place) {
  if (!element->sizeVariable) return builder_.element(base, index, element->size(), place);
  const Value size = builder_.cast(builder_.variable(variableOf(*element->sizeVariable), place), ir::Type::unbounded());
  return builder_.binary(Op::Add, base, synthetic(Op::Multiply, index, size), place);
}

Lowering::Value Lowering::load(const Location& location) {
  if (location.variable) return location.variable;
  if (location.bitField) return loadBitField(location);
  return builder_.load(location.address, location.type->lowered(), location.place,
                       location.type->qualifiers.isVolatile);
}

void Lowering::store(const Location& location, Value value, Place place) {
  if (location.bitField)
    storeBitField(location, value, place);
  else
    code_.emit(ir::Assign{load(location), value}, place);
}

/// The low bits of `value` as the bit-field would hold them, in its declared type.
Lowering::Value Lowering::truncatedTo(const Member& bitField, Value value) {
  const ir::Type type = bitField.type->lowered();
  const unsigned width = bitField.width.value_or(0);
  if (width == value->type.bits) return builder_.cast(value, type);
  const Value low = builder_.cast(synthetic(Op::And, value, builder_.constant(lowOnes(width), value->type)), type);
  if (!type.isSigned()) return low;
  const Value sign = builder_.constant(Integer::powerOfTwo(width - 1), type);
  return synthetic(Op::Subtract, synthetic(Op::Xor, low, sign), sign);
}

Lowering::Value Lowering::loadBitField(const Location& location) {
  const Member& field = *location.bitField;
  const ir::Type unit = ir::Type::integer(field.unitSize * 8, false);
  const ir::Type whole = ir::Type::integer(static_cast<unsigned>(field.type->size() * 8), false);
  Value bits = nullptr;
  for (const Piece& piece : piecesOf(field)) {
    Value part = builder_.add({.op = Op::Load,
                               .type = unit,
                               .isVolatile = location.type->qualifiers.isVolatile,
                               .place = location.place,
                               .left = builder_.member(location.address, piece.offset),
                               .value = piece.mask()});
    if (piece.firstBit != 0) part = synthetic(Op::ShiftRight, part, builder_.constant(piece.firstBit, unit));
    part = builder_.cast(part, whole);
    bits = bits ? code_.shallow(
                      synthetic(Op::Or, bits, synthetic(Op::ShiftLeft, part, builder_.constant(piece.position, whole))))
                : part;
  }
  return truncatedTo(field, bits);
}

void Lowering::storeBitField(const Location& location, Value value, Place place) {
  const Member& field = *location.bitField;
  const ir::Type unit = ir::Type::integer(field.unitSize * 8, false);
  const std::vector<Piece> pieces = piecesOf(field);
  Value base = location.address;
  if (pieces.size() > 1) {
    value = code_.spill(value);
    base = code_.spill(base);
  }
  for (const Piece& piece : pieces) {
    const Value address = builder_.member(base, piece.offset);
    const Integer mask = piece.mask();
    Value part =
        piece.position == 0 ? value : synthetic(Op::ShiftRight, value, builder_.constant(piece.position, value->type));
    part = builder_.cast(part, unit);
    if (piece.firstBit != 0) part = synthetic(Op::ShiftLeft, part, builder_.constant(piece.firstBit, unit));
    if (mask != unit.max()) {
      const Value old =
          builder_.add({.op = Op::Load, .type = unit, .isSynthetic = true, .place = location.place, .left = address});
      part = synthetic(Op::Or, synthetic(Op::And, old, builder_.constant(unit.max() - mask, unit)),
                       synthetic(Op::And, part, builder_.constant(mask, unit)));
    }
    const Value target =
        builder_.add({.op = Op::Load, .type = unit, .place = location.place, .left = address, .value = mask});
    code_.emit(ir::Assign{target, part}, place);
  }
}

void Lowering::declare(Entity& entity, const Initializer* contents, Place place) {
  if (entity.type->kind == Type::Unsupported)
    program_.sources.fail(place, "complex and vector types are not supported");
  const ir::VariableId id = variableOf(entity);
  if (Entity* size = entity.type->sizeVariable) {
    const ir::VariableId sizeId = variableOf(*size);
    program_.variables[sizeId].name = "sizeof " + entity.name->text;
    code_.emit(ir::Allocate{id, builder_.variable(sizeId, place), true}, place);
    return;
  }
  if (!contents || (entity.escapes && block_->parent)) code_.emit(ir::Declare{id}, place);
  if (!contents) return;
  if (!entity.type->isScalar())
    initializeAggregate(builder_.addressOf(id, place), entity.type, *contents, place);
  else if (contents->items.empty())
    code_.assign(id, builder_.zero(entity.type->lowered()), place);
  else
    assignTo(locateEntity(entity, place), contents->items[0].value, place);
}

void Lowering::initializeAggregate(Value base, const Type* type, const Initializer& contents, Place place) {
  const std::vector<Initializer::Item>& items = contents.items;
  if (items.size() > largestUnrolledInitializer &&
      std::all_of(items.begin(), items.end(),
                  [](const Initializer::Item& item) { return item.value->kind == Kind::Constant; })) {
    code_.emit(ir::Copy{base, builder_.addressOf(statics_.constantObject(type, contents, place), place), type->size()},
               place);
    return;
  }
  const auto sizeOf = [](const Initializer::Item& item) {
    return std::min(item.type->size(), item.value->type->size());
  };
  std::uint64_t covered = 0;
  for (const Initializer::Item& item : items)
    if (item.offset == covered && !item.bitField) covered += sizeOf(item);
  if (covered < type->size()) code_.emit(ir::Clear{base, type->size()}, place);
  // The elements of a range share one expression, which is evaluated once.
  std::unordered_map<const Expr*, std::size_t> uses;
  for (const Initializer::Item& item : items) ++uses[item.value];
  std::unordered_map<const Expr*, Value> evaluated;
  const auto sourceOf = [&](const Initializer::Item& item) {
    Value& source = evaluated[item.value];
    if (source) return source;
    source = item.type->isScalar() ? value(item.value) : aggregateValue(item.value);
    if (uses[item.value] > 1 && source->op != Op::Constant && source->op != Op::AddressOf) source = code_.spill(source);
    return source;
  };
  for (const Initializer::Item& item : items) {
    const Value part = partAt(base, type, item);
    if (item.type->isScalar())
      store({item.type, place, nullptr, part, item.bitField}, sourceOf(item), place);
    else
      code_.emit(ir::Copy{part, sourceOf(item), sizeOf(item)}, place);
  }
}

/// The address of an initialiser's item, spelt with subscripts and member names as far as they can be recovered.
Lowering::Value Lowering::partAt(Value base, const Type* type, const Initializer::Item& item) {
  std::uint64_t rest = item.offset;
  while (type != item.type && type->isAggregate() && base->depth < ir::maxExpressionDepth / 2) {
    if (type->isArray()) {
      type = type->target;
      if (type->size() == 0) break;
      base = builder_.element(base, builder_.constant(rest / type->size()), type->size(), base->place);
      rest %= type->size();
      continue;
    }
    const std::vector<Member>& members = type->tag->members;
    const auto found = std::find_if(members.begin(), members.end(), [&](const Member& member) {
      if (member.width) return &member == item.bitField && member.offset == rest;
      return member.offset <= rest &&
             rest + (item.bitField ? 1 : item.type->size()) <= member.offset + member.type->size();
    });
    if (found == members.end()) break;
    base = builder_.member(base, found->offset, found->name ? std::string_view(found->name->text) : "", base->place);
    rest -= found->offset;
    type = found->type;
  }
  return builder_.member(base, rest);
}

} // namespace kildall::frontend::c
