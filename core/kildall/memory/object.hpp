#pragma once

#include "kildall/memory/contents.hpp"

namespace kildall::memory {

class MemoryDomain;

/// Something that a memory domain follows in one object. Its number is a ghost variable of the numeric domain, where it
/// is related to the program's variables and to other facts.
struct Fact {
  const MemoryDomain* domain;
  ir::Type type;
  std::int64_t offset;
  std::int64_t stride = 0;
  Value value; ///< what the domain knows beside the number
  domain::Dim ghost = 0;

  /// Whether it asks the same question, of whatever object.
  bool isLike(const Fact& other) const {
    return domain == other.domain && type == other.type && offset == other.offset && stride == other.stride;
  }
};

/// How many pointers lead to a node, at most, from outside scalar variables; see shapes.hpp.
enum class Links : std::uint8_t { None, One, Two, Many };

/// An object's part of a state. The contents hold by themselves, and each fact says more.
struct Object {
  Contents contents;
  Range size;
  bool mayBeLive = true;
  bool mayBeFreed = false;
  /// Whether the variable of the numeric domain that has the object's number is its size.
  bool hasSizeVariable = false;
  std::vector<Fact> facts;
  Links links = Links::None; ///< of no account unless it is a node

  const Fact* find(const Fact& like) const;
  void replaceTargets(const Targets& gone, const Targets& replacement);

  /// The ghosts are left to the state, as is `other`'s having the same facts in a join.
  bool leq(const Object& other) const;
  /// Widens instead if there are thresholds. Returns the work done.
  std::uint64_t join(const Object& other, const domain::Thresholds* thresholds);
};

} // namespace kildall::memory
