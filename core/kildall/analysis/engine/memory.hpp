#pragma once

#include "kildall/analysis/engine/operand.hpp"
#include "kildall/analysis/engine/run.hpp"

namespace kildall::analysis {

/// The places that a checked access goes on to use.
struct Location {
  Targets targets; ///< with `Targets::Number` if it may be memory that no variable or allocation accounts for
  Range offsets = Range::bottom();

  Location shifted(std::int64_t bytes) const { return {targets, offsets + Range(bytes)}; }
};

/// Reads and writes the variables and objects of one state.
class Memory {
public:
  enum class Access : std::uint8_t { Read, Write };

  Memory(Run& run, State& state) : run_(run), state_(state) {}

  Operand readVariable(ir::VariableId variable);
  void writeVariable(ir::VariableId variable, Operand operand);

  /// Makes the null, bounds and free checks of an access of `size` bytes, and keeps the runs that pass them.
  Location locate(const Operand& address, const Operand& size, Access access, ir::SiteId site);
  /// Whether it is one scalar's worth of one object.
  bool isExact(const Location& location) const;
  /// Whether each of its bytes lies inside a live object.
  bool isInside(const Location& location) const;
  Operand load(const Location& location, ir::Type type);
  void store(const Location& location, ir::Type type, Operand operand);
  void copy(const Location& destination, const Location& source, const Range& size);
  void fill(const Location& destination, const Value& byte, const Range& size);

  /// A pointer to a new object. It `isShared` if calls that wait for this one may have objects from the same site,
  /// whose lives end later.
  Value allocate(Objects::Kind kind, const Operand& size, Contents::Fill fill, bool isShared = false);
  Value allocateOnStack(const Operand& size);
  void free(const Value& pointer);
  /// Ends the lifetime of variables and stack objects of the current call.
  void release(const std::vector<ObjectId>& objects, bool isShared);

  Contents contentsOfScalar(ir::VariableId variable);
  /// Whether the address is so near to its object that no arithmetic in its type has wrapped or overflowed.
  bool isNearObject(const Value& address) const;
  /// Distinct objects have distinct addresses, unless one takes the place of a freed one, or both are literals.
  bool mayShareStorage(const Targets& a, const Targets& b) const;
  /// The objects that can be got to from `targets`, which are all exposed from now on.
  Targets exposeReachable(const Targets& targets);
  /// Each byte of the objects may change.
  void scramble(const Targets& targets);
  /// Any value of the type, which hides `operand`'s pointers from then on.
  Operand flatten(const Operand& operand, ir::Type type);

private:
  bool leadsAnywhere();
  /// Nothing if the object is not there to be accessed.
  std::optional<Range> sizeOf(ObjectId object) const;
  std::optional<Positions> positionsIn(ObjectId object, const Range& offsets, std::int64_t size) const;
  bool isInBounds(ObjectId object, const Range& objectSize, const Operand& address, const Operand& size) const;
  void storeIn(ObjectId object, const Positions& positions, ir::Type type, Operand operand, bool isStrong);
  bool isWholeObject(const Location& location, const Range& size) const;
  ir::Type pieceAt(const Location& source, std::int64_t offset, std::int64_t rest) const;
  void blur(const Location& destination, const Value& byte, const Range& size);
  void age(ObjectId recent);

  Run& run_;
  State& state_;
};

inline Operand constantOperand(const Integer& value) { return {Value::integer(Range(value))}; }

/// Addresses this near to zero are taken for the null pointer plus the offset of a member.
inline Interval nullPage() { return {-4095, 4095}; }

} // namespace kildall::analysis
