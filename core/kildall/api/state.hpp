#pragma once

#include "kildall/domain/registry.hpp"

namespace kildall::api {

/// An immutable value of any domain, over variables that have names. Expressions and conditions are text in the
/// syntax of While, and a variable that was never mentioned may be any integer. Bad text throws `Error`.
class State {
public:
  /// All states that are combined must come from one call of this.
  static State top(std::string_view domainExpression, const domain::Registry& registry = {});

  State assign(const std::string& variable, const std::string& expression) const;
  State assume(const std::string& condition) const;
  State forget(const std::string& variable) const;
  State join(const State& other) const;
  State meet(const State& other) const;
  /// A bound that grows stops at the next of the `thresholds`.
  State widen(const State& next, std::vector<Integer> thresholds = {}) const;
  State narrow(const State& next) const;

  bool isBottom() const { return value_.isBottom(); }
  bool leq(const State& other) const { return value_.leq(valueOf(other)); }
  bool entails(const std::string& condition) const;
  domain::Range bounds(const std::string& expression) const;
  /// As in `0 ≤ i ≤ 800 ∧ i = j`.
  std::string toString() const;
  /// An object with that "text", and the constraints as "cases".
  std::string toJson() const;

private:
  class Vocabulary;
  State(std::shared_ptr<Vocabulary> vocabulary, domain::Domain value)
      : vocabulary_(std::move(vocabulary)), value_(std::move(value)) {}
  const domain::Domain& valueOf(const State& other) const;
  template <typename Change>
  State changed(Change change) const;
  State assume(const std::string& condition, bool holds) const;

  std::shared_ptr<Vocabulary> vocabulary_;
  domain::Domain value_;
};

} // namespace kildall::api
