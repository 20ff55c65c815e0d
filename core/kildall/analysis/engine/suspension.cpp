#include "kildall/analysis/engine/suspension.hpp"

#include "kildall/analysis/engine/memory.hpp"

namespace kildall::analysis {

void Suspension::moveToInstance(ir::VariableId variable, State& state) const {
  Object image = run_.objects.isScalarVariable(variable) ? Object{Memory(run_, state).contentsOfScalar(variable),
                                                                  Range(run_.program.variables[variable].size)}
                                                         : *state.object(variable);
  const ObjectId instance = instanceOf(variable);
  if (const Object* others = run_.objects.isSummary(instance) ? state.object(instance) : nullptr)
    image.join(*others, nullptr);
  state.setObject(instance, std::move(image));
  if (run_.consultExposed().contains(variable)) run_.expose(run_.objects[instance].pointer);
}

void Suspension::moveFromInstance(ir::VariableId variable, State& state) const {
  const Object image = *state.object(instanceOf(variable));
  if (run_.objects.isScalarVariable(variable))
    Memory(run_, state).writeVariable(variable, {image.contents.readAt(0, run_.objects.typeOf(variable))});
  else
    state.setObject(variable, image);
}

void Suspension::hide(const std::vector<ir::FunctionId>& functions, State& state,
                      const std::vector<Targets*>& arguments) {
  const Journal::Scope isUndoneLater(run_.journal());
  domain::Dims addressed;
  for (const ir::FunctionId function : functions)
    for (const ir::VariableId local : run_.program.functions[function].locals)
      if (!run_.program.variables[local].isAddressTaken) {
        hidden_.push_back(local);
        state.erase(local);
      } else if (run_.facts.mayRecurse(function)) {
        domain::insert(addressed, local);
      }
  if (addressed.empty()) return;

  Targets pointedTo = run_.consultExposed();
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
    const Targets& gone = run_.objects[local].pointer;
    const Targets& replacement = run_.objects[instanceOf(local)].pointer;
    for (const ObjectId holder : holders) state.replaceTargets(holder, gone, replacement);
    for (Targets* argument : arguments) *argument = argument->replaced(gone, replacement);
  }
  run_.cellsVisited += holders.size() * (1 + moved_.size());
}

State Suspension::resume(const State& exit, const Footprint& footprint, Targets& result) const {
  State state = before_;
  domain::Dims changed;
  for (const Use& use : footprint)
    if (use.has(Use::Written)) {
      state.adopt(exit, use.object);
      state.numbers.forget(use.object);
      domain::insert(changed, use.object);
    }
  state.numbers.meet(exit.numbers);
  run_.cellsVisited += footprint.size();
  if (state.isBottom()) return state;

  // The callee could not rename the pointers that were hidden from it.
  for (const Use& use : footprint)
    if (use.has(Use::Aged)) {
      const Targets& recent = run_.objects[use.object].pointer;
      const Targets either =
          recent.join(run_.objects[use.object + 1].pointer).withFlags(use.has(Use::AgedDead) ? Targets::Dangling : 0);
      for (const ir::VariableId local : hidden_) state.replaceTargets(local, recent, either);
    }

  for (const ir::VariableId local : moved_)
    if (domain::contains(changed, instanceOf(local)) && state.object(instanceOf(local))) {
      moveFromInstance(local, state);
      domain::insert(changed, local);
    }
  for (const ir::VariableId local : moved_) {
    const Objects::Info& instance = run_.objects[instanceOf(local)];
    const Targets back = run_.objects[local].pointer.join(instance.isSummary ? instance.pointer : Targets());
    for (const ObjectId holder : changed) state.replaceTargets(holder, instance.pointer, back);
    result = result.replaced(instance.pointer, back);
    if (!instance.isSummary) state.erase(instanceOf(local));
  }
  return state;
}

} // namespace kildall::analysis
