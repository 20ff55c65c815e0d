#pragma once

#include "kildall/memory/targets.hpp"

#include <compare>
#include <functional>

namespace kildall::memory {

/// A node is named after what leads to it, so that two states of one shape use the same names; see shapes.hpp.
struct NodeName {
  enum class Role : std::uint8_t {
    Fresh,       ///< allocated on the edge that is being followed
    Unfolded,    ///< taken out of a segment for that edge
    Held,        ///< the one that the holder points to
    Segment,     ///< all the unshared ones that hang from the holder
    KeptNode,    ///< the holder itself, which a recursive call could not reach, just after that call
    KeptSummary, ///< likewise
  };

  ObjectId family;
  Role role;
  ObjectId holder = 0;
  std::int64_t offset = 0;
  unsigned rank = 0; ///< among those that one pointer may lead to

  auto operator<=>(const NodeName&) const = default;
};

/// Gives the object that has a name.
using Naming = std::function<ObjectId(const NodeName&)>;

} // namespace kildall::memory
