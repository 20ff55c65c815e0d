#pragma once

#include "kildall/frontend/c/statics.hpp"
#include "kildall/frontend/limits.hpp"

#include <functional>

namespace kildall::frontend::c {

/// Turns one function into a graph. Side effects become edges, from left to right, and what is left of an expression
/// stays a tree. Each part has its own source file, lower_*.cpp.
class Lowering {
public:
  Lowering(ir::ProgramBuilder& builder, Statics& statics, Global& function);
  void run();

private:
  using Value = const ir::Expression*;
  using PointId = ir::PointId;

  /// A scalar object.
  struct Location {
    const Type* type;
    Place place;
    Value variable = nullptr; ///< if it is a whole variable; otherwise it has an address
    Value address = nullptr;
    const Member* bitField = nullptr;
  };
  /// Where `break` or `continue` leads.
  struct Exit {
    PointId point = 0;
    const Block* block = nullptr;
  };

  // lower_statements.cpp
  void parameters();
  void statement(const Stmt& node);
  void simpleStatement(const Stmt& node);
  void enterBlock(const Block* block);
  void travel(const Block* destination, Place place);
  void release(Entity& local, Place place);
  void goTo(Label& label, Place place);
  void go(Exit exit, Place place);
  Exit exitTo(Label& label);
  void test(const Expr* condition, PointId ifTrue, PointId ifFalse, Place place);
  void ifChain(const Stmt& first);
  void loop(const Stmt& node);
  void switchStatement(const Stmt& node);
  void dispatch(Value selector, Value low, Value high, Label& label, Place place);
  void returnStatement(const Stmt& node);

  // lower_objects.cpp
  ir::VariableId variableOf(Entity& entity);
  Value addressOf(Entity& entity, Place place);
  Value temporaryObject(const Type* type, Place place, std::string name = {});
  Location locate(const Expr* object);
  Location locateEntity(Entity& entity, Place place);
  Value address(const Expr* object, Place access, bool isAccessed);
  Value takenAddress(const Expr* object);
  Value volatileCopy(const Expr* object);
  Value elementAddress(const Expr* node, Place access, bool isAccessed);
  Value aggregateValue(const Expr* node);
  Value offset(const Expr* index);
  Value advance(Value base, Value index, const Type* element, Place place);
  Value load(const Location& location);
  void store(const Location& location, Value value, Place place);
  Value loadBitField(const Location& location);
  void storeBitField(const Location& location, Value value, Place place);
  Value truncatedTo(const Member& bitField, Value value);
  void declare(Entity& entity, const Initializer* contents, Place place);
  void initializeAggregate(Value base, const Type* type, const Initializer& contents, Place place);
  Value partAt(Value base, const Type* type, const Initializer::Item& item);

  // lower_expressions.cpp
  Value value(const Expr* node);
  Value operand(const Expr* node);
  Value applyOperator(const Expr* node, Value left);
  Value unconfined(Value pointer);
  Value convert(Value value, const Type* type, bool isExplicit);
  Value truth(Value value, ir::Type type);
  Value synthetic(ir::Op op, Value left, Value right);
  Value stable(Value value);
  void assignTo(const Location& target, const Expr* source, Place place);
  void computeInto(ir::VariableId target, const Expr* node, Place place);
  Value viaTemporary(const Expr* node);
  Value assignment(const Expr* node, bool isUsed);
  Value statementExpression(const Expr* node, bool isUsed);
  Value nextVariadic(const Expr* node);
  Value overflows(const Expr* node);
  void discard(const Expr* node);
  void evaluate(Value value);
  const Expr* afterCommas(const Expr* node);
  void branch(const Expr* condition, PointId ifTrue, PointId ifFalse, Place place);
  void choose(const Expr* node, const std::function<void(const Expr*)>& arm);

  // lower_calls.cpp
  static Global* calleeOf(const Expr* call);
  /// Returns the address of a struct result.
  Value call(const Expr* node, std::optional<ir::VariableId> result, Place place);
  bool intrinsic(const Global& callee, const Expr* node, std::optional<ir::VariableId> result);
  void assertion(const Expr* condition, Place place);

  NestingGuard nest(Place place) { return {depth_, program_.sources, place, loweringDepth}; }

  /// Implicit conversions and long chains of `->` make trees deeper than their brackets.
  static constexpr unsigned loweringDepth = 4 * maxNesting;

  ir::ProgramBuilder& builder_;
  ir::Program& program_;
  Statics& statics_;
  const Global& global_;
  ir::FunctionBuilder code_;
  Value resultAddress_ = nullptr; ///< where a struct result goes
  Value old_ = nullptr;
  const Block* block_ = nullptr;
  bool isTakingAddress_ = false;         ///< of a part of a temporary, as in `f().array`
  std::vector<ir::VariableId> fleeting_; ///< such temporaries, which end with their statement
  Exit break_;
  Exit continue_;
  unsigned depth_ = 0;
};

} // namespace kildall::frontend::c
