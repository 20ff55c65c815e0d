#include "kildall/analysis/strategy/packs.hpp"

#include "kildall/analysis/iteration/hints.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Dims;

namespace {

constexpr std::size_t maxPackSize = 12;
constexpr std::size_t maxFactors = 4;

/// The integer and pointer variables whose values flow into the result; not those that only choose a cell to load.
void collectNumbers(const ir::Expression& expression, Dims& variables) {
  if (expression.op == ir::Op::Variable && !expression.type.isFloat()) domain::insert(variables, expression.id);
  if (expression.op == ir::Op::Load) return;
  for (const ir::Expression* operand : {expression.left, expression.right})
    if (operand) collectNumbers(*operand, variables);
}

/// By variable, those that its value depends on or is compared with.
std::vector<Dims> findNeighbours(const ir::Program& program) {
  std::vector<Dims> neighbours(program.variables.size());
  const auto flows = [&](ir::VariableId target, const ir::Expression& source) {
    if (neighbours[target].size() < maxPackSize) collectNumbers(source, neighbours[target]);
  };
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges)
      if (const auto* assign = std::get_if<ir::Assign>(&edge.operation);
          assign && assign->target->op == ir::Op::Variable) {
        flows(assign->target->id, *assign->value);
      } else if (const auto* assume = std::get_if<ir::Assume>(&edge.operation)) {
        Dims compared;
        collectNumbers(*assume->condition, compared);
        for (const ir::VariableId variable : compared) flows(variable, *assume->condition);
      } else if (const auto* call = std::get_if<ir::Call>(&edge.operation);
                 call && call->callee->op == ir::Op::Function) {
        const ir::Function& callee = program.functions[call->callee->id];
        for (std::size_t i = 0; i < std::min(call->arguments.size(), callee.parameters.size()); ++i)
          flows(callee.parameters[i].variable, *call->arguments[i]);
        if (call->result && callee.result) domain::insert(neighbours[*call->result], *callee.result);
        // The size of an allocation bears on every access through its result.
        for (const ir::Expression* argument : call->arguments)
          if (call->result && !callee.hasBody) flows(*call->result, *argument);
      } else if (const auto* allocate = std::get_if<ir::Allocate>(&edge.operation)) {
        flows(allocate->target, *allocate->size);
      }
  return neighbours;
}

/// The variables in the tests that lead to the point, nearest first: a loop's counter may bound what steps beside it.
void collectGuards(const ir::Function& function, ir::PointId point, Dims& variables) {
  std::vector<ir::PointId> points{point};
  for (std::size_t i = 0; i < points.size() && points.size() < 48 && variables.size() < maxPackSize / 2; ++i)
    for (const ir::EdgeId id : function.incoming[points[i]]) {
      const ir::Edge& edge = function.edges[id];
      if (const auto* assume = std::get_if<ir::Assume>(&edge.operation)) collectNumbers(*assume->condition, variables);
      if (std::find(points.begin(), points.end(), edge.from) == points.end()) points.push_back(edge.from);
    }
}

} // namespace

std::vector<bool> packFor(const ir::Program& program, const std::vector<CheckSite>& open) {
  const std::vector<Dims> neighbours = findNeighbours(program);
  std::vector<bool> pack(program.variables.size());
  for (const CheckSite& check : open) {
    Dims members;
    if (check.expression)
      collectNumbers(check.expression->op == ir::Op::Load ? *check.expression->left : *check.expression, members);
    else
      ir::forEachOperand(check.edge->operation,
                         [&](const ir::Expression& operand) { collectNumbers(operand, members); });
    if (!members.empty() || check.kind == ir::CheckKind::Assert)
      collectGuards(program.functions[check.function], check.edge->from, members);
    for (std::size_t i = 0; i < members.size(); ++i) {
      pack[members[i]] = true;
      for (const ir::VariableId next : neighbours[members[i]])
        if (members.size() < maxPackSize && std::find(members.begin(), members.end(), next) == members.end())
          members.push_back(next);
    }
  }
  return pack;
}

Dims factorsIn(const ir::Program& program, ir::FunctionId entry, const std::vector<bool>& pack) {
  const std::vector<Dims> neighbours = findNeighbours(program);
  Dims factors;
  for (const ir::Edge& edge : program.functions[entry].edges) {
    ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) {
        const domain::Term term = node.op == ir::Op::Multiply ? idealTerm(node) : domain::Term();
        if (term && !domain::Linear::of(term)) term.collectDims(factors);
      });
    });
    const auto* assign = std::get_if<ir::Assign>(&edge.operation);
    const domain::Term sum =
        assign && assign->target->op == ir::Op::Variable ? idealTerm(*assign->value) : domain::Term();
    if (const auto form = sum ? domain::Linear::of(sum) : std::nullopt; form && form->factorOf(assign->target->id) == 1)
      for (const domain::Dim dim : form->dims())
        if (dim != assign->target->id) domain::insert(factors, dim);
  }
  std::erase_if(factors, [&](domain::Dim dim) { return dim < pack.size() && !pack[dim]; });
  for (const domain::Dim factor : Dims(factors))
    for (const domain::Dim next : neighbours[factor])
      if (factors.size() < maxFactors && !program.variables[next].isTemporary) domain::insert(factors, next);
  std::erase_if(factors, [&](domain::Dim dim) {
    const ir::Variable& variable = program.variables[dim];
    return variable.owner != entry || variable.isAddressTaken || variable.type->isPointer();
  });
  return factors.size() <= maxFactors ? factors : Dims();
}

} // namespace kildall::analysis
