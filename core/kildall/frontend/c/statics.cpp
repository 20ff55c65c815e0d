#include "kildall/frontend/c/statics.hpp"

#include "kildall/frontend/c/known_functions.hpp"
#include "kildall/frontend/limits.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <bit>
#include <map>

namespace kildall::frontend::c {
namespace {

using ir::Expression;
using Kind = Expr::Kind;

/// A constant further than this past the bytes so far is listed by itself, so that a sparse table stays small.
constexpr std::uint64_t largestGap = 1U << 16U;

Integer bitsOf(const Expression& constant) {
  if (!constant.type.isFloat()) return constant.value;
  if (constant.type.bits == 32) return __builtin_bit_cast(std::uint32_t, static_cast<float>(constant.real));
  return __builtin_bit_cast(std::uint64_t, constant.real);
}

} // namespace

struct Statics::Image {
  bool isScalar;
  std::string bytes;
  std::map<std::uint64_t, const Expression*> values;

  void clear(std::uint64_t offset, std::uint64_t size) {
    for (std::uint64_t at = offset; at < std::min<std::uint64_t>(offset + size, bytes.size()); ++at) bytes[at] = 0;
    auto first = values.lower_bound(offset);
    if (first != values.begin() && std::prev(first)->first + std::prev(first)->second->type.size() > offset) --first;
    values.erase(first, values.lower_bound(offset + size));
  }

  char* reach(std::uint64_t offset, std::uint64_t size, const Sources& sources, Place place) {
    if (offset + size > 4 * maxFileSize) sources.fail(place, "this initialiser reaches past 256 MiB", ErrorKind::Limit);
    if (bytes.size() < offset + size) bytes.resize(static_cast<std::size_t>(offset + size));
    return bytes.data() + offset;
  }
};

ir::Variable Statics::describe(std::string name, const Type* type, Place place) const {
  ir::Variable variable{.name = std::move(name), .place = place, .size = type->size()};
  if (type->isScalar()) variable.type = type->lowered();
  const Type& element = type->innermost();
  if (type->isArray()) variable.elementSize = element.size();
  if (element.isRecord() && element.isComplete())
    for (const Member& member : element.tag->members) {
      const std::uint64_t size =
          member.width ? std::max(member.unitSize, (member.firstBit + *member.width + 7) / 8) : member.type->size();
      variable.fields.push_back({member.name ? member.name->text : "", member.offset, size});
    }
  return variable;
}

std::uint32_t Statics::idOf(Global& global) {
  if (global.lowered) return *global.lowered;
  if (global.definition || global.initializer) pending_.push_back(&global);
  if (global.type->isFunction()) {
    const ir::FunctionId id = builder_.addFunction(global.name, global.place);
    program_.functions[id].isExported = global.isExported;
    program_.functions[id].neverReturns = global.neverReturns;
    program_.functions[id].isLibrary = global.isLibrary && global.definition;
    if (!global.definition) declareParameters(global, id);
    return global.lowered.emplace(id);
  }
  if (global.isDefined && !global.type->isComplete() && !global.type->isArray())
    program_.sources.fail(global.place, "'" + global.name + "' has the incomplete type " + c::describe(global.type));
  ir::Variable variable = describe(global.name, global.type, global.place);
  if (!global.type->isComplete()) variable.size = global.isDefined ? global.type->target->size() : 0;
  if (global.initializer) variable.size = std::max(variable.size, global.initializer->extent);
  variable.lastLine = global.lastLine;
  variable.isExported = global.isExported;
  variable.isExternal = !global.isDefined || global.startsUnknown;
  variable.isReadOnly = global.literal || global.type->innermost().qualifiers == Qualifiers{.isConst = true};
  variable.isLiteral = global.literal.has_value();
  variable.initialBytes = global.literal.value_or("");
  return global.lowered.emplace(builder_.addVariable(std::move(variable)));
}

const Expression* Statics::functionAddress(Global& function, Place place) {
  refuseHiddenControlFlow(function, place);
  if (meaningOf(function) == Meaning::None) return builder_.function(idOf(function), place);
  const auto [entry, isNew] = standIns_.try_emplace(&function);
  if (isNew) entry->second = addStandIn(builder_, function, place);
  return builder_.function(entry->second, place);
}

void Statics::refuseHiddenControlFlow(const Global& function, Place place) const {
  const std::string_view what = hiddenControlFlowOf(function);
  if (!what.empty() && !options_.allowsHiddenControlFlow)
    program_.sources.fail(place, std::string(what) + " ('" + function.name + "') are not supported");
}

void Statics::declareParameters(const Global& global, ir::FunctionId id) {
  const auto scalar = [&](const Type* type) {
    return builder_.addVariable({.name = "argument",
                                 .place = global.place,
                                 .type = type->isScalar() ? type->lowered() : program_.pointerType,
                                 .owner = id,
                                 .isTemporary = true});
  };
  ir::Function& function = program_.functions[id];
  const Type* result = global.type->target;
  if (result->isRecord()) function.parameters.push_back({scalar(result)});
  if (result->isScalar()) function.result = scalar(result);
  if (!global.type->hasPrototype) return;
  for (const Type* type : global.type->parameters)
    function.parameters.push_back({scalar(type), type->isPointer() && type->target->innermost().qualifiers.isConst});
}

Global* Statics::nextPending() {
  if (pending_.empty()) return nullptr;
  Global* global = pending_.front();
  pending_.pop_front();
  return global;
}

void Statics::initialize(Global& global) { fill(idOf(global), *global.initializer); }

ir::VariableId Statics::constantObject(const Type* type, const Initializer& contents, Place place) {
  ir::Variable variable = describe("{...}", type, place);
  variable.isReadOnly = variable.isTemporary = true;
  const ir::VariableId id = builder_.addVariable(std::move(variable));
  fill(id, contents);
  return id;
}

void Statics::fill(ir::VariableId id, const Initializer& contents) {
  Image image{program_.variables[id].type.has_value()};
  write(image, contents, 0);
  ir::Variable& variable = program_.variables[id];
  variable.initialBytes = std::move(image.bytes);
  for (const auto& [offset, constant] : image.values) variable.initialValues.push_back({offset, constant});
}

void Statics::write(Image& image, const Initializer& contents, std::uint64_t base) {
  for (const Initializer::Item& item : contents.items) {
    const std::uint64_t offset = base + item.offset;
    if (!item.bitField) image.clear(offset, item.type->size());
    if (!item.value) continue;
    if (item.type->isScalar()) {
      writeScalar(image, item, offset);
      continue;
    }
    const NestingGuard guard(depth_, program_.sources, item.value->place);
    const Global* source = item.value->kind == Kind::Object ? item.value->entity->global : nullptr;
    if (source && source->literal) {
      const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(source->literal->size(), item.type->size()));
      source->literal->copy(image.reach(offset, size, program_.sources, item.value->place), size);
      continue;
    }
    const Initializer* inner =
        source && source->type->qualifiers.isConst ? source->initializer : item.value->initializer;
    if (!inner || inner->extent > item.type->size()) notConstant(item.value);
    write(image, *inner, offset);
  }
}

void Statics::writeScalar(Image& image, const Initializer::Item& item, std::uint64_t offset) {
  const Place place = item.value->place;
  if (const Member* field = item.bitField) {
    const Integer bits = integer(item.value);
    const unsigned end = field->firstBit + field->width.value_or(0);
    char* bytes = image.reach(offset, (end + 7) / 8, program_.sources, place);
    for (unsigned bit = field->firstBit; bit < end; ++bit) {
      const unsigned others = static_cast<unsigned char>(bytes[bit / 8]) & ~(1U << bit % 8);
      bytes[bit / 8] = static_cast<char>(others | ((bits >> (bit - field->firstBit)).lowBits() & 1U) << bit % 8);
    }
    return;
  }
  // Most entries of a table need no node in the IR.
  const Expression direct{.type = item.type->lowered(), .value = item.value->value, .real = item.value->real};
  const Expression* constant = item.value->isConstant ? &direct : value(item.value);
  if (constant->op != ir::Op::Constant || image.isScalar || item.type->kind == Type::LongDouble ||
      offset > image.bytes.size() + largestGap) {
    image.values[offset] = constant == &direct ? value(item.value) : constant;
    return;
  }
  const Integer bits = bitsOf(*constant);
  char* bytes = image.reach(offset, item.type->size(), program_.sources, place);
  for (unsigned i = 0; i < item.type->size(); ++i) bytes[i] = static_cast<char>((bits >> (8 * i)).lowBits());
}

void Statics::notConstant(const Expr* expression) const {
  program_.sources.fail(expression->place, "expected a constant to initialise a static object");
}

Integer Statics::integer(const Expr* expression) {
  const Expression* result = value(expression);
  if (result->op != ir::Op::Constant) notConstant(expression);
  return result->value;
}

/// An address is never null.
bool Statics::holds(const Expr* condition) {
  const Expression* result = value(condition);
  return result->op != ir::Op::Constant || !result->value.isZero() || result->real != 0;
}

/// In bytes, between two addresses in one object.
Integer Statics::distance(const Expr& difference) {
  const std::array<const Expression*, 2> sides = {value(difference.left), value(difference.right)};
  const auto baseOf = [](const Expression* side) { return side->op == ir::Op::Add ? side->left : side; };
  const auto offsetOf = [](const Expression* side) { return side->op == ir::Op::Add ? side->right->value : 0; };
  const Expression* left = baseOf(sides[0]);
  const Expression* right = baseOf(sides[1]);
  if (left->op != ir::Op::AddressOf || right->op != ir::Op::AddressOf || left->id != right->id)
    notConstant(&difference);
  return offsetOf(sides[0]) - offsetOf(sides[1]);
}

/// `base` plus a constant, kept in the form of an address plus one constant, under at most one cast.
const Expression* Statics::displaced(const Expression* base, const Integer& bytes, const Expr* source) {
  if (bytes.isZero()) return base;
  if (base->op == ir::Op::Cast) return builder_.cast(displaced(base->left, bytes, source), base->type);
  if (base->op == ir::Op::Function) notConstant(source);
  if (base->op == ir::Op::Add)
    return builder_.binary(ir::Op::Add, base->left, builder_.constant(base->right->value + bytes), source->place);
  return builder_.binary(ir::Op::Add, base, builder_.constant(bytes), source->place);
}

const Expression* Statics::address(const Expr* object) {
  const NestingGuard guard(depth_, program_.sources, object->place);
  switch (object->kind) {
  case Kind::Object:
  case Kind::CompoundLiteral: {
    if (!object->entity->global) notConstant(object);
    if (object->entity->global->mayBeAbsent())
      program_.sources.fail(object->place, "the address of a weak symbol without a definition is not supported in a "
                                           "static initialiser");
    if (object->type->isFunction()) return functionAddress(*object->entity->global, object->place);
    return builder_.addressOf(idOf(*object->entity->global), object->place);
  }
  case Kind::Dereference: return value(object->left);
  case Kind::Member: return displaced(address(object->left), object->member->offset, object);
  case Kind::Index: {
    const Expression* base = object->left->type->isArray() ? address(object->left) : value(object->left);
    return displaced(base, integer(object->right) * object->type->size(), object);
  }
  default: notConstant(object);
  }
}

const Expression* Statics::value(const Expr* expression) {
  const Expr& node = *expression;
  const NestingGuard guard(depth_, program_.sources, node.place);
  if (!node.type->isScalar()) notConstant(expression);
  const ir::Type type = node.type->lowered();
  if (node.isConstant)
    return type.isFloat() ? builder_.real(node.real, type, node.place)
                          : builder_.constant(node.value, type, node.place);
  switch (node.kind) {
  case Kind::AddressOf: return address(node.left);
  case Kind::Object:
    if (!node.entity->constant) break;
    return value(node.entity->constant);
  case Kind::Index: {
    const Global* text = node.left->entity ? node.left->entity->global : nullptr;
    const Integer index = integer(node.right);
    if (!text || !text->literal || type.bits != 8 || index < 0 || index > text->literal->size()) break;
    return builder_.constant(ir::wrap((*text->literal)[static_cast<std::size_t>(index.toInt64())], type), type);
  }
  case Kind::CompoundLiteral:
    if (node.initializer->items.empty()) return builder_.zero(type);
    return value(node.initializer->items[0].value);
  case Kind::Conditional: return value(holds(node.left) ? node.right : node.third);
  case Kind::Not: return builder_.constant(holds(node.left) ? 0 : 1, type);
  case Kind::And:
  case Kind::Or:
    return builder_.constant(holds(holds(node.left) == (node.kind == Kind::Or) ? node.left : node.right) ? 1 : 0, type);
  case Kind::Distance:
    return builder_.constant(
        ir::wrap(distance(node) / std::max<std::uint64_t>(node.left->type->target->size(), 1), type), type);
  case Kind::Advance: {
    const Expression* base = value(node.left);
    return displaced(base, integer(node.right) * node.type->target->size() * (node.op == ir::Op::Add ? 1 : -1),
                     expression);
  }
  case Kind::Cast:
    return node.type->kind == Type::Bool ? builder_.constant(holds(node.left) ? 1 : 0, type)
                                         : builder_.cast(value(node.left), type);
  case Kind::Unary:
  case Kind::Binary: {
    if (node.left->type->isPointer() && node.right->isConstant && !node.right->isTrue())
      return builder_.constant(ir::compare(node.op, holds(node.left), false) ? 1 : 0, type);
    const Expression* left = value(node.left);
    if (left->op == ir::Op::Cast && type.isMachineInteger() && (node.op == ir::Op::Add || node.op == ir::Op::Subtract))
      return displaced(left, integer(node.right) * (node.op == ir::Op::Add ? 1 : -1), expression);
    const Expression* result =
        builder_.compute(node.op, type, left, node.right ? value(node.right) : nullptr, node.place);
    if (result->op == ir::Op::Constant) return result;
    break;
  }
  default: break;
  }
  notConstant(expression);
}

} // namespace kildall::frontend::c
