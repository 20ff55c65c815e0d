#pragma once

#include "kildall/analysis/calls/calls.hpp"

namespace kildall::analysis {

/// Shows a callee only the numbers that it is likely to touch, so that its result can be reused for callers which
/// differ in the rest. A number that is related to a hidden one leaves a frozen copy, which the callee cannot change
/// and through which its results are related to the caller's variables again (Jeannet, Loginov, Reps and Sagiv, SAS
/// 2004).
class Framing {
public:
  /// `state` has the callee's parameters bound, and becomes its input. `expected` is sorted.
  Framing(Calls& calls, ir::FunctionId callee, const Footprint& expected, State& state);

  /// The caller's state, with the callee's result in it, after a call that had `footprint` and ended in `exit`.
  State restore(State exit, const Footprint& footprint) const;

private:
  domain::Dims linkedTo(const domain::Dims& dims, const domain::Domain& numbers) const;
  void freeze(const domain::Dims& changing, const domain::Dims& shown, State& state);

  Calls& calls_;
  ir::FunctionId callee_;
  State before_;
  domain::Dims frozen_;
};

} // namespace kildall::analysis
