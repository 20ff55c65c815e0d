#include "kildall/frontend/c/types.hpp"

#include <algorithm>
#include <bit>

namespace kildall::frontend::c {
namespace {

constexpr auto basicNames =
    std::to_array<std::string_view>({"void", "_Bool", "char", "signed char", "unsigned char", "short", "unsigned short",
                                     "int", "unsigned int", "long", "unsigned long", "long long", "unsigned long long",
                                     "__int128", "unsigned __int128", "float", "double", "long double"});

std::uint64_t roundUp(std::uint64_t value, std::uint64_t step) { return (value + step - 1) / step * step; }

/// A bit-field is accessed through a whole unit of its type if that unit holds nothing but bit-fields, and
/// otherwise byte by byte, so that a write never touches an ordinary member.
void chooseUnits(Tag& tag) {
  std::uint64_t previousEnd = 0;
  std::size_t following = 0;
  for (std::size_t i = 0; i < tag.members.size(); ++i) {
    Member& member = tag.members[i];
    if (!member.width) {
      if (!tag.isUnion()) previousEnd = member.offset + member.type->size();
      continue;
    }
    following = std::max(following, i);
    while (following < tag.members.size() && (tag.members[following].width || tag.isUnion())) ++following;
    const std::uint64_t limit = following < tag.members.size() ? tag.members[following].offset : tag.size;
    const std::uint64_t size = member.type->size();
    const std::uint64_t start = member.offset / size * size;
    const auto firstBit = static_cast<unsigned>((member.offset - start) * 8 + member.firstBit);
    member.unitSize = 1;
    if (start < previousEnd || start + size > limit || firstBit + *member.width > size * 8) continue;
    member.offset = start;
    member.firstBit = firstBit;
    member.unitSize = static_cast<unsigned>(size);
  }
}

/// GCC lays out such a bit-field as an ordinary integer of its width.
bool fillsAnInteger(unsigned width, std::uint64_t start) {
  return width >= 8 && std::has_single_bit(width) && start % width == 0;
}

/// Whether a bit-field that starts at this bit would touch more aligned units than an object of its type does.
bool spansTooManyUnits(const Member& field, std::uint64_t start) {
  const std::uint64_t unit = field.type->alignment() * 8;
  return roundUp(start % unit + field.width.value_or(0), unit) > field.type->size() * 8;
}

bool compatibleFunctions(const Type& a, const Type& b) {
  if (!compatible(a.target->unqualified, b.target->unqualified)) return false;
  if (!a.hasPrototype || !b.hasPrototype) return true;
  return a.isVariadic == b.isVariadic &&
         std::equal(a.parameters.begin(), a.parameters.end(), b.parameters.begin(), b.parameters.end(), compatible);
}

std::string spell(const Type& type, const std::string& inner) {
  const std::string qualifiers =
      std::string(type.qualifiers.isConst ? "const " : "") + (type.qualifiers.isVolatile ? "volatile " : "");
  const std::string enclosed = inner.starts_with('*') ? "(" + inner + ")" : inner;
  if (type.isPointer()) return spell(*type.target, "*" + qualifiers + inner);
  if (type.isArray())
    return spell(*type.target, enclosed + "[" + (type.length ? std::to_string(*type.length) : "") + "]");
  if (type.isFunction()) return spell(*type.target, enclosed + (type.parameters.empty() ? "()" : "(...)"));
  std::string base = "_Complex or vector";
  if (type.tag)
    base = std::string(spellingOf(type.tag->keyword)) + " " + (type.tag->name ? type.tag->name->text : "{...}");
  else if (type.kind < Type::Pointer)
    base = basicNames[type.kind];
  return qualifiers + base + (inner.empty() ? "" : " " + inner);
}

} // namespace

bool Type::isComplete() const {
  if (isArray()) return length || sizeVariable;
  return isRecord() ? tag->isComplete : !isVoid() && !isFunction();
}

bool Type::isVariablyModified() const {
  const Type* type = this;
  while (type && !type->sizeVariable) type = type->target;
  return type != nullptr;
}

const Type& Type::innermost() const {
  const Type* type = this;
  while (type->isArray()) type = type->target;
  return *type;
}

ir::Type Type::lowered() const {
  const unsigned bits = width != 0 ? width : static_cast<unsigned>(ownSize * 8);
  if (isPointer()) return ir::Type::pointer(bits);
  return isFloat() ? ir::Type::floating(bits) : ir::Type::integer(kind == Bool ? 1 : bits, isSigned());
}

Types::Types(DataModel model) : pointerSize_(model == DataModel::Lp64 ? 8 : 4) {
  const std::uint64_t word = pointerSize_;
  const std::array<std::uint64_t, basicNames.size()> sizes = {1,    1,    1, 1, 1,  2,  2, 4, 4,
                                                              word, word, 8, 8, 16, 16, 4, 8, 16};
  for (const std::uint64_t size : sizes)
    add({.kind = static_cast<Type::Kind>(types_.size()),
         .ownSize = size,
         .ownAlignment = word == 4 ? std::min(size, word) : size});
}

Type* Types::add(Type type) {
  Type& added = types_.emplace_back(std::move(type));
  added.pointer = nullptr;
  if (added.qualifiers == Qualifiers{}) added.unqualified = &added;
  if (added.target) added.depth = added.target->depth + 1;
  for (const Type* parameter : added.parameters) added.depth = std::max(added.depth, parameter->depth + 1);
  return &added;
}

const Type* Types::integerOfSize(std::uint64_t bytes, bool isSigned) const {
  unsigned kind = Type::SignedChar;
  while (kind < Type::Int128 && types_[kind].ownSize < bytes) kind += 2;
  return &types_[kind + (isSigned ? 0 : 1)];
}

const Type* Types::integerOfWidth(unsigned bits, bool isSigned) {
  const Type* holder = integerOfSize((bits + 7) / 8, isSigned);
  if (holder->size() * 8 == bits) return holder;
  Type type = *holder;
  type.width = static_cast<std::uint8_t>(bits);
  return add(std::move(type));
}

const Type* Types::pointerTo(const Type* target) {
  if (!target->pointer)
    target->pointer =
        add({.kind = Type::Pointer, .ownSize = pointerSize_, .ownAlignment = pointerSize_, .target = target});
  return target->pointer;
}

const Type* Types::arrayOf(const Type* element, std::optional<std::uint64_t> length) {
  return add({.kind = Type::Array,
              .ownSize = element->size() * length.value_or(0),
              .ownAlignment = element->alignment(),
              .target = element,
              .length = length});
}

const Type* Types::variableArrayOf(const Type* element, const Expr* heldLength, Entity& sizeVariable) {
  return add({.kind = Type::Array,
              .ownAlignment = element->alignment(),
              .target = element,
              .sizeVariable = &sizeVariable,
              .heldLength = heldLength});
}

const Type* Types::function(const Type* result, std::vector<const Type*> parameters, bool hasPrototype,
                            bool isVariadic) {
  return add({.kind = Type::Function,
              .isVariadic = isVariadic,
              .hasPrototype = hasPrototype,
              .ownSize = 1,
              .ownAlignment = 1,
              .target = result,
              .parameters = std::move(parameters)});
}

const Type* Types::unsupported(std::uint64_t size) {
  return add({.kind = Type::Unsupported, .ownSize = size, .ownAlignment = std::clamp<std::uint64_t>(size, 1, 16)});
}

const Type* Types::qualified(const Type* type, Qualifiers qualifiers) {
  const Qualifiers present = type->innermost().qualifiers;
  if ((present | qualifiers) == present || type->isFunction()) return type;
  Type copy = *type;
  if (type->isArray())
    copy.target = qualified(type->target, qualifiers);
  else
    copy.qualifiers = present | qualifiers;
  return add(std::move(copy));
}

const Type* Types::atomic(const Type* type) {
  const std::uint64_t size = type->size();
  return size <= 16 && std::has_single_bit(size) && type->alignment() < size ? aligned(type, size) : type;
}

const Type* Types::aligned(const Type* type, std::uint64_t alignment) {
  Type copy = *type;
  copy.ownAlignment = alignment;
  copy.hasChosenAlignment = true;
  return add(std::move(copy));
}

Tag& Types::newTag(TokenKind keyword, const Name* name) {
  Tag& tag = tags_.emplace_back(Tag{.keyword = keyword, .name = name});
  if (keyword == "enum"_t)
    completeEnum(tag, basic(Type::UnsignedInt));
  else
    tag.type = add({.kind = Type::Record, .tag = &tag});
  return tag;
}

void Types::completeEnum(Tag& tag, const Type* underlying) {
  Type type = *underlying;
  type.tag = &tag;
  tag.type = add(std::move(type));
  if (!tag.isNamedEarly) return;
  for (Type& early : types_) {
    if (early.tag != &tag) continue;
    early.kind = underlying->kind;
    early.ownSize = underlying->ownSize;
    early.ownAlignment = underlying->ownAlignment;
  }
}

void Types::completeRecord(Tag& tag, std::uint64_t cap) const {
  std::uint64_t end = 0; // in bits
  for (Member& member : tag.members) {
    const std::uint64_t natural = member.type->alignment();
    const auto capped = [&](std::uint64_t bytes) { return cap == 0 ? bytes : std::min(bytes, cap); };
    // Under `#pragma pack`, even a packed bit-field gives the record the alignment of its type.
    const bool isPacked = member.isPacked && !(member.width && cap != 0);
    std::uint64_t alignment = capped(std::max(isPacked ? 1 : natural, member.alignment));
    std::uint64_t start = tag.isUnion() ? 0 : end;
    if (member.width == 0U) {
      start = roundUp(start, std::max(natural, member.alignment) * 8);
    } else if (!member.width) {
      start = roundUp(start, alignment * 8);
    } else {
      const bool isWhole = !member.isPacked && fillsAnInteger(*member.width, start);
      if (isWhole)
        alignment =
            std::max(alignment, capped(member.alignment != 0 ? *member.width / 8
                                                             : integerOfSize(*member.width / 8, false)->alignment()));
      if (member.alignment != 0) start = roundUp(start, capped(member.alignment) * 8);
      if (!member.isPacked && cap == 0 && !isWhole && spansTooManyUnits(member, start))
        start = roundUp(start, natural * 8);
    }
    member.offset = start / 8;
    member.firstBit = start % 8;
    member.alignment = alignment;
    // Saturating keeps an absurd size from wrapping round to a plausible one.
    end = std::min(std::max(end, start + (member.width ? *member.width : member.type->size() * 8)),
                   std::uint64_t{1} << 62U);
    if (member.name || !member.width) tag.alignment = std::max(tag.alignment, alignment);
  }
  std::erase_if(tag.members, [](const Member& member) { return member.width && !member.name; });
  tag.size = roundUp(end, tag.alignment * 8) / 8;
  tag.isComplete = true;
  chooseUnits(tag);
}

bool compatible(const Type* a, const Type* b) {
  if (a == b) return true;
  if (a->kind != b->kind || a->width != b->width || a->qualifiers != b->qualifiers) return false;
  if (a->isFunction()) return compatibleFunctions(*a, *b);
  if (a->length && b->length && *a->length != *b->length) return false;
  if (a->target) return compatible(a->target, b->target);
  return a->tag == b->tag || !a->tag || !b->tag;
}

const Type* composite(const Type* a, const Type* b) {
  const auto saysMore = [](const Type* type) { return type->hasPrototype || type->length || type->sizeVariable; };
  if (a->isPointer() && b->isPointer()) return composite(a->target, b->target) == b->target ? b : a;
  return saysMore(b) || !saysMore(a) ? b : a;
}

std::string describe(const Type* type) { return "'" + spell(*type, "") + "'"; }

std::vector<const Member*> findMember(const Tag& tag, const Name* name) {
  for (const Member& member : tag.members) {
    if (member.name == name) return {&member};
    if (member.name) continue;
    std::vector<const Member*> path = findMember(*member.type->tag, name);
    if (path.empty()) continue;
    path.insert(path.begin(), &member);
    return path;
  }
  return {};
}

} // namespace kildall::frontend::c
