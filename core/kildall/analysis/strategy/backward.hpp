#pragma once

#include "kildall/analysis/calls/body.hpp"
#include "kildall/analysis/calls/engine.hpp"
#include "kildall/analysis/results/checks.hpp"

namespace kildall::analysis {

/// A value of the numeric domain for each point of the entry function.
using Layer = std::vector<domain::Domain>;

/// Alternates backward and forward analyses of the entry function (Cousot and Cousot, 1992): which of the reachable
/// states can go on to fail a check, which of those are reachable through such states alone, and so on.
class BackwardAnalysis {
public:
  /// `forward` is the outcome of `settings`, which keep one state at each point and observe them all.
  BackwardAnalysis(ProgramFacts& facts, const Settings& settings, const Outcome& forward, Budget& budget);

  /// Whether the program is small and simple enough.
  bool applies();

  struct Result {
    /// Forward and backward in turn. Every run that fails one of the checks stays within each of them.
    std::vector<Layer> layers;
    bool isImpossible = false; ///< no run fails them
  };
  Result analyse(const std::vector<CheckSite>& checks);

  /// What the inputs that come before the first loop or branch must satisfy, given a backward layer of `checks`.
  std::string describeInputs(const Layer& layer, const std::vector<CheckSite>& checks) const;

private:
  class Problem;

  State stateAt(ir::PointId point, const domain::Domain& numbers) const;
  domain::Domain after(ir::EdgeId edge, const domain::Domain& numbers);
  domain::Domain before(ir::EdgeId edge, const domain::Domain& known, const domain::Domain& wanted);
  domain::Domain failingOn(ir::EdgeId edge, const domain::Domain& known, const std::vector<CheckSite>& checks);

  bool mayFailOn(const ir::Edge& edge, const CheckSite& check) const;
  bool overwritesInput(const ir::Operation& operation, domain::Dims& used) const;

  Engine engine_;
  Calls& calls_;
  Budget& budget_;
  Activation activation_;
  const ir::Function& function_;
  std::vector<State> states_;
  domain::Dims shared_; // the scalars that a store or a call may change
};

} // namespace kildall::analysis
