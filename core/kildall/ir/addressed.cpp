#include "kildall/ir/addressed.hpp"

namespace kildall::ir {

bool anyAddressedFunction(const Program& program, const std::function<bool(FunctionId)>& test) {
  bool isFound = false;
  const auto search = [&](const Expression& root) {
    forEachNode(root, [&](const Expression& node) { isFound = isFound || (node.op == Op::Function && test(node.id)); });
  };
  for (const Variable& variable : program.variables)
    for (const InitialValue& initial : variable.initialValues) search(*initial.value);
  for (auto function = program.functions.begin(); !isFound && function != program.functions.end(); ++function)
    for (const Edge& edge : function->edges)
      if (const auto* call = std::get_if<Call>(&edge.operation); call && call->callee->op == Op::Function)
        for (const Expression* argument : call->arguments) search(*argument);
      else
        forEachOperand(edge.operation, search);
  return isFound;
}

} // namespace kildall::ir
