#pragma once

#include "kildall/memory/memory_domain.hpp"

namespace kildall::memory {

/// What an analysis keeps of memory beyond its contents.
struct Precision {
  /// The domain that gives values to cells goes last, as the others use terms over the old values.
  std::vector<const MemoryDomain*> domains;
  bool keepsWitnesses = false;
  /// The numeric domain is helped by the ranges of operands, and spared the terms that it cannot use.
  bool isAssisted = false;
  bool isRelational = false;
  /// By variable or object, whether it may have relations and facts. Those past its end may.
  std::vector<bool> pack;
  /// The variables whose products have variables of their own.
  domain::Dims multiplied;

  bool isInPack(ObjectId id) const { return id >= pack.size() || pack[id]; }
};

/// The operations on one state: the product of the contents and the memory domains. They check nothing, and take no
/// account of addresses of unknown origin. memory.cpp has scalars, blocks.cpp runs of bytes and lifetimes.cpp objects.
class Memory {
public:
  Memory(State& state, const Precision& precision) : state_(state), table_(state.table()), precision_(precision) {}

  Operand readVariable(ObjectId variable);
  void writeVariable(ObjectId variable, Operand operand);

  /// Nothing if the object is not there to be accessed.
  std::optional<Range> sizeOf(ObjectId object) const;
  /// Whether it is one scalar's worth of one object.
  bool isExact(const Location& location) const {
    return table_.isCertain(location.targets) && location.offsets.constant();
  }
  bool isWholeObject(const Location& location, const Range& size) const;
  /// Bottom if no object has the bytes.
  Operand load(const Location& location, ir::Type type);
  /// The same, without starting to follow anything.
  Value peek(const Location& location, ir::Type type) { return load(location, type, false).value; }
  void store(const Location& location, ir::Type type, Operand operand);
  /// An exact location is now known to hold no more than `value`. Its bytes stay as they are.
  void narrow(const Location& location, ir::Type type, const Value& value);

  /// What each byte of a block may be.
  Operand loadBytes(const Location& source, const Operand& size);
  void copy(const Location& destination, const Location& source, const Operand& size);
  void fill(const Location& destination, const Operand& byte, const Operand& size);
  /// The length of the string there, if it is known to end inside its object.
  std::optional<Operand> lengthOf(const Location& string);

  /// Makes the object, which must not exist unless it is a summary.
  void allocate(ObjectId object, const Operand& size, Contents::Fill fill);
  /// Moves an object into the summary `old`, or lets the pointers to it dangle if it is dead.
  void age(ObjectId recent, ObjectId old);
  /// Frees the objects `from`, and makes `recent` with their first bytes, after ageing its namesake into `old`.
  void reallocate(const Targets& from, ObjectId recent, ObjectId old, const Operand& size);
  /// One of the objects, which the pointer that was freed leads to, is dead from now on.
  void free(const Targets& objects);
  /// Ends objects that began in the journal's current scope, so that the pointers to them dangle.
  void release(std::vector<ObjectId> objects);
  /// A variable or an object as contents alone.
  Object imageOf(ObjectId object);
  /// Each byte of the variable or object may change.
  void scramble(ObjectId object);

private:
  std::optional<Positions> positionsIn(ObjectId object, const Range& offsets, std::int64_t size) const;
  /// Nothing if no domain follows the object, or if it does not have the bytes.
  std::optional<Span> spanIn(ObjectId object, const Location& location, const Operand& size,
                             std::optional<ir::Type> type) const;
  Facts factsOf(ObjectId object, bool mayStart = true) {
    return {state_, object, mayStart && precision_.isInPack(object)};
  }
  Contents contentsOfScalar(ObjectId variable);
  Operand loadFrom(ObjectId object, const Location& location, ir::Type type, bool mayStart);
  Operand load(const Location& location, ir::Type type, bool mayStart);
  void storeIn(ObjectId object, const Positions& positions, ir::Type type, Operand operand, bool isStrong);
  void storeContents(const Location& location, ir::Type type, const Value& value);
  void announceBlock(const Location& destination, const Operand& byte, const Operand& size, const Location* source);
  ir::Type pieceAt(const Location& source, std::int64_t offset, std::int64_t rest) const;
  void blur(const Location& destination, const Value& byte, const Range& size);

  State& state_;
  const ObjectTable& table_;
  const Precision& precision_;
};

} // namespace kildall::memory
