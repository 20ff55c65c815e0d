#include "kildall/dataflow/expression_table.hpp"

#include "kildall/ir/printer.hpp"

#include <algorithm>
#include <cstring>

namespace kildall::dataflow {

using ir::Op;

ExpressionTable::ExpressionTable(Run& run)
    : run_(run), about_(run.accesses.slotCount()), occurrences_(run.edgeCount()), effects_(run.edgeCount()) {
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    const ir::Operation& operation = run.function.edges[edge].operation;
    const auto* assign = std::get_if<ir::Assign>(&operation);
    ir::forEachOperand(
        operation, [&](const ir::Expression& operand) { visit(operand, edge, assign && &operand != assign->value); });
  }
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    about_.killPossibly(run.accesses[edge], run.scopes, effects_[edge]);
    if (run.accesses[edge].writesHeap) effects_[edge].killed.push_back(readingHeap_);
  }
}

ExpressionTable::Tree ExpressionTable::visit(const ir::Expression& node, EdgeId edge, bool isAddress) {
  const Tree left = node.left ? visit(*node.left, edge, node.op == Op::Load) : Tree();
  const Tree right = node.right ? visit(*node.right, edge, false) : Tree();
  std::uint64_t realBits = 0;
  std::memcpy(&realBits, &node.real, sizeof realBits);
  const Shape shape(node.op, node.type.kind, node.type.bits, node.id, node.value, realBits, left.number, right.number);
  Tree tree{numbers_.try_emplace(shape, static_cast<std::uint32_t>(numbers_.size() + 1)).first->second,
            left.variables | right.variables, left.readsHeap || right.readsHeap,
            left.isPresentable && right.isPresentable && !node.isVolatile};
  if (node.op == Op::Variable) tree.variables.insert(run_.accesses.slot(node.id));
  if (node.op == Op::Variable || node.op == Op::AddressOf)
    tree.isPresentable &= !run_.program.variables[node.id].isTemporary;
  if (node.op == Op::Load) {
    const auto base = run_.accesses.baseOf(*node.left);
    tree.variables.insertAll(base ? BitSet{*base} : run_.accesses.addressTaken());
    tree.readsHeap |= !base;
  }
  if (!isAddress && isArithmetic(node) && tree.isPresentable && (!tree.variables.empty() || tree.readsHeap))
    record(node, tree, edge);
  return tree;
}

bool ExpressionTable::isArithmetic(const ir::Expression& node) const {
  const bool isByteOffset = node.type.isUnbounded() && !run_.program.pointerType.isUnbounded();
  if (node.isSynthetic || node.type.isPointer() || isByteOffset) return false;
  return (node.op >= Op::Negate && node.op <= Op::ShiftRight) ||
         (node.op == Op::Apply && run_.program.symbols[node.id] != ",");
}

/// With labels for the variables that hide others. Within one expression, a name means one variable.
std::string ExpressionTable::textOf(const ir::Expression& expression) const {
  std::map<std::string_view, std::string_view> labels;
  ir::forEachNode(expression, [&](const ir::Expression& node) {
    if (node.op != Op::Variable && node.op != Op::AddressOf) return;
    const Slot slot = run_.accesses.slot(node.id);
    if (run_.scopes.label(slot) != run_.accesses.name(slot)) labels[run_.accesses.name(slot)] = run_.scopes.label(slot);
  });
  const std::string plain = ir::toString(run_.program, expression);
  std::string text;
  for (std::size_t at = 0; at < plain.size();) {
    const std::size_t end = std::max(at + 1, std::min(plain.find_first_of(" ()[]*&~-.>", at), plain.size()));
    const std::string_view word = std::string_view(plain).substr(at, end - at);
    const auto label = text.ends_with('.') || text.ends_with("->") ? labels.end() : labels.find(word);
    text += label == labels.end() ? word : label->second;
    at = end;
  }
  return text;
}

void ExpressionTable::record(const ir::Expression& node, const Tree& tree, EdgeId edge) {
  const auto [entry, isNew] = facts_.try_emplace(tree.number);
  if (isNew) {
    const std::uint32_t fact = entry->second = run_.addFact(textOf(node));
    tree.variables.forEach([&](Slot slot) { about_.add(slot, fact); });
    if (tree.readsHeap) readingHeap_->insert(fact);
  }
  effects_[edge].gen.insert(entry->second);
  occurrences_[edge].push_back({entry->second, node.place});
}

} // namespace kildall::dataflow
