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

/// A set of program states. Copies share their structure. Every access to a variable or an object is reported to the
/// table's journal, so the footprint of a call needs no care from those who use the state.
class State {
public:
  /// Bottom.
  State() = default;
  State(domain::Domain numbers, const Objects& table) : numbers(std::move(numbers)), table_(&table) {}

  /// Integers, and the offsets of pointers. A term mentions only what was read to make it.
  domain::Domain numbers;

  bool isBottom() const { return numbers.isBottom(); }
  void setBottom() { numbers = {}; }

  /// The reference is valid until the state changes.
  const Scalar& scalar(ir::VariableId variable) const;
  void setScalar(ir::VariableId variable, Scalar scalar);
  Value valueOf(ir::VariableId scalarVariable) const;
  /// Null if it has not been allocated.
  const Object* object(ObjectId id) const;
  Object& editObject(ObjectId id);
  void setObject(ObjectId id, Object object);
  /// Where the pointers in a variable or object lead.
  Targets heldBy(ObjectId holder) const;
  /// Makes a variable uninitialised, or an allocated object unallocated.
  void erase(ObjectId id);
  /// In the variable or object `holder`.
  void replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement);
  /// Takes over all but the numbers of a variable or object from `other`.
  void adopt(const State& other, ObjectId id);
  /// The scalars, and then the objects, that are not as they started.
  std::vector<ObjectId> holders() const;

  bool leq(const State& other) const;
  void join(const State& other);
  /// `next` is above this state.
  void widen(const State& next, const domain::Thresholds& thresholds);

private:
  void joinMemory(const State& other, const domain::Thresholds* thresholds);

  PersistentMap<Scalar> scalars_;
  PersistentMap<Object> objects_; // those that differ from `table_->initial`
  const Objects* table_ = nullptr;
};

/// A disjunction.
using States = std::vector<State>;

State joinAll(States states);
/// Adds a case, or joins it to the last if there are `width` already.
void addCase(States& states, State state, std::size_t width);

} // namespace kildall::analysis
