#include "kildall/analysis/calls/suspension.hpp"

#include "kildall/analysis/semantics/nodes.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::analysis {

void Suspension::moveToInstance(ir::VariableId variable, State& state) const {
  Object image = Memory(state, calls_.precision).imageOf(variable);
  memory::addLinks(state, image.contents.held(), memory::Links::Many);
  const ObjectId instance = instanceOf(variable);
  if (const Object* others = calls_.objects.isSummary(instance) ? state.object(instance) : nullptr)
    image.join(*others, nullptr);
  state.setObject(instance, std::move(image));
  if (calls_.exposure.consult().contains(variable)) calls_.exposure.add(calls_.objects.only(instance));
}

void Suspension::moveFromInstance(ir::VariableId variable, State& state) const {
  const Object image = Memory(state, calls_.precision).imageOf(instanceOf(variable));
  memory::addLinks(state, image.contents.held(), memory::Links::Many);
  if (calls_.objects.isScalarVariable(variable))
    Memory(state, calls_.precision)
        .writeVariable(variable, {image.contents.readAt(0, calls_.objects.typeOf(variable))});
  else
    state.setObject(variable, image);
}

void Suspension::hide(const std::vector<ir::FunctionId>& functions, State& state,
                      const std::vector<Targets*>& arguments) {
  const bool followsNodes = mayRenameNodes(calls_, state);
  if (followsNodes) {
    // What the callee is given rests on all the pointers of the state.
    calls_.objects.journal.note(calls_.objects.hidingMark(), Use::Aged);
    dropDeadLocals(state);
  }
  const Journal::Scope isUndoneLater(calls_.objects.journal);
  hideLocals(functions, state, arguments);
  if (followsNodes) hideNodes(state, arguments);
}

/// They would be cutpoints for nothing.
void Suspension::dropDeadLocals(State& state) {
  if (calls_.settings.observing == Settings::Observing::AllPoints || calls_.settings.trace) return;
  const ir::FunctionId caller = calls_.stack.top().function;
  for (const ir::VariableId local : calls_.program.functions[caller].locals)
    if (calls_.facts.of(caller).liveness().isDead(local, calls_.stack.edge->to) && !state.heldBy(local).isPlain()) {
      state.erase(local);
      before_.erase(local);
    }
}

void Suspension::hideNodes(State& state, const std::vector<Targets*>& arguments) {
  // The pointers in such a local would be both the caller's and the callee's.
  const memory::NodeGraph graph(before_);
  if (std::all_of(moved_.begin(), moved_.end(), [&](ObjectId local) { return graph.linksOf(local).empty(); }))
    heap_ = LocalHeap::cut(calls_, before_, state, hidden_, arguments);
  if (!heap_) state.setObject(calls_.objects.hidingMark(), {Contents(Contents::Fill::Zero), Range(0)});
}

void Suspension::hideLocals(const std::vector<ir::FunctionId>& functions, State& state,
                            const std::vector<Targets*>& arguments) {
  domain::Dims addressed;
  for (const ir::FunctionId function : functions)
    for (const ir::VariableId local : calls_.program.functions[function].locals)
      if (!calls_.program.variables[local].isAddressTaken) {
        hidden_.push_back(local);
        state.erase(local);
      } else if (calls_.facts.mayRecurse(function)) {
        domain::insert(addressed, local);
      }
  if (addressed.empty()) return;

  Targets pointedTo = calls_.exposure.consult();
  for (const Targets* argument : arguments) pointedTo = pointedTo.join(*argument);
  for (const ObjectId holder : state.holders()) pointedTo = pointedTo.join(state.heldBy(holder));
  for (const ir::VariableId local : addressed) {
    hidden_.push_back(local);
    if (pointedTo.contains(local)) {
      moved_.push_back(local);
      moveToInstance(local, state);
    }
    state.erase(local);
  }
  const std::vector<ObjectId> holders = state.holders();
  for (const ir::VariableId local : moved_) {
    const Targets& gone = calls_.objects.only(local);
    const Targets& replacement = calls_.objects.only(instanceOf(local));
    for (const ObjectId holder : holders) state.replaceTargets(holder, gone, replacement);
    for (Targets* argument : arguments) *argument = argument->replaced(gone, replacement);
  }
  calls_.objects.work += holders.size() * (1 + moved_.size());
}

State Suspension::resume(const State& exit, const Footprint& footprint, Targets& result) const {
  State state = before_;
  domain::Dims changed;
  for (const Use& use : footprint)
    if (use.has(Use::Written)) domain::insert(changed, use.object);
  if (heap_) heap_->adjust(changed, exit);
  state.advance(exit, changed, false);
  calls_.objects.work += footprint.size();
  if (state.isBottom()) return state;
  const domain::Dims unseen = heap_ ? heap_->restore(state, exit) : hidden_;

  // The callee could not rename the pointers that were hidden from it.
  for (const Use& use : footprint)
    if (use.has(Use::Aged) && calls_.objects.isRecent(use.object)) {
      const Targets& recent = calls_.objects.only(use.object);
      const Targets either =
          recent.join(calls_.objects.only(use.object + 1)).withFlags(use.has(Use::AgedDead) ? Targets::Dangling : 0);
      for (const ObjectId holder : unseen) state.replaceTargets(holder, recent, either);
    }

  for (const ir::VariableId local : moved_)
    if (domain::contains(changed, instanceOf(local)) && state.object(instanceOf(local))) {
      moveFromInstance(local, state);
      domain::insert(changed, local);
    }
  for (const ir::VariableId local : moved_) {
    const Targets& instance = calls_.objects.only(instanceOf(local));
    const bool isSummary = calls_.objects.isSummary(instanceOf(local));
    const Targets back = calls_.objects.only(local).join(isSummary ? instance : Targets());
    for (const ObjectId holder : changed) state.replaceTargets(holder, instance, back);
    result = result.replaced(instance, back);
    if (!isSummary) state.erase(instanceOf(local));
  }
  return state;
}

} // namespace kildall::analysis
