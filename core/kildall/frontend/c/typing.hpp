#pragma once

#include "kildall/frontend/c/ast.hpp"

namespace kildall::frontend::c {

/// Makes expressions by the typing rules of C11 6.5, and works out those that are constant. Like GCC, it lets
/// integers and pointers of any type convert to each other.
class Typing {
public:
  Typing(Tree& tree, const Sources& sources) : tree_(tree), types_(tree.types), sources_(sources) {}

  Expr* make(Expr::Kind kind, const Type* type, Place place, const Expr* left = nullptr, const Expr* right = nullptr);
  const Expr* integer(const Integer& value, const Type* type, Place place);
  const Expr* integer(const Integer& value, Place place) { return integer(value, intType(), place); }
  const Expr* real(double value, const Type* type, Place place);
  const Expr* object(Entity& entity, Place place);
  const Expr* sizeOf(const Type* type, Place place);

  /// Its value: arrays and functions decay to pointers.
  const Expr* rvalue(const Expr* operand);
  /// After the integer promotions.
  const Expr* promoted(const Expr* operand);
  /// The value of something that is tested.
  const Expr* condition(const Expr* operand);
  /// As if by assignment.
  const Expr* converted(const Expr* operand, const Type* type);
  const Expr* cast(const Expr* operand, const Type* type, Place place);

  const Expr* addressOf(const Expr* operand, Place place);
  const Expr* dereference(const Expr* operand, Place place);
  const Expr* index(const Expr* base, const Expr* position, Place place);
  const Expr* member(const Expr* record, const Token& name, Place place);
  const Expr* unary(TokenKind sign, const Expr* operand, Place place);
  const Expr* binary(ir::Op op, const Expr* left, const Expr* right, Place place);
  const Expr* logical(Expr::Kind kind, const Expr* left, const Expr* right, Place place);
  const Expr* conditional(const Expr* test, const Expr* ifTrue, const Expr* ifFalse, Place place);
  const Expr* comma(const Expr* left, const Expr* right, Place place);
  const Expr* assign(const Expr* target, const Expr* value, Place place);
  /// `target op= operand`; `Op::Constant` just stores the operand.
  const Expr* update(ir::Op op, const Expr* target, const Expr* operand, bool yieldsOld, Place place);
  Expr* call(const Expr* callee, std::vector<const Expr*> arguments, Place place);

  const Type* promotedType(const Expr* operand) const;
  const Type* intType() const { return types_.basic(Type::Int); }
  const Type* voidType() const { return types_.basic(Type::Void); }

private:
  const Expr* scalarCast(const Expr* operand, const Type* type, bool isExplicit);
  const Type* commonType(const Expr* left, const Expr* right) const;
  const Type* commonPointer(const Expr* left, const Expr* right);
  const Expr* pointerOperation(ir::Op op, const Expr* left, const Expr* right, Place place);
  const Expr* unionOf(const Type* type, const Expr* value, Place place);
  const Expr* argument(const Expr* value, const Type* parameter);
  const Expr* pointerInto(const Expr* operand, const Type* type, Place place);
  void requireAssignable(const Expr* target, Place place) const;

  Tree& tree_;
  Types& types_;
  const Sources& sources_;
};

} // namespace kildall::frontend::c
