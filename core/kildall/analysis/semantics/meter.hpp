#pragma once

#include "kildall/domain/domain.hpp"
#include "kildall/memory/object_table.hpp"
#include "kildall/support/budget.hpp"

namespace kildall::analysis {

/// Charges the work of an analysis to its budget, without telling what is left of that.
class Meter {
public:
  Meter(Budget& budget, domain::Context& domains, const memory::ObjectTable& memory)
      : budget_(budget), domains_(domains), memory_(memory) {
    memory.work = memory.unsharedWork = 0;
  }

  /// Charges a step, and the work that domains and memory have done since the last one.
  void spend(std::uint64_t steps = 1) {
    cost += 1 + memory_.work / 8;
    const std::uint64_t cells = std::exchange(memory_.work, 0) + std::exchange(memory_.unsharedWork, 0);
    budget_.spend(steps + std::exchange(domains_.work, 0) + cells / 8);
  }
  std::uint64_t spent() const { return budget_.spent(); }
  /// For a solver to charge its own steps to.
  Budget share() { return {budget_, Budget::unlimited}; }

  /// The edges followed and the cells visited so far, counting those of a reused call again. What a piece of the
  /// program adds to it depends on its state and the settings alone, which the steps spent do not.
  std::uint64_t cost = 0;

private:
  Budget& budget_;
  domain::Context& domains_;
  const memory::ObjectTable& memory_;
};

} // namespace kildall::analysis
