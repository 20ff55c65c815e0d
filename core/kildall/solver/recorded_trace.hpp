#pragma once

#include "kildall/solver/options.hpp"

namespace kildall::solver {

/// A trace that outlives its solver. It keeps the first steps and counts the rest.
template <typename Value>
struct RecordedTrace {
  static constexpr std::size_t maxSteps = 20'000;
  struct Entry {
    PointId point;
    Action action;
    Value before;
    Value after;
    std::vector<PointId> worklist;
  };

  std::vector<Entry> steps;
  std::uint64_t omitted = 0;

  /// Refers to this object, which must stay in place while the solver runs.
  Trace<Value> recorder() {
    return [this](const Step<Value>& step) {
      if (steps.size() == maxSteps)
        ++omitted;
      else
        steps.push_back(
            {step.point, step.action, step.before, step.after, {step.worklist.begin(), step.worklist.end()}});
    };
  }
};

} // namespace kildall::solver
