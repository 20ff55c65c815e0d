#include "kildall/frontend/c/byte_copies.hpp"

#include <map>

namespace kildall::frontend::c {
namespace {

bool isCharacter(ir::Type type) { return type.isMachineInteger() && type.bits == 8; }

bool isPlainByte(const ir::Expression& node) {
  return (node.op == ir::Op::Variable || node.op == ir::Op::Load) && isCharacter(node.type) && !node.isVolatile &&
         !node.isSynthetic && node.value.isZero();
}

const ir::Expression& withoutCharacterCasts(const ir::Expression& value) {
  return value.op == ir::Op::Cast && isCharacter(value.left->type) ? withoutCharacterCasts(*value.left) : value;
}

} // namespace

void markByteCopies(ir::ProgramBuilder& builder, ir::Function& function) {
  std::vector<ir::Assign*> copies;
  std::map<ir::VariableId, std::vector<ir::Assign*>> fromVariable;
  for (ir::Edge& edge : function.edges) {
    auto* assign = std::get_if<ir::Assign>(&edge.operation);
    if (!assign || !isPlainByte(*assign->target)) continue;
    // What goes into a temporary is about to be used.
    if (assign->target->op == ir::Op::Variable && builder.program().variables[assign->target->id].isTemporary) continue;
    const ir::Expression& source = withoutCharacterCasts(*assign->value);
    if (isPlainByte(source)) (source.op == ir::Op::Load ? copies : fromVariable[source.id]).push_back(assign);
  }
  while (!copies.empty()) {
    ir::Assign& copy = *copies.back();
    copies.pop_back();
    ir::Expression source = withoutCharacterCasts(*copy.value);
    source.isCopied = true;
    copy.value = builder.cast(builder.add(std::move(source)), copy.target->type, !copy.value->isSynthetic);
    if (copy.target->op != ir::Op::Variable) continue;
    if (const auto next = fromVariable.extract(copy.target->id))
      copies.insert(copies.end(), next.mapped().begin(), next.mapped().end());
  }
}

} // namespace kildall::frontend::c
