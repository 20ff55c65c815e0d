#pragma once

#include "kildall/graph/weak_order.hpp"
#include "kildall/ir/program.hpp"

#include <bitset>
#include <map>

namespace kildall::analysis {

/// Which locals may still be read, so that the others can be dropped from states. Unlike the analysis that users ask
/// for, it must cost next to nothing: it follows only the first few hundred scalars whose address is not taken.
class Liveness {
public:
  Liveness(const ir::Program& program, const ir::Function& function, const graph::WeakOrder& order);

  bool isDead(ir::VariableId variable, ir::PointId point) const { return (setOf(variable) & ~live_[point]).any(); }
  /// The locals that may have a value before or from the edge, and are never read after it.
  const std::vector<ir::VariableId>& dyingOn(ir::EdgeId edge) const { return dying_[edge]; }

private:
  using Set = std::bitset<512>;

  Set setOf(std::optional<ir::VariableId> variable) const;

  std::map<ir::VariableId, std::size_t> bits_;
  std::vector<Set> live_; // by point
  std::vector<std::vector<ir::VariableId>> dying_;
};

} // namespace kildall::analysis
