#pragma once

#include "kildall/domain/domain.hpp"
#include "kildall/memory/object_table.hpp"

namespace kildall::memory {

/// What the numeric domain does not hold of a scalar variable. The default is an uninitialised variable.
struct Scalar {
  Targets targets{Targets::Number};
  FloatRange real = FloatRange::any();
  Window window;
  std::uint64_t unsetBits = Value::allBits;
  bool mayBeZero = true;   ///< as in `Operand`
  bool hasWitness = false; ///< likewise
  bool mayBeSet = false;

  bool leq(const Scalar& other) const {
    return targets.leq(other.targets) && real.leq(other.real) && (unsetBits & ~other.unsetBits) == 0 &&
           mayBeZero <= other.mayBeZero && mayBeSet <= other.mayBeSet && hasWitness >= other.hasWitness &&
           (targets.objects().empty() || window.leq(other.window));
  }
};

/// A set of memories. Copies share their structure. Every access to a variable or an object is reported to the table's
/// journal, so the footprint of a call needs no care from those who use the state.
class State {
public:
  /// Bottom.
  State() = default;
  State(domain::Domain numbers, const ObjectTable& table) : numbers(std::move(numbers)), table_(&table) {}

  /// Integers, the offsets of pointers, and ghosts. A term mentions only what was read to make it.
  domain::Domain numbers;

  const ObjectTable& table() const { return *table_; }
  bool isBottom() const { return numbers.isBottom(); }
  void setBottom() { numbers = {}; }

  /// The reference is valid until the state changes.
  const Scalar& scalar(ObjectId variable) const;
  void setScalar(ObjectId variable, Scalar scalar);
  Value valueOf(ObjectId scalarVariable) const;
  /// Null if it does not exist.
  const Object* object(ObjectId id) const;
  Object& editObject(ObjectId id);
  /// Its ghosts are unknown, and the old object's are forgotten.
  void setObject(ObjectId id, Object object);
  /// Gives the object a fact that it lacks, from what its contents imply. That is no write.
  Fact start(ObjectId id, Fact fact);
  /// Where the pointers in a variable or object lead.
  Targets heldBy(ObjectId holder) const;
  /// Makes a variable uninitialised, or an allocated object unallocated.
  void erase(ObjectId id);
  /// In the variable or object `holder`.
  void replaceTargets(ObjectId holder, const Targets& gone, const Targets& replacement);
  /// The scalars, and then the objects, that are not as they started.
  std::vector<ObjectId> holders() const;

  /// The variables of the numeric domain that belong to a variable or object.
  domain::Dims dimsOf(ObjectId id) const;
  /// Whether the two agree on these variables and objects, their numbers aside.
  bool agreesWith(const State& other, const domain::Dims& ids) const;
  /// Takes these variables and objects over from `other`, with their numbers, which must be independent of all others.
  void adopt(const State& other, const domain::Dims& ids);
  /// The same without their numbers.
  void adoptEntries(const State& other, const domain::Dims& ids);
  /// This state went on to `later` by changing no more than `changed`, and unless that `isDescendant` was joined
  /// with others on the way. Makes it what it became.
  void advance(State later, const domain::Dims& changed, bool isDescendant);

  bool leq(const State& other) const;
  void join(const State& other);
  /// `next` is above this state.
  void widen(const State& next, const domain::Thresholds& thresholds);
  /// `next` is below this state.
  void narrow(State next);

private:
  void adoptEntry(const State& other, ObjectId id);
  bool lacksGhostsOf(const State& other) const;
  void supplyGhostsOf(const State& other);
  void combine(State other, const domain::Thresholds* thresholds);

  PersistentMap<Scalar> scalars_;
  PersistentMap<Object> objects_; // those that differ from `table_->initial`
  const ObjectTable* table_ = nullptr;
};

/// A disjunction.
using States = std::vector<State>;

State joinAll(States states);
/// Adds a case, or joins it to the last if there are `width` already.
void addCase(States& states, State state, std::size_t width);

} // namespace kildall::memory
