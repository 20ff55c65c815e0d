#pragma once

#include "kildall/frontend/c/ast.hpp"
#include "kildall/ir/builder.hpp"

namespace kildall::frontend::c {

/// Gives functions and static objects their place in the IR on first use, and lowers static initialisers.
class Statics {
public:
  Statics(ir::ProgramBuilder& builder, Tree& tree, const Options& options)
      : builder_(builder), program_(builder.program()), tree_(tree), options_(options) {}

  std::uint32_t idOf(Global& global);
  /// As a value, through which a call means the same as a direct one.
  const ir::Expression* functionAddress(Global& function, Place place);
  /// Refuses a function through which control goes where the graph has no edge.
  void refuseHiddenControlFlow(const Global& function, Place place) const;
  void assume(Place place, std::string claim) { tree_.assumptions.push_back({place, std::move(claim)}); }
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
  Tree& tree_;
  const Options& options_;
  std::deque<Global*> pending_;
  std::unordered_map<const Global*, ir::FunctionId> standIns_;
  unsigned depth_ = 0;
};

} // namespace kildall::frontend::c
