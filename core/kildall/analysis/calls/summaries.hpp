#pragma once

#include "kildall/analysis/semantics/outcome.hpp"

namespace kildall::analysis {

/// The result of one call, to be reused for equal inputs.
struct Summary {
  State input;
  States outputs;
  Findings findings;
  /// What the call read or wrote. If `isLocal`, nothing else can affect it or be affected; otherwise it holds only
  /// for the whole input state.
  Footprint footprint;
  domain::Dims objects; ///< those of the footprint, the parameters and the result
  bool isLocal = false;
  bool isFramed = false; ///< its numbers are only those that the callee was shown
  std::uint64_t cost = 0;
  std::optional<Fault> lastStop;

  bool appliesTo(const State& state) const;
  States apply(const State& state) const;
};

/// Keeps the last summary of each call site, and the last few of each function.
class Summaries {
public:
  const Summary* find(ir::FunctionId function, ir::SiteId site, const State& input) const;
  void add(ir::FunctionId function, ir::SiteId site, Summary summary);
  /// After a few short calls in a row, most calls of a function are not summarised, which spares copying their input.
  void noteCheap(ir::FunctionId function) { ++cheapCalls_[function]; }
  bool isTooCheap(ir::FunctionId function);

private:
  std::map<ir::FunctionId, unsigned> cheapCalls_;
  using Shared = std::shared_ptr<const Summary>;
  std::map<std::pair<ir::FunctionId, ir::SiteId>, Shared> bySite_;
  std::map<ir::FunctionId, std::vector<Shared>> byFunction_;
};

} // namespace kildall::analysis
