#include "helpers/well_formed.hpp"

#include "kildall/ir/arithmetic.hpp"
#include "kildall/ir/printer.hpp"

namespace kildall::testing {
namespace {

using ir::Op;

bool isInteger(ir::Type type) { return type.isUnbounded() || type.isMachineInteger(); }

bool isWellTyped(const ir::Program& program, const ir::Expression& node, std::optional<ir::FunctionId> function) {
  const auto isVisible = [&] {
    return !program.variables[node.id].owner || program.variables[node.id].owner == function;
  };
  switch (node.op) {
  case Op::Constant: return node.type.isFloat() || ir::wrap(node.value, node.type) == node.value;
  case Op::Variable: return isVisible() && program.variables[node.id].type == node.type;
  case Op::AddressOf: return isVisible() && node.type == program.pointerType;
  case Op::Function: return node.id < program.functions.size();
  case Op::Load: return node.left->type == program.pointerType;
  case Op::Cast:
  case Op::Apply: return true;
  case Op::Negate: return node.left->type == node.type;
  case Op::Complement:
  case Op::Length:
  case Op::Subscript: return node.left->type == node.type && isInteger(node.type);
  case Op::ShiftLeft:
  case Op::ShiftRight: return node.left->type == node.type && isInteger(node.type) && isInteger(node.right->type);
  default: break;
  }
  if (node.type.isPointer())
    return node.op == Op::Add && node.left->type == node.type && node.right->type.isUnbounded();
  if (ir::isComparison(node.op) || (node.op == Op::Subtract && node.left->type.isPointer()))
    return node.left->type == node.right->type && isInteger(node.type);
  return node.left->type == node.type && node.right->type == node.type &&
         (node.op < Op::Remainder || isInteger(node.type));
}

} // namespace

std::string malformation(const ir::Program& program) {
  std::string fault;
  const auto check = [&](const ir::Expression& root, std::optional<ir::FunctionId> function) {
    ir::forEachNode(root, [&](const ir::Expression& node) {
      if (fault.empty() && !isWellTyped(program, node, function)) fault = "ill-typed: " + ir::toString(program, node);
    });
  };
  for (const ir::Variable& variable : program.variables) {
    if (variable.initialBytes.size() > variable.size) return "too many bytes in " + variable.name;
    for (const auto& [offset, value] : variable.initialValues) {
      if (offset + value->type.size() > variable.size) return "a value outside " + variable.name;
      check(*value, std::nullopt);
    }
  }
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    for (const ir::Edge& edge : program.functions[id].edges) {
      if (edge.to == ir::Function::entry || edge.from == ir::Function::exit)
        return "an edge enters the entry or leaves the exit";
      const std::string text = ir::toString(program, edge.operation);
      ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) { check(operand, id); });
      if (const auto* assign = std::get_if<ir::Assign>(&edge.operation)) {
        if (assign->target->type != assign->value->type) return "ill-typed: " + text;
        check(*assign->target, id);
      }
    }
  }
  return fault;
}

} // namespace kildall::testing
