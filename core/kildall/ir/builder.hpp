#pragma once

#include "kildall/ir/program.hpp"

#include <functional>
#include <limits>
#include <string_view>
#include <unordered_map>

namespace kildall::ir {

/// Adds variables, functions and expressions to a program. Call `finish` on the program afterwards.
class ProgramBuilder {
public:
  /// With `folds`, an operator on constants becomes its result, unless it fails a check.
  explicit ProgramBuilder(Program& program, bool folds = true) : program_(program), folds_(folds) {}

  Program& program() const { return program_; }
  /// Also lists it among the locals of its owner, and sets a scalar's size.
  VariableId addVariable(Variable variable);
  FunctionId addFunction(std::string name, Place place = {});

  const Expression* constant(Integer value, Type type = {}, Place place = {});
  const Expression* real(double value, Type type, Place place = {});
  const Expression* zero(Type type) { return type.isFloat() ? real(0, type) : constant(0, type); }
  const Expression* variable(VariableId id, Place place = {}, bool isVolatile = false);
  const Expression* addressOf(VariableId id, Place place = {});
  const Expression* function(FunctionId id, Place place = {});
  const Expression* load(const Expression* address, Type type, Place place = {}, bool isVolatile = false);
  /// A cast that the user did not write is synthetic, and is not printed.
  const Expression* cast(const Expression* operand, Type type, bool isExplicit = false);
  const Expression* unary(Op op, const Expression* operand, Place place = {});
  /// The result has the type of `left`.
  const Expression* binary(Op op, const Expression* left, const Expression* right, Place place = {});
  /// A unary or binary operator whose result has the given type.
  const Expression* compute(Op op, Type type, const Expression* left, const Expression* right, Place place = {},
                            bool isSynthetic = false);
  /// 1 if `operand` is zero, else 0.
  const Expression* logicalNot(const Expression* operand, Type type, Place place = {});
  const Expression* subscript(const Expression* index, const Integer& length, Place place);
  /// The address `index` (unbounded) elements of `elementSize` bytes after `base`.
  const Expression* element(const Expression* base, const Expression* index, std::uint64_t elementSize, Place place);
  /// The address `offset` bytes after `base`, where the member called `name` lies; the name may be empty.
  const Expression* member(const Expression* base, std::uint64_t offset, std::string_view name = {}, Place place = {});
  const Expression* apply(const std::string& symbol, const std::vector<const Expression*>& arguments, Place place);
  /// Stores a node as it is, but for its depth.
  const Expression* add(Expression node);

private:
  Program& program_;
  bool folds_;
  std::unordered_map<std::string, std::uint32_t> symbolNumbers_;
  std::unordered_map<std::string, std::uint32_t> memberNumbers_;
};

/// Writes the body of one function from top to bottom. A jump merges two points, so that it costs no edge.
class FunctionBuilder {
public:
  /// As a target of `branch`: the runs that would go there stop.
  static constexpr PointId nowhere = std::numeric_limits<PointId>::max();

  FunctionBuilder(ProgramBuilder& builder, FunctionId id);

  FunctionId id() const { return id_; }
  Function& function() const { return function_; }
  VariableId addLocal(Variable variable);
  /// `name` says what it holds, as in "f()". Without one it is numbered.
  VariableId addTemporary(Type type, Place place, std::string name = {});

  PointId newPoint();
  PointId here() const { return here_; }
  /// Adds an edge from here to a new point, and goes there.
  void emit(Operation operation, Place place);
  void addEdge(PointId to, Operation operation, Place place);
  void assign(VariableId target, const Expression* value, Place place);
  /// Control goes on at `target`. What is emitted next is unreachable.
  void jump(PointId target);
  /// Control falls through to `point`, which has no edges out yet, and writing goes on there.
  void enter(PointId point);
  /// Ends the current point with the two edges of a test.
  void branch(const Expression* condition, PointId ifTrue, PointId ifFalse, Place place);
  /// No edge leaves the current point, or none but those added so far.
  void stop() { here_ = newPoint(); }

  /// Writing goes on at `point`, beside the edges that leave it already.
  void resume(PointId point) { here_ = point; }

  /// Writes a test that goes to its first point if it holds, and otherwise to its second.
  using Test = std::function<void(PointId ifTrue, PointId ifFalse)>;
  /// Sets `target` to 1 if the test holds, else to 0.
  void assignTruth(VariableId target, Place place, const Test& test);
  const Expression* truthValue(Type type, Place place, const Test& test);
  /// Asserts that the test holds; `type` is that of truth values.
  void assertion(Type type, Place place, const Test& test);

  /// A temporary that holds the value which `expression` has here.
  const Expression* spill(const Expression* expression, std::string name = {});
  /// `expression`, spilled if a few more operators would take it past `maxExpressionDepth`.
  const Expression* shallow(const Expression* expression);

  Statement beginStatement(Place place) const;
  /// Lists the statement, unless it made no edge.
  void endStatement(Statement statement, PointId after);
  void endStatement(const Statement& statement) { endStatement(statement, here_); }

  /// Falls through to the exit and numbers the points in the order of their edges. No edge enters the entry.
  void close();

private:
  PointId representative(PointId point);
  void bothOutcomes(const Test& test, const std::function<Operation(int outcome)>& operation, Place place);

  ProgramBuilder& builder_;
  FunctionId id_;
  Function& function_;
  PointId here_;
  std::vector<PointId> mergedInto_;
  unsigned temporaries_ = 0;
};

/// Sets what follows from the rest: adjacency lists, `isAddressTaken` and site numbers.
void finish(Program& program);

} // namespace kildall::ir
