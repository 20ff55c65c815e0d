#pragma once

#include "kildall/analysis/semantics/context.hpp"

namespace kildall::analysis {

/// The memory of one state as a program uses it: with checks, with addresses of unknown origin, and with objects named
/// after their sites. access.cpp has the checks, and allocation.cpp the lifetimes.
class Access {
public:
  enum class Kind : std::uint8_t { Read, Write };

  Access(const Context& context, State& state) : memory(state, context.precision), context_(context), state_(state) {}

  /// Makes the null, bounds and free checks of an access of `size` bytes, and keeps the runs that pass them.
  Location locate(const Operand& address, const Operand& size, Kind kind, ir::SiteId site);
  /// Whether each of its bytes lies inside a live object.
  bool isInside(const Location& location) const;
  Operand load(const Location& location, ir::Type type);
  /// What each byte of a block may be; bottom if it has none.
  Value loadBytes(const Location& location, const Operand& size);
  void store(const Location& location, ir::Type type, Operand operand);
  void copy(const Location& destination, const Location& source, const Operand& size);
  void fill(const Location& destination, const Value& byte, const Operand& size);

  /// A pointer to a new object. It `isShared` if calls that wait for this one may have objects from the same site,
  /// whose lives end later.
  Value allocate(Objects::Kind kind, const Operand& size, Contents::Fill fill, bool isShared = false);
  Value allocateOnStack(const Operand& size);
  /// Makes the free check, and tells whether any run passes it.
  bool checkFree(const Value& pointer);
  void free(const Value& pointer);
  /// The new object, in the runs in which `realloc` succeeds.
  Value reallocate(const Value& pointer, const Operand& size);
  /// Ends the lifetime of variables and stack objects of the current call.
  void release(const std::vector<ObjectId>& objects, bool isShared);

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

  Memory memory;

private:
  bool leadsAnywhere();
  Value loadUnknown(const Location& location, ir::Type type);
  void storeUnknown(const Location& location, const Value& value);
  bool isInBounds(ObjectId object, const Range& objectSize, const Operand& address, const Operand& size);
  bool isBetween(const Operand& address, const Operand& size, const Integer& start, const Bound& end) const;
  void keepBetween(Location& location, const Operand& size, const Integer& start, const Bound& end);
  void checkMember(Location& location, const Operand& address, const Operand& size, ir::SiteId site);
  ObjectId objectMadeHere(Objects::Kind kind);
  Targets freedBy(const Value& pointer);

  const Context& context_;
  State& state_;
};

/// Addresses this near to zero are taken for the null pointer plus the offset of a member.
inline Interval nullPage() { return {-4095, 4095}; }

} // namespace kildall::analysis
