#pragma once

#include "kildall/frontend/while/syntax.hpp"
#include "kildall/ir/builder.hpp"

#include <unordered_map>

namespace kildall::frontend::whilelang {

/// What is known of the whole file before any of it is lowered, so that use may come before definition.
struct Declarations {
  struct Signature {
    ir::FunctionId id;
    std::size_t arity;
  };
  std::unordered_map<std::string_view, Signature> functions;
  std::unordered_map<std::string_view, std::uint64_t> fieldOffsets;
};

/// Turns the terms of one function into expressions and edges.
class Lowering {
public:
  Lowering(ir::ProgramBuilder& builder, const Declarations& declarations, ir::FunctionId id)
      : builder_(builder), declarations_(declarations), code_(builder, id) {}

  ir::FunctionBuilder& code() { return code_; }
  /// A variable comes into being where it is first named.
  ir::VariableId variable(std::string_view name, Place place);
  void declareArray(const Token& name, const Term& length, Place place);

  const ir::Expression* value(const Term& term);
  /// A Variable or a Load.
  const ir::Expression* location(const Term& term);
  void assign(const ir::Expression* target, const Term& term, Place place);
  void call(const Term& term, Place place);
  void branch(const Term& term, ir::PointId ifTrue, ir::PointId ifFalse, Place place);
  void assertion(const Term& term, Place place);

private:
  [[noreturn]] void fail(Place place, const std::string& message) const;
  const ir::Expression* address(const Term& term, bool isAccessed);
  const ir::Expression* chain(const Term& term);
  const ir::Expression* viaTemporary(const Term& term);
  std::vector<const ir::Expression*> arguments(const Term& term);
  bool hasOwnEdge(const Term& term) const;
  void emitOwnEdge(std::optional<ir::VariableId> target, const Term& term, Place place);
  bool isArray(const Term& term);

  ir::ProgramBuilder& builder_;
  const Declarations& declarations_;
  ir::FunctionBuilder code_;
  std::unordered_map<std::string_view, ir::VariableId> variables_;
};

} // namespace kildall::frontend::whilelang
