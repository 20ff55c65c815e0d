#pragma once

#include "kildall/pointer/pointer.hpp"

#include <unordered_map>

namespace kildall::pointer {

/// Names locations as people would: `p`, `f::p`, `s.next`, `a[*]`, `heap@12.f`. No two objects share a name.
class LocationNames {
public:
  explicit LocationNames(const ir::Program& program);

  std::string object(const Location& location) const;
  /// A pointer to an object's start is a pointer to the object; what is held there is held by its first field.
  std::string target(const Location& location) const {
    return location.offset == 0 && location.stride == 0 ? object(location) : holder(location);
  }
  std::string holder(const Location& location) const;

private:
  const ir::Program& program_;
  std::vector<std::string> variables_;
  std::unordered_map<ir::SiteId, std::string> sites_;
};

} // namespace kildall::pointer
