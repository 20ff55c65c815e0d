#pragma once

#include "kildall/analysis/memory/objects.hpp"
#include "kildall/domain/domain.hpp"

namespace kildall::analysis {

/// What the numeric domain does not hold of a scalar variable. The default is an uninitialised variable.
struct Scalar {
  Targets targets{Targets::Number};
  FloatRange real = FloatRange::any();
  bool mayBeUninitialised = true;
  bool mayBeZero = true; ///< false after a test such as `n != 0`, which leaves a hole that no range can hold

  bool leq(const Scalar& other) const {
    return targets.leq(other.targets) && real.leq(other.real) && mayBeUninitialised <= other.mayBeUninitialised &&
           mayBeZero <= other.mayBeZero;
  }
};

/// A set of program states. Copies share their structure.
struct State {
  domain::Domain numbers; ///< integers, and the offsets of pointers
  PersistentMap<Scalar> scalars;
  PersistentMap<Object> objects; ///< those that differ from `table->initial`
  const Objects* table = nullptr;

  bool isBottom() const { return numbers.isBottom(); }
  void setBottom() { numbers = {}; }

  Scalar scalar(ir::VariableId variable) const;
  Value valueOf(ir::VariableId scalarVariable) const;
  /// Null if it has not been allocated.
  const Object* object(ObjectId id) const;
  Object& editObject(ObjectId id);
  /// Makes a variable uninitialised, or an allocated object unallocated.
  void erase(ObjectId id);
  /// In the variable or object `holder`.
  void replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement);

  bool leq(const State& other) const;
  void join(const State& other);
  /// `next` is above this state.
  void widen(const State& next, const domain::Thresholds& thresholds);

private:
  void joinMemory(const State& other, const domain::Thresholds* thresholds);
};

/// A disjunction.
using States = std::vector<State>;

State joinAll(States states);
/// Adds a case, or joins it to the last if there are `width` already.
void addCase(States& states, State state, std::size_t width);

} // namespace kildall::analysis
