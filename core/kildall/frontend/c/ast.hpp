#pragma once

#include "kildall/frontend/c/types.hpp"

#include <unordered_map>

// The typed syntax tree of a whole C program. Names are resolved and conversions are explicit.
namespace kildall::frontend::c {

struct Expr;
struct Stmt;
struct Definition;

/// An initialiser with its braces and designators resolved. What no item covers is zero.
struct Initializer {
  struct Item {
    std::uint64_t offset;
    const Type* type;
    const Member* bitField;
    const Expr* value; ///< in a static object, null sets the part back to zero
  };
  std::vector<Item> items;  ///< later ones win
  std::uint64_t extent = 0; ///< the end of the last byte set, which a flexible member puts past the type's size
};

/// A function or an object of static storage. All its declarations share it, in whatever file.
struct Global {
  /// Of a definition. The linker takes the strongest.
  enum class Strength : std::uint8_t { Inline, Weak, Tentative, Strong };

  std::string name;
  Place place;
  const Type* type = nullptr;
  bool isExported = false;
  bool isDefined = false;
  Strength strength = Strength::Inline;
  std::uint32_t unit = 0;  ///< the main file of the translation unit that defines it
  bool isOptional = false; ///< a header's static or inline definition, which counts only if it is used
  bool isUsed = false;
  bool isWeak = false;
  bool neverReturns = false;
  bool startsUnknown = false; ///< start-up code does not initialise it
  std::uint32_t lastLine = 0; ///< of a static local in an inner block
  bool isLibrary = false;     ///< its definition is a built-in one
  const Initializer* initializer = nullptr;
  std::optional<std::string> literal; ///< the bytes of a string literal
  const Definition* definition = nullptr;
  std::optional<std::uint32_t> lowered; ///< its variable or function in the IR

  /// Whether its address may be null.
  bool mayBeAbsent() const { return isWeak && !isDefined; }
};

/// What an ordinary identifier names.
struct Entity {
  enum class Kind : std::uint8_t { Object, Typedef, Enumerator };
  Kind kind = Kind::Object;
  Name* name = nullptr; ///< null for an object that the front end made
  Place place;
  const Type* type = nullptr;
  Global* global = nullptr; ///< null for automatic storage
  std::size_t scope = 0;
  const Expr* constant = nullptr; ///< of an enumerator, or of a const scalar with a constant initialiser
  bool escapes = false;           ///< the program takes its address
  bool isUsed = false;            ///< an expression has named it so far
  std::uint64_t alignment = 0;    ///< of an object, if its declaration asks for one
  std::uint32_t lastLine = 0;
  std::optional<ir::VariableId> lowered;
};

struct Expr {
  enum class Kind : std::uint8_t {
    Constant,
    Object, ///< `entity`, which may be a function or a string literal
    CompoundLiteral,
    Dereference,
    Index, ///< `left` is an array or a pointer
    Member,
    AddressOf, ///< written, or the decay of an array or function
    Cast,
    Unary,
    Not,
    Binary,
    Advance,  ///< the pointer `left` plus or minus the integer `right`
    Distance, ///< between two pointers, in elements
    And,
    Or,
    Conditional, ///< `left ? right : third`
    Comma,
    Assign,
    Update, ///< assigns `right`, whose leftmost operand is an `Old`, to `left`
    Old,    ///< what the target of the enclosing `Update` held
    Call,
    Statements, ///< GNU's `({ body; left; })`
    VariadicStart,
    VariadicNext,
    Overflows, ///< `*third = left op right`, wrapped; whether that differs from the exact result
  };

  Kind kind = Kind::Constant;
  ir::Op op = ir::Op::Constant;
  bool isLvalue = false;
  /// `value` or `real` holds its value. It stays an operator if working that out failed a check.
  bool isConstant = false;
  bool isExplicit = false;        ///< of a Cast
  bool yieldsOld = false;         ///< of an Update
  std::uint8_t bitFieldWidth = 0; ///< not 0 if its value comes from a bit-field, which matters to promotion
  Place place;
  const Type* type = nullptr;
  const Expr* left = nullptr;
  const Expr* right = nullptr;
  const Expr* third = nullptr;
  Entity* entity = nullptr;
  const Member* member = nullptr;
  const Stmt* body = nullptr;
  const Initializer* initializer = nullptr;
  std::vector<const Expr*> arguments;
  Integer value;
  double real = 0;

  bool isTrue() const { return type->isFloat() ? real != 0 : !value.isZero(); }
};

/// The extent in which some automatic objects live.
struct Block {
  Block* parent = nullptr;
  unsigned depth = 0;
  std::vector<Entity*> locals;
  std::vector<Global*> statics;
  bool holdsLabel = false; ///< at any depth, so that control may pass over its declarations
};

/// Where a `goto` or a `switch` leads.
struct Label {
  const Name* name = nullptr;
  Place place;
  const Block* block = nullptr; ///< null until it is defined
  const Expr* low = nullptr;    ///< of a case; null for `default`
  const Expr* high = nullptr;
  std::optional<ir::PointId> lowered;
};

struct Stmt {
  enum class Kind : std::uint8_t {
    Sequence, ///< `children`, within `block` if there is one
    Expression,
    Declaration, ///< of the automatic `entity`
    If,
    While, ///< also `for`, with its `step`; no `expression` means for ever
    Do,
    Switch,
    Label,
    Goto,
    ComputedGoto,
    Break,
    Continue,
    Return,
  };

  Kind kind = Kind::Sequence;
  Place place;
  const Expr* expression = nullptr;
  const Stmt* body = nullptr;
  const Stmt* otherwise = nullptr;
  const Stmt* step = nullptr;
  std::vector<const Stmt*> children;
  const Block* block = nullptr;
  Entity* entity = nullptr;
  const Initializer* initializer = nullptr;
  bool namesItself = false; ///< that initialiser does
  Label* label = nullptr;
  std::vector<Label*> cases;
};

struct Definition {
  std::vector<Entity*> parameters;
  const Stmt* body = nullptr;
  std::vector<Label*> addressedLabels; ///< `&&label` is one more than its position here
};

/// Inline assembly, as a call that still lacks the addresses of what its text names.
struct Assembly {
  Expr* call;
  std::vector<const Name*> words;
};

struct Tree {
  explicit Tree(DataModel model) : types(model) {}

  Names names;
  Types types;
  std::deque<Global> globals;
  std::unordered_map<const Name*, Global*> exported;
  std::vector<Assumption> assumptions;
  std::vector<Assembly> assemblies;

  std::deque<Expr> expressions;
  std::deque<Stmt> statements;
  std::deque<Entity> entities;
  std::deque<Initializer> initializers;
  std::deque<Block> blocks;
  std::deque<Label> labels;
  std::deque<Definition> definitions;
};

} // namespace kildall::frontend::c
