#include "kildall/analysis/semantics/nodes.hpp"

#include "kildall/analysis/semantics/evaluator.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::analysis {
namespace {

/// An edge that reads many pointers is not split any further than this.
constexpr std::size_t maxUnfoldedCases = 32;

Location placeReadBy(const Context& context, State state, const ir::Expression& read) {
  if (read.op == ir::Op::Variable) return {context.objects.only(read.id), Range(0)};
  Value address;
  context.reporter.isolate([&] { address = Evaluator(context, state).evaluate(*read.left).value; });
  return {address.targets.withFlags(0), address.number};
}

/// Unfolding loses no run wherever it is done, so the place need be no more than a good guess.
void unfoldReads(const Context& context, const ir::Expression& expression, States& cases) {
  for (const ir::Expression* operand : {expression.left, expression.right})
    if (operand) unfoldReads(context, *operand, cases);
  const bool isRead = expression.op == ir::Op::Variable || expression.op == ir::Op::Load;
  if (!isRead || !expression.type.isPointer() || cases.size() >= maxUnfoldedCases) return;
  for (State& state : std::exchange(cases, {})) {
    const Location place = placeReadBy(context, state, expression);
    const Integer* offset = place.offsets.constant();
    if (context.objects.isCertain(place.targets) && offset && offset->isSmall())
      memory::unfold(std::move(state), place.targets.objects().front(), offset->toInt64(), expression.type,
                     namingOf(context.objects), cases);
    else
      cases.push_back(std::move(state));
  }
}

} // namespace

bool mayRenameNodes(const Context& context, const State& state) {
  return hasNodes(context) && !state.isBottom() && !state.object(context.objects.hidingMark());
}

States unfoldForEdge(const Context& context, State state) {
  States cases;
  cases.push_back(std::move(state));
  if (mayRenameNodes(context, cases.front()))
    ir::forEachOperand(context.stack.edge->operation,
                       [&](const ir::Expression& operand) { unfoldReads(context, operand, cases); });
  return cases;
}

void foldAfterEdge(const Context& context, const ir::Edge& edge, State& state) {
  if (!mayRenameNodes(context, state)) return;
  // What a test has shown of `p->next->next` is needed by the edge after it.
  const bool isTest =
      std::holds_alternative<ir::Assume>(edge.operation) || std::holds_alternative<ir::Skip>(edge.operation);
  memory::renameNodes(state, namingOf(context.objects), isTest);
}

} // namespace kildall::analysis
