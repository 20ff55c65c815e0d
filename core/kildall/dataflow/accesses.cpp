#include "kildall/dataflow/accesses.hpp"

#include "kildall/ir/addressed.hpp"

#include <algorithm>

namespace kildall::dataflow {

using ir::Op;

Accesses::Accesses(const ir::Program& program, const ir::Function& function) : program(program), function(function) {
  for (const ir::VariableId local : function.locals) number(local);
  for (const ir::Edge& edge : function.edges) {
    if (const auto target = ir::assignedVariable(edge.operation)) number(*target);
    ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) {
        if (node.op == Op::Variable || node.op == Op::AddressOf) number(node.id);
      });
    });
  }
  if (function.result) readAfterReturn_.insert(slot(*function.result));
  accesses_.reserve(function.edges.size());
  for (const ir::Edge& edge : function.edges) accesses_.push_back(accessOf(edge.operation));
}

void Accesses::number(ir::VariableId id) {
  const Slot slot = slotCount();
  if (!slots_.try_emplace(id, slot).second) return;
  variables_.push_back(id);
  const ir::Variable& variable = program.variables[id];
  if (variable.isExternal) external_.insert(slot);
  if (variable.isAddressTaken || variable.isExternal || (variable.isExported && !program.main))
    addressTaken_.insert(slot);
  if (variable.isAddressTaken || !variable.owner) seenByCallees_.insert(slot);
  if (variable.isReadOnly) readOnly_.insert(slot);
  // C's main can be called like any function. A While program's top level cannot, and nothing runs after it.
  const bool isTopLevel =
      program.pointerType.isUnbounded() && program.main && &program.functions[*program.main] == &function;
  if (!variable.owner && !isTopLevel) readAfterReturn_.insert(slot);
}

std::string_view Accesses::name(Slot slot) const {
  return variable(slot).isTemporary ? std::string_view() : variable(slot).name;
}

std::optional<Slot> Accesses::baseOf(const ir::Expression& address) const {
  if (address.op == Op::AddressOf) return slot(address.id);
  return address.op == Op::Add || address.op == Op::Cast ? baseOf(*address.left) : std::nullopt;
}

void Accesses::readThrough(const ir::Expression& address, Access& access) const {
  if (const auto base = baseOf(address))
    access.reads.insert(*base);
  else
    access.mayRead.insertAll(addressTaken_);
}

void Accesses::writeThrough(const ir::Expression& address, Access& access) const {
  const auto base = baseOf(address);
  access.mayWrite = base ? BitSet{*base} : addressTaken_ - readOnly_;
  access.writesHeap = !base;
}

/// Whether code outside can run a function of the program: one whose address is taken, or any export of a library.
bool Accesses::mayBeCalledBack() const {
  if (hasCallbacks_) return *hasCallbacks_;
  const auto hasBody = [&](ir::FunctionId id) { return program.functions[id].hasBody; };
  return hasCallbacks_.emplace(!program.main || ir::anyAddressedFunction(program, hasBody));
}

bool Accesses::mayTouchMemory(const ir::Call& call) const {
  if (call.callee->op != Op::Function || program.functions[call.callee->id].hasBody) return true;
  return std::any_of(call.arguments.begin(), call.arguments.end(),
                     [&](const ir::Expression* argument) {
                       return argument->type.isPointer() || argument->type.bits >= program.pointerType.bits;
                     }) ||
         mayBeCalledBack();
}

Access Accesses::accessOf(const ir::Operation& operation) const {
  Access access;
  ir::forEachOperand(operation, [&](const ir::Expression& operand) {
    ir::forEachNode(operand, [&](const ir::Expression& node) {
      if (node.op == Op::Variable) (node.isVolatile ? access.reads : access.readsValue).insert(slot(node.id));
      if (node.op == Op::Load) readThrough(*node.left, access);
    });
  });
  if (const auto target = ir::assignedVariable(operation)) access.writes = slot(*target);
  std::visit(Overloaded{
                 [&](const ir::Assign& assign) {
                   if (assign.target->op == Op::Load) writeThrough(*assign.target->left, access);
                 },
                 [&](const ir::Copy& copy) {
                   readThrough(*copy.source, access);
                   writeThrough(*copy.destination, access);
                 },
                 [&](const ir::Clear& clear) { writeThrough(*clear.destination, access); },
                 [&](const ir::Declare& declare) { access.forgets = slot(declare.variable); },
                 [&](const ir::Release& release) { access.forgets = slot(release.variable); },
                 [&](const ir::Call& call) {
                   const BitSet& seen = mayTouchMemory(call) ? seenByCallees_ : external_;
                   access.mayRead.insertAll(seen);
                   access.mayWrite = seen - readOnly_;
                   access.writesHeap = true;
                 },
                 [](const auto&) {},
             },
             operation);
  const BitSet readOtherwise = access.reads;
  access.reads.insertAll(access.readsValue);
  access.readsValue = access.readsValue - readOtherwise;
  if (access.writes) access.mayWrite.erase(*access.writes);
  return access;
}

} // namespace kildall::dataflow
