#pragma once

#include "kildall/support/error.hpp"

#include <cstdint>
#include <functional>
#include <limits>

namespace kildall {

class Budget;

/// Thrown by `Budget::spend`. `source` tells whoever set a budget whether it was theirs that ran out.
class BudgetExhausted : public Error {
public:
  BudgetExhausted(const Budget* source, const std::string& message)
      : Error(ErrorKind::Limit, message), source(source) {}
  const Budget* source;
};

/// Counts steps, not seconds, so that every platform stops at the same place.
class Budget {
public:
  static constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
  /// Called now and then with the steps spent. It returns true to stop: a time-out or a cancel.
  using Interrupt = std::function<bool(std::uint64_t steps)>;

  explicit Budget(std::uint64_t limit = unlimited, Interrupt interrupt = {})
      : limit_(limit), interrupt_(std::move(interrupt)) {}
  /// A share of `parent`: what it spends, the parent spends too.
  Budget(Budget& parent, std::uint64_t limit) : limit_(limit), parent_(&parent) {}

  void spend(std::uint64_t steps = 1) {
    spent_ += steps;
    if (parent_) parent_->spend(steps);
    if (spent_ > limit_) throw BudgetExhausted(this, "the budget of " + std::to_string(limit_) + " steps ran out");
    if (spent_ >= nextPoll_) poll();
  }
  std::uint64_t spent() const { return spent_; }
  std::uint64_t remaining() const { return spent_ < limit_ ? limit_ - spent_ : 0; }

private:
  static constexpr std::uint64_t pollInterval = 2048;

  void poll() {
    nextPoll_ = spent_ + pollInterval;
    if (interrupt_ && interrupt_(spent_)) throw BudgetExhausted(this, "stopped by a time-out or a cancel");
  }

  std::uint64_t limit_;
  std::uint64_t spent_ = 0;
  std::uint64_t nextPoll_ = pollInterval;
  Budget* parent_ = nullptr;
  Interrupt interrupt_;
};

} // namespace kildall
