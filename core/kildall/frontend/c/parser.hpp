#pragma once

#include "kildall/frontend/c/preprocessor.hpp"
#include "kildall/frontend/c/typing.hpp"
#include "kildall/frontend/limits.hpp"

#include <span>

namespace kildall::frontend::c {

/// Parses one translation unit into the tree, where its external names meet those of the other units.
/// Each part of the grammar has its own source file, parse_*.cpp.
class Parser {
public:
  Parser(Tree& tree, const Sources& sources, Preprocessed input, std::uint32_t mainFile);
  void translationUnit();

private:
  struct Attributes {
    bool isPacked = false;
    bool isWeak = false;
    bool isGnuInline = false;
    bool isTransparent = false;
    bool neverReturns = false;
    bool startsUnknown = false;
    std::uint64_t alignment = 0;
    std::uint64_t modeSize = 0;
    std::uint64_t vectorSize = 0;
  };
  struct Specifiers {
    const Type* type = nullptr; ///< null for `__auto_type`
    Qualifiers qualifiers;      ///< of `__auto_type`
    TokenKind storage = Tok::End;
    bool isInline = false;
    bool isAtomic = false;
    std::uint64_t alignAs = 0; ///< from `_Alignas`; also counted among the attributes
    Attributes attributes;
  };
  /// One `*`, `[...]` or `(...)` of a declarator.
  struct Derivation {
    Type::Kind kind = Type::Pointer;
    Place place;
    Qualifiers qualifiers;
    std::uint64_t alignment = 0; ///< of a pointer, if an attribute follows its `*`
    const Expr* length = nullptr;
    bool hasPrototype = false;
    bool isVariadic = false;
    std::vector<Entity*> parameters;
    std::vector<const Expr*> sizes; ///< what `pendingSizes_` gained from the parameters
  };
  struct Declarator {
    Name* name = nullptr;
    Place place;
    const Type* type = nullptr;
    Attributes attributes;
    const Name* label = nullptr;         ///< from `asm("...")`: its symbol, or its register
    std::vector<Derivation> derivations; ///< from the name outwards
  };
  enum class Naming : std::uint8_t { Required, Optional, None };
  struct Scope {
    std::vector<std::pair<Name*, Entity*>> hiddenEntities;
    std::vector<std::pair<Name*, Tag*>> hiddenTags;
    std::vector<std::pair<const Name*, Label*>> hiddenLabels;
  };
  struct FunctionState {
    Definition* definition = nullptr;
    Global* global = nullptr;
    bool isGnuInline = false; ///< so its symbol is that of another definition
    const Type* type = nullptr;
    Block* block = nullptr;
    Stmt* innermostSwitch = nullptr;
    const Block* switchBlock = nullptr; ///< the one around that switch
    unsigned loops = 0;
    std::unordered_map<const Name*, Label*> labels;
  };
  class InitializerReader;

  // parser.cpp: tokens and scopes
  const Token& peek(std::size_t ahead = 0) const {
    return input_.tokens[std::min(position_ + ahead, input_.tokens.size() - 1)];
  }
  const Token& previous() const { return input_.tokens[position_ - 1]; }
  const Token& next() { return at(Tok::End) ? peek() : input_.tokens[position_++]; }
  bool at(TokenKind kind) const { return input_.tokens[position_].kind == kind; }
  bool accept(TokenKind kind) {
    if (!at(kind)) return false;
    ++position_;
    return true;
  }
  const Token& expect(TokenKind kind);
  [[noreturn]] void expected(const std::string& what) const;
  [[noreturn]] void fail(Place place, const std::string& message) const { sources_.fail(place, message); }
  void assume(Place place, std::string claim) {
    tree_.assumptions.push_back({place, std::move(claim), function_.global});
  }
  NestingGuard nest() { return {depth_, sources_, peek().place}; }
  void skipParentheses();
  void openScope() { scopes_.emplace_back(); }
  void closeScope();
  Entity& bind(Name* name, Entity entity);
  Entity& hiddenObject(const Type* type, Place place);

  // parse_specifiers.cpp
  static bool startsTypeName(const Token& token);
  bool startsDeclaration() const;
  Specifiers specifiers();
  bool otherSpecifier(Specifiers& result, Qualifiers& qualifiers);
  const Type* namedType();
  const Type* basicType(const std::vector<TokenKind>& words, Place place);
  const Type* taggedType();
  Tag& findTag(TokenKind keyword, const Token* name);
  void recordBody(Tag& tag, Attributes& tagAttributes);
  void memberDeclaration(Tag& tag);
  void enumBody(Tag& tag, Attributes& tagAttributes);

  // parse_attributes.cpp
  void attributes(Attributes& result);
  bool startsBracketedAttributes() const { return at("["_t) && peek(1).kind == "["_t; }
  void bracketedAttributes(Attributes& result);
  void attribute(Attributes& result);
  void section(Attributes& result);
  std::uint64_t alignment(const Expr* value);
  std::string quotedText();

  // parse_declarators.cpp
  const Type* typeName();
  Declarator declarator(const Specifiers& base, Naming naming);
  void derivations(Declarator& result, Naming naming);
  bool startsNestedDeclarator(Naming naming);
  Qualifiers pointerQualifiers(Attributes& found);
  Derivation arraySuffix();
  Derivation functionSuffix();
  Entity& parameter(const Specifiers& base, Naming naming);
  const Type* derive(const Type* type, const Derivation& derivation);
  const Type* arrayType(const Type* element, const Expr* length, Place place);
  const Type* variableArrayType(const Type* element, const Expr* length, Place place);
  const Expr* afterPendingSizes(std::size_t first, const Expr* value);

  // parse_declarations.cpp
  void declaration(std::vector<const Stmt*>& out);
  void staticAssertion();
  void initDeclarator(const Specifiers& base, Declarator& declared, std::vector<const Stmt*>& out);
  void automaticObject(Declarator& declared, std::vector<const Stmt*>& out);
  Entity& declareGlobal(const Specifiers& base, const Declarator& declared);
  const Name* symbolOf(const Specifiers& base, const Declarator& declared);
  bool claimDefinition(Global& global, Place place, Global::Strength strength, bool hasContents);
  void staticObject(const Specifiers& base, const Declarator& declared);
  void functionDefinition(const Specifiers& base, Declarator& declared);
  void oldStyleParameters(std::vector<Entity*>& parameters);
  void flushSizes(std::vector<const Stmt*>& out);

  // parse_initializers.cpp
  /// Completes `type` if it is an array of unknown length.
  const Initializer* initializer(const Type*& type, bool isStatic);

  // parse_statements.cpp
  Stmt* newStatement(Stmt::Kind kind, Place place, const Expr* expression = nullptr);
  const Stmt* statement();
  const Stmt* unlabelledStatement();
  const Stmt* bareStatement(Place place);
  Stmt* openBlock();
  void closeBlock();
  void blockItems(Stmt& block);
  const Stmt* labelDefinition();
  Label& namedLabel();
  const Expr* parenthesizedCondition();
  const Stmt* ifChain();
  const Stmt* loopBody();
  const Stmt* forLoop();
  const Stmt* switchStatement();
  const Stmt* jump();

  // parse_assembly.cpp
  const Stmt* assembly();

  // parse_expressions.cpp
  const Expr* expression();
  const Expr* assignment();
  const Expr* conditional();
  const Expr* integerConstant();
  const Expr* compoundLiteral(const Type* type, Place place);
  const Expr* binary(int lowest);
  const Expr* unary();
  const Expr* castOrLiteral();
  const Expr* sizeOrAlignment();
  const Expr* postfix(const Expr* operand);
  std::vector<const Expr*> arguments();
  const Expr* primary();
  const Expr* number();
  const Expr* stringLiteral();
  const Expr* stringObject(std::string bytes, const Type* unit, std::string spelling, Place place);
  const Expr* identifier();
  const Expr* genericSelection();
  const Expr* statementExpression();

  // parse_builtins.cpp
  const Expr* undeclaredCall(const Token& name);
  const Expr* builtinWithTypes(std::string_view name, Place place);
  const Expr* builtinWithValues(std::string_view name, const std::vector<const Expr*>& values, Place place);
  const Expr* atomicBuiltin(std::string_view name, const std::vector<const Expr*>& values, Place place);
  const Expr* offsetOf(Place place);
  const Expr* externalFunction(Name* name, Place place);

  Tree& tree_;
  Types& types_;
  const Sources& sources_;
  Typing typing_;
  Preprocessed input_;
  std::uint32_t mainFile_;
  std::size_t position_ = 0;
  unsigned depth_ = 0;
  std::vector<Scope> scopes_;
  std::size_t prototypes_ = 0;                           ///< how many of the innermost scopes are parameter lists
  std::unordered_map<const Name*, Global*> internal_;    ///< this unit's `static` symbols
  std::unordered_map<const Name*, const Name*> symbols_; ///< of the names that have an assembly label
  std::unordered_set<const Global*> weak_;               ///< what this unit declares weak
  FunctionState function_;
  /// Assignments to the size variables of the array types just read, for whoever uses those types to evaluate.
  std::vector<const Expr*> pendingSizes_;
};

/// Gives each piece of assembly the addresses of the defined ones among `symbols` that its text names.
void linkAssembly(std::span<Assembly> assemblies, const std::unordered_map<const Name*, Global*>& symbols, Tree& tree,
                  const Sources& sources);

} // namespace kildall::frontend::c
