#pragma once

#include "kildall/analysis/calls/engine.hpp"

namespace kildall::analysis {

/// Sorts the code that no analysis reached into what is dead, and what lies behind a fault that ends every run.
class Reach {
public:
  /// `isReached` and `stops` are as in an `Outcome`.
  Reach(ProgramFacts& facts, const std::vector<bool>& isReached, const std::map<ir::SiteId, Fault>& stops);

  /// Each has some code behind it.
  const std::vector<Fault>& faults() const { return faults_; }
  /// The number of the fault that the edge lies behind.
  std::optional<std::size_t> faultBefore(const ir::Edge& edge) const;

  std::vector<DeadCode> deadCode() const;
  Coverage coverage() const;

private:
  bool isReached(const ir::Function& function, ir::PointId point) const;
  bool isBehindFault(const ir::Function& function, ir::PointId point) const;
  void markFrom(ir::FunctionId function, ir::PointId point, const Fault& fault);

  ProgramFacts& facts_;
  const ir::Program& program_;
  const std::vector<bool>& isReached_;
  std::vector<Fault> faults_;
  std::map<ir::SiteId, std::size_t> faultBefore_;
};

} // namespace kildall::analysis
