#include "kildall/analysis/iteration/hints.hpp"

#include "kildall/analysis/semantics/operators.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Constraint;
using domain::Linear;

namespace {

/// Each threshold can cost a pass over the loop, and each template a query at each widening.
constexpr std::size_t maxConstants = 12;
constexpr std::size_t maxTemplates = 24;
/// Tests outside a loop are looked at only this near to it, so that the work stays linear in the function.
constexpr std::uint32_t neighbourhood = 64;

const ir::Expression* conditionOf(const ir::Edge& edge) {
  if (const auto* assume = std::get_if<ir::Assume>(&edge.operation)) return assume->condition;
  const auto* check = std::get_if<ir::Assert>(&edge.operation);
  return check ? check->condition : nullptr;
}

template <typename T>
void addOnce(std::vector<T>& list, T item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(std::move(item));
}

class Collector {
public:
  explicit Collector(LoopHints& hints) : hints_(hints) {}

  void addCondition(const ir::Expression& condition, std::vector<Split>& splits) {
    const bool isComparison = ir::isComparison(condition.op);
    const Term left = idealTerm(isComparison ? *condition.left : condition);
    const Term right = isComparison ? idealTerm(*condition.right) : Term(0);

    if (!left || !right) return;
    addResidues(left - right, splits);
    const auto form = Linear::of(left - right);
    if (!form || form->addends.empty()) return;
    const int sign = form->addends.front().factor.sign();
    if (form->addends.size() > 1 && hints_.templates.size() < maxTemplates)
      addOnce(hints_.templates, form->times(sign));
    const Term term = form->times(sign).toTerm();
    const ir::Op op = !isComparison ? ir::Op::Equal : sign > 0 ? condition.op : memory::mirrored(condition.op);
    if (op == ir::Op::Less || op == ir::Op::GreaterEqual)
      addOnce(splits, {less(term, 0), lessEqual(0, term)});
    else if (op == ir::Op::LessEqual || op == ir::Op::Greater)
      addOnce(splits, {lessEqual(term, 0), less(0, term)});
    else
      addOnce(splits, {less(term, 0), equal(term, 0), less(0, term)});
  }

  bool hasEnoughConstants() const { return constants_.size() >= maxConstants; }

  void addConstants(const ir::Expression& condition) {
    if (!ir::isComparison(condition.op) || hasEnoughConstants()) return;
    for (const ir::Expression* side : {condition.left, condition.right}) {
      if (side->op == ir::Op::Constant && !side->type.isFloat()) addOnce(constants_, side->value);
      const bool mayBeConstant = side->left && side->op != ir::Op::Load && side->left->op != ir::Op::Variable;
      if (const Term term = mayBeConstant ? idealTerm(*side) : Term(); term && term.constant())
        addOnce(constants_, *term.constant());
    }
  }

  void finish() {
    hints_.thresholds = {-1, 0, 1};
    for (const Integer& value : constants_)
      for (const int near : {-1, 0, 1}) hints_.thresholds.push_back(value + near);
    std::sort(hints_.thresholds.begin(), hints_.thresholds.end());
    hints_.thresholds.erase(std::unique(hints_.thresholds.begin(), hints_.thresholds.end()), hints_.thresholds.end());
  }

private:
  /// `x % 2` suggests keeping even and odd apart.
  static void addResidues(const Term& term, std::vector<Split>& splits) {
    term.anyPart([&](const Term& part) {
      const auto modulus = smallModulusOf(part);
      if (!modulus || !part.left().isVariable()) return false;
      Split split;
      for (unsigned residue = 0; residue < *modulus; ++residue)
        split.push_back(congruent(part.left(), Integer(residue), *modulus));
      addOnce(splits, std::move(split));
      return false;
    });
  }

  LoopHints& hints_;
  std::vector<Integer> constants_;
};

/// A loop of calls keeps its state in memory, whose limits are in the tests of the callees.
void addCalleeConstants(const ir::Program& program, const ir::Edge& edge, unsigned depth, Collector& collector) {
  const auto* call = std::get_if<ir::Call>(&edge.operation);
  if (!call || call->callee->op != ir::Op::Function || depth == 0) return;
  for (const ir::Edge& inner : program.functions[call->callee->id].edges) {
    if (collector.hasEnoughConstants()) return;
    addCalleeConstants(program, inner, depth - 1, collector);
    const ir::Expression* condition = conditionOf(inner);
    const ir::Expression* tested = condition ? condition->left : nullptr;
    while (tested && tested->op == ir::Op::Cast) tested = tested->left;
    if (tested && tested->op == ir::Op::Load && tested->left->op == ir::Op::Add && tested->left->id != 0)
      collector.addConstants(*condition);
  }
}

void addVariables(const ir::Edge& edge, LoopHints& hints) {
  domain::Dims& variables = hints.variables;
  constexpr std::size_t enough = 64;
  if (variables.size() >= enough) return;
  if (const auto assigned = ir::assignedVariable(edge.operation)) {
    domain::insert(variables, *assigned);
    domain::insert(hints.assigned, *assigned);
  }
  ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
    ir::forEachNode(operand, [&](const ir::Expression& node) {
      if (node.op == ir::Op::Variable && !node.type.isFloat()) domain::insert(variables, node.id);
    });
  });
}

} // namespace

Term idealTerm(const ir::Expression& expression) {
  if (expression.type.isFloat() || expression.isVolatile) return {};
  if (expression.op == ir::Op::Constant) return expression.value;
  if (expression.op == ir::Op::Variable) return Term::variable(expression.id);
  if (expression.op == ir::Op::AddressOf) return 0;
  Term left = expression.left ? idealTerm(*expression.left) : Term();
  if (!left || expression.op == ir::Op::Cast || expression.op == ir::Op::Subscript || expression.op == ir::Op::Length)
    return left;
  if (expression.op == ir::Op::Negate) return 0 - left;
  const auto op = operatorOf(expression.op);
  Term right = op ? idealTerm(*expression.right) : Term();
  return right ? Term(*op, std::move(left), std::move(right)) : right;
}

domain::Thresholds thresholdsOf(const ir::Function& function) {
  LoopHints hints;
  Collector collector(hints);
  for (const ir::Edge& edge : function.edges)
    if (const ir::Expression* condition = conditionOf(edge)) collector.addConstants(*condition);
  collector.finish();
  return hints.thresholds;
}

LoopHints hintsFor(const ir::Program& program, const ir::Function& function, const graph::FlowGraph& graph,
                   std::uint32_t position, HintLevel level) {
  const graph::WeakOrder& order = graph.order;
  const std::uint32_t end = order[position].end;
  const auto isInside = [&](ir::PointId point) { return order.contains(order[position].point, point); };
  LoopHints hints{.level = level};
  Collector collector(hints);
  const ir::Expression* last = nullptr; // the two edges of a branch share their condition
  const auto visit = [&](std::uint32_t at, std::vector<Split>& splits) {
    if (level == HintLevel::Thresholds && collector.hasEnoughConstants()) return;
    const auto& edges = function.outgoing[order[at].point];
    const bool isExit =
        level > HintLevel::Thresholds && isInside(order[at].point) &&
        std::any_of(edges.begin(), edges.end(), [&](ir::EdgeId edge) { return !isInside(function.edges[edge].to); });
    for (const ir::EdgeId edge : edges)
      if (const ir::Expression* condition = conditionOf(function.edges[edge]); condition && condition != last) {
        collector.addConstants(*condition);
        if (level >= (isExit ? HintLevel::Guards : HintLevel::Everything) && hints.guards.size() + splits.size() < 32)
          collector.addCondition(*condition, isExit ? hints.guards : splits);
        last = condition;
      }
  };
  for (std::uint32_t at = position; at < end; ++at) {
    visit(at, hints.phases);
    for (const ir::EdgeId edge : function.outgoing[order[at].point])
      if (level == HintLevel::Everything) {
        addVariables(function.edges[edge], hints);
        addCalleeConstants(program, function.edges[edge], 2, collector);
      }
    for (const ir::EdgeId edge : function.incoming[order[at].point])
      hints.hasSideEntries = hints.hasSideEntries || (at != position && !isInside(function.edges[edge].from));
  }
  for (std::uint32_t at = end; at < std::min(end + neighbourhood, order.size()); ++at) visit(at, hints.goals);
  std::vector<Split> earlier;
  for (std::uint32_t at = position; at-- > position - std::min(position, neighbourhood);)
    visit(at, order[at].end > position ? hints.goals : earlier);
  collector.finish();
  return hints;
}

} // namespace kildall::analysis
