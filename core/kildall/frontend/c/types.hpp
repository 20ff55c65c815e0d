#pragma once

#include "kildall/frontend/c/token.hpp"
#include "kildall/frontend/frontend.hpp"

#include <optional>

namespace kildall::frontend::c {

struct Type;
struct Expr;

struct Member {
  const Name* name = nullptr; ///< null for an anonymous struct or union, and for padding bits
  const Type* type = nullptr;
  Place place;
  std::optional<unsigned> width; ///< of a bit-field
  bool isPacked = false;
  std::uint64_t alignment = 0; ///< as asked for, or 0; once it is placed, what it got
  std::uint64_t offset = 0;
  /// A bit-field starts `firstBit` bits after `offset`, and is accessed in pieces of `unitSize` bytes.
  unsigned firstBit = 0;
  unsigned unitSize = 0;
};

/// A struct, union or enum. Every type that names it shares it, and so sees it become complete.
struct Tag {
  TokenKind keyword = "struct"_t;
  const Name* name = nullptr;
  const Type* type = nullptr;
  std::size_t scope = 0;
  bool isDefined = false; ///< its body has started
  bool isComplete = false;
  bool isNamedEarly = false; ///< before its body, so other types may hold copies of an enum's
  bool isTransparent = false;
  std::uint64_t size = 0;
  std::uint64_t alignment = 1;
  std::vector<Member> members;

  bool isUnion() const { return keyword == "union"_t; }
};

struct Qualifiers {
  bool isConst = false;
  bool isVolatile = false;

  Qualifiers operator|(Qualifiers other) const { return {isConst || other.isConst, isVolatile || other.isVolatile}; }
  bool operator==(const Qualifiers&) const = default;
};

struct Type {
  /// Integers are in order of rank, and from `SignedChar` on each signed kind comes just before its unsigned one.
  enum Kind : std::uint8_t {
    Void,
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
    Float,
    Double,
    LongDouble,
    Pointer,
    Array,
    Function,
    Record,
    Unsupported, ///< complex and vector types: headers may mention them, but no expression may have one
  };

  Kind kind = Void;
  Qualifiers qualifiers;
  bool isVariadic = false;
  bool hasPrototype = false;
  bool hasChosenAlignment = false;
  std::uint8_t width =
      0; ///< not 0 for the type that GCC gives a bit-field; it computes in those that are wider than int
  unsigned depth = 0;
  std::uint64_t ownSize = 0;
  std::uint64_t ownAlignment = 0;      ///< 0 for that of its tag
  const Type* target = nullptr;        ///< what is pointed to, the element, or the result
  std::optional<std::uint64_t> length; ///< of an array, if it is a constant
  Entity* sizeVariable = nullptr;      ///< holds the size of a variable-length array
  const Expr* heldLength = nullptr;    ///< of such an array: a constant, or the variable that holds its length
  Tag* tag = nullptr;
  std::vector<const Type*> parameters;
  const Type* unqualified = nullptr;
  mutable const Type* pointer = nullptr; ///< the pointer to it, once made

  bool isVoid() const { return kind == Void; }
  bool isInteger() const { return kind >= Bool && kind <= UnsignedInt128; }
  bool isSigned() const {
    return kind == Char || (kind >= SignedChar && kind <= Int128 && (kind - SignedChar) % 2 == 0);
  }
  bool isFloat() const { return kind >= Float && kind <= LongDouble; }
  bool isArithmetic() const { return kind >= Bool && kind <= LongDouble; }
  bool isPointer() const { return kind == Pointer; }
  bool isScalar() const { return kind >= Bool && kind <= Pointer; }
  bool isArray() const { return kind == Array; }
  bool isFunction() const { return kind == Function; }
  bool isRecord() const { return kind == Record; }
  bool isAggregate() const { return isArray() || isRecord(); }
  bool isComplete() const;
  /// Whether it is a variable-length array, or leads to one.
  bool isVariablyModified() const;

  /// Void and functions have size 1, as in GNU C.
  std::uint64_t size() const { return isRecord() ? tag->size : ownSize; }
  std::uint64_t alignment() const { return ownAlignment == 0 ? tag->alignment : ownAlignment; }
  /// Itself, unless it is an array.
  const Type& innermost() const;
  /// Of a scalar.
  ir::Type lowered() const;
};

/// Owns the types of a program, laid out as by the System V ABIs of x86-64 and i386.
class Types {
public:
  explicit Types(DataModel model);

  const Type* basic(Type::Kind kind) const { return &types_[kind]; }
  const Type* integerOfSize(std::uint64_t bytes, bool isSigned) const;
  const Type* integerOfWidth(unsigned bits, bool isSigned);
  /// The ordinary type that holds a value of `type` in memory.
  const Type* stored(const Type* type) const { return type->width == 0 ? type : basic(type->kind); }
  const Type* sizeType() const { return integerOfSize(pointerSize_, false); }
  const Type* differenceType() const { return integerOfSize(pointerSize_, true); }

  const Type* pointerTo(const Type* target);
  const Type* arrayOf(const Type* element, std::optional<std::uint64_t> length);
  const Type* variableArrayOf(const Type* element, const Expr* heldLength, Entity& sizeVariable);
  const Type* function(const Type* result, std::vector<const Type*> parameters, bool hasPrototype, bool isVariadic);
  const Type* unsupported(std::uint64_t size);
  /// Qualifiers of an array go to its elements.
  const Type* qualified(const Type* type, Qualifiers qualifiers);
  /// An atomic type that is the size of an integer is aligned to its size.
  const Type* atomic(const Type* type);
  const Type* aligned(const Type* type, std::uint64_t alignment);

  Tag& newTag(TokenKind keyword, const Name* name);
  void completeEnum(Tag& tag, const Type* underlying);
  /// Places the members. `cap` is the alignment that `#pragma pack` allows, or 0.
  void completeRecord(Tag& tag, std::uint64_t cap) const;

private:
  Type* add(Type type);

  std::uint64_t pointerSize_;
  std::deque<Type> types_;
  std::deque<Tag> tags_;
};

bool compatible(const Type* a, const Type* b);
/// Of two compatible types, the one that says more.
const Type* composite(const Type* a, const Type* b);
/// In quotes, for messages.
std::string describe(const Type* type);
/// The member called `name`, after the anonymous ones that lead to it; empty if there is none.
std::vector<const Member*> findMember(const Tag& tag, const Name* name);

} // namespace kildall::frontend::c
