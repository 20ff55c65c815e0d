#pragma once

#include "kildall/frontend/c/ast.hpp"
#include "kildall/ir/builder.hpp"

namespace kildall::frontend::c {

/// Gives functions and static objects their place in the IR on first use, and lowers static initialisers.
class Statics {
public:
  explicit Statics(ir::ProgramBuilder& builder) : builder_(builder), program_(builder.program()) {}

  std::uint32_t idOf(Global& global);
  /// The next global that has a number but no contents yet.
  Global* nextPending();
  void initialize(Global& global);
  /// A read-only object with these contents, which must all be constants.
  ir::VariableId constantObject(const Type* type, const Initializer& contents, Place place);

  ir::Variable describe(std::string name, const Type* type, Place place) const;

private:
  struct Image;

  void declareParameters(const Global& global, ir::FunctionId id);
  void fill(ir::VariableId id, const Initializer& contents);
  void write(Image& image, const Initializer& contents, std::uint64_t base);
  void writeScalar(Image& image, const Initializer::Item& item, std::uint64_t offset);
  const ir::Expression* value(const Expr* expression);
  const ir::Expression* address(const Expr* object);
  const ir::Expression* displaced(const ir::Expression* base, const Integer& bytes, const Expr* source);
  Integer integer(const Expr* expression);
  bool holds(const Expr* condition);
  Integer distance(const Expr& difference);
  [[noreturn]] void notConstant(const Expr* expression) const;

  ir::ProgramBuilder& builder_;
  ir::Program& program_;
  std::deque<Global*> pending_;
  unsigned depth_ = 0;
};

} // namespace kildall::frontend::c
