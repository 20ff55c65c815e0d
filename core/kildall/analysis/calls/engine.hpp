#pragma once

#include "kildall/analysis/calls/calls.hpp"

namespace kildall::analysis {

/// Owns the parts of one analysis.
class Engine {
public:
  /// `exposed` is what an earlier analysis found to be so.
  Engine(ProgramFacts& facts, const Settings& settings, Budget& budget, Targets exposed);

  Calls& calls() { return calls_; }

private:
  memory::Precision precision_;
  CallStack stack_;
  Reporter reporter_;
  Exposure exposure_;
  Meter meter_;
  Calls calls_;
};

/// A flow- and context-sensitive analysis of the program from its entry function. Throws `BudgetExhausted`.
Outcome runEngine(ProgramFacts& facts, const Settings& settings, Budget& budget);
/// The same, if that takes a number of steps in proportion to the program. Otherwise `settings` are changed to merge
/// all the calls of each function, which takes polynomial time.
Outcome runEngineOrCoarsen(ProgramFacts& facts, Settings& settings, Budget& budget);

} // namespace kildall::analysis
