#pragma once

#include "kildall/ir/builder.hpp"
#include "kildall/support/json.hpp"

namespace kildall::frontend::json {

/// The names that a JSON program declares.
struct Scope {
  std::unordered_map<std::string, ir::VariableId> globals;
  std::unordered_map<std::string, ir::VariableId> locals;
  std::unordered_map<std::string, ir::FunctionId> functions;
  std::unordered_map<ir::VariableId, ir::Type> elementTypes; ///< of the arrays
};

ir::Type readType(const Json& name, const ir::Program& program);
/// The place that the members "file", "line" and "column" of `object` give, with `outer` for what they leave out.
Place readPlace(const Json& object, Place outer, Sources& sources);
/// A literal, in `type`.
const ir::Expression* readLiteral(const Json& literal, ir::Type type, Place place, ir::ProgramBuilder& builder);

/// Reads the expressions of one function.
class ExpressionReader {
public:
  using Value = const ir::Expression*;

  ExpressionReader(ir::ProgramBuilder& builder, ir::FunctionBuilder& code, const Scope& scope)
      : builder_(builder), program_(builder.program()), code_(code), scope_(scope) {}

  ir::VariableId variable(const Json& name) const;
  ir::VariableId scalar(const Json& name) const;
  /// A literal takes the type `hint`.
  Value value(const Json& expression, Place place, std::optional<ir::Type> hint = {});
  Value valueOfType(const Json& expression, Place place, ir::Type type);
  /// A value that is tested.
  Value condition(const Json& expression, Place place);
  void branch(const Json& expression, ir::PointId ifTrue, ir::PointId ifFalse, Place place);
  bool needsBranches(const Json& expression);

private:
  struct Form;

  Form formOf(const Json& expression, Place place);
  Value operation(const Form& form, std::optional<ir::Type> hint);
  Value arithmetic(const Form& form, ir::Op op, std::optional<ir::Type> hint);
  Value address(const Json& object, Place place, bool isAccessed, ir::Type& type);
  Value truthValue(const Json& expression, Place place, ir::Type type);

  ir::ProgramBuilder& builder_;
  ir::Program& program_;
  ir::FunctionBuilder& code_;
  const Scope& scope_;
  unsigned depth_ = 0;
};

/// Fails unless the program's memory can hold values of the type.
void requireStorable(const Json& where, ir::Type type, const ir::Program& program);

} // namespace kildall::frontend::json
