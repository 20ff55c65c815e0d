#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace kildall::memory {

/// A variable, a function or an allocated object; see `ObjectTable`.
using ObjectId = std::uint32_t;

/// The bases that a scalar's number may be an offset from.
class Targets {
public:
  enum Flag : std::uint8_t {
    Number = 1,   ///< no base: an integer, or an address of unknown origin
    Null = 2,     ///< exactly the null pointer
    NearNull = 4, ///< the null pointer with an offset
    Dangling = 8, ///< an object whose lifetime has ended
  };

  Targets() = default;
  explicit Targets(std::uint8_t flags) : flags_(flags) {}
  /// `objects` is in ascending order.
  Targets(std::vector<ObjectId> objects, std::uint8_t flags);

  /// `isUnique` says that the object is one in every run, not a summary of several.
  static Targets of(ObjectId object, bool isUnique);

  std::span<const ObjectId> objects() const {
    return objects_ ? std::span<const ObjectId>(*objects_) : std::span<const ObjectId>();
  }
  std::uint8_t flags() const { return flags_; }
  bool has(Flag flag) const { return (flags_ & flag) != 0; }
  bool contains(ObjectId object) const;
  bool isEmpty() const { return !objects_ && flags_ == 0; }
  /// Whether every member is a number or null, with no object behind it.
  bool isPlain() const { return !objects_ && !has(Dangling); }
  bool isOneObject() const { return flags_ == 0 && objects().size() == 1; }
  bool isUniqueObject() const { return isUnique_ && flags_ == 0; }
  Targets withFlags(unsigned flags) const;

  bool leq(const Targets& other) const;
  Targets join(const Targets& other) const;
  Targets meet(const Targets& other) const;
  /// With `replacement` in place of those of its objects that `gone` has.
  Targets replaced(const Targets& gone, const Targets& replacement) const;
  bool sharesObjectWith(const Targets& other) const;

private:
  std::shared_ptr<const std::vector<ObjectId>> objects_; // null if there are none
  std::uint8_t flags_ = 0;
  bool isUnique_ = false;
};

} // namespace kildall::memory
