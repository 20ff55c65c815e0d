#pragma once

#include "kildall/analysis/semantics/objects.hpp"

namespace kildall::analysis {

/// The objects that an address of unknown origin may lead to. It is one fact about a whole analysis, which has to be
/// repeated if the set grows after something has relied on it.
class Exposure {
public:
  Exposure(const Objects& objects, Targets exposed) : objects_(objects), exposed_(std::move(exposed)) {}

  void add(const Targets& targets);
  const Targets& consult();
  std::vector<ObjectId> consultFunctions();

  const Targets& all() const { return exposed_; }
  bool isStale() const { return isStale_; }

private:
  const Objects& objects_;
  Targets exposed_;
  bool wasConsulted_ = false;
  bool wereFunctionsConsulted_ = false;
  bool isStale_ = false;
};

} // namespace kildall::analysis
