#pragma once

#include "kildall/analysis/calls/local_heap.hpp"

namespace kildall::analysis {

/// A variable always stands for the innermost call of its function. So before a recursive call, the locals of the calls
/// that wait are hidden, and those that a pointer leads to move into objects of their own. Afterwards, all that the
/// call did not write is taken from the state before it, which spares it whatever joins and widenings the call made.
class Suspension {
public:
  Suspension(Calls& calls, State before, unsigned instance)
      : calls_(calls), before_(std::move(before)), instance_(instance) {}

  /// Makes the callee's state, and renames the `arguments` to go with it.
  void hide(const std::vector<ir::FunctionId>& functions, State& state, const std::vector<Targets*>& arguments);
  /// The caller's state after a call that had `footprint` and ended in `exit`. It renames `result` to go with it.
  State resume(const State& exit, const Footprint& footprint, Targets& result) const;

private:
  void hideLocals(const std::vector<ir::FunctionId>& functions, State& state, const std::vector<Targets*>& arguments);
  void hideNodes(State& state, const std::vector<Targets*>& arguments);
  void dropDeadLocals(State& state);
  void moveToInstance(ir::VariableId variable, State& state) const;
  void moveFromInstance(ir::VariableId variable, State& state) const;
  ObjectId instanceOf(ir::VariableId variable) const { return calls_.objects.instance(variable, instance_); }

  Calls& calls_;
  State before_;
  unsigned instance_;
  domain::Dims hidden_;
  domain::Dims moved_; // those of them that the callee can reach
  std::optional<LocalHeap> heap_;
};

} // namespace kildall::analysis
