#include "kildall/analysis/iteration/liveness.hpp"

namespace kildall::analysis {

Liveness::Set Liveness::setOf(std::optional<ir::VariableId> variable) const {
  const auto found = variable ? bits_.find(*variable) : bits_.end();
  return found == bits_.end() ? Set() : Set().set(found->second);
}

Liveness::Liveness(const ir::Program& program, const ir::Function& function, const graph::WeakOrder& order)
    : live_(function.pointCount), dying_(function.edges.size()) {
  std::vector<ir::VariableId> locals;
  for (const ir::VariableId local : function.locals)
    if (const ir::Variable& variable = program.variables[local];
        variable.type && !variable.isAddressTaken && locals.size() < Set().size()) {
      bits_[local] = locals.size();
      locals.push_back(local);
    }
  std::vector<Set> used;
  std::vector<Set> defined;
  for (const ir::Edge& edge : function.edges) {
    Set& read = used.emplace_back();
    ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) {
        if (node.op == ir::Op::Variable) read |= setOf(node.id);
      });
    });
    const auto* declare = std::get_if<ir::Declare>(&edge.operation);
    defined.push_back(setOf(declare ? declare->variable : ir::assignedVariable(edge.operation)));
  }
  live_[ir::Function::exit] = setOf(function.result);
  for (bool hasChanged = true; std::exchange(hasChanged, false);)
    for (std::uint32_t position = order.size(); position-- > 0;)
      for (const ir::EdgeId edge : function.outgoing[order[position].point]) {
        Set& before = live_[order[position].point];
        const Set grown = before | used[edge] | (live_[function.edges[edge].to] & ~defined[edge]);
        hasChanged = hasChanged || grown != before;
        before = grown;
      }
  for (const ir::Parameter& parameter : function.parameters) live_[ir::Function::entry] |= setOf(parameter.variable);
  for (ir::EdgeId edge = 0; edge < dying_.size(); ++edge) {
    Set dead = (live_[function.edges[edge].from] | defined[edge]) & ~live_[function.edges[edge].to];
    for (std::size_t bit = 0; dead.any(); ++bit)
      if (dead[bit]) {
        dying_[edge].push_back(locals[bit]);
        dead.reset(bit);
      }
  }
}

} // namespace kildall::analysis
