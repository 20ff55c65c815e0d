#pragma once

#include "kildall/analysis/results/checks.hpp"
#include "kildall/analysis/results/reach.hpp"

namespace kildall::analysis {

/// What the analyses of a program have settled so far. Each is sound by itself, so a check is proved as soon as one
/// of them has no alarm for it.
class Verdicts {
public:
  struct Open {
    CheckSite check;
    std::shared_ptr<const Alarm> alarm;
    std::optional<std::vector<Integer>> failingInputs;
    std::string precondition;
  };

  Verdicts(ProgramFacts& facts, CheckSet kinds) : facts_(facts), program_(facts.program), kinds_(kinds) {}

  /// Takes in a finished analysis that made at least the checks of `openKinds()`. Returns whether it settled any.
  bool add(const Outcome& outcome, const std::string& technique);
  /// A run failed a check. Returns whether that was news.
  bool refute(ir::CheckKind kind, Place place, const std::vector<Integer>& inputs);
  /// Proves an open check.
  void settle(std::uint64_t key, const std::string& technique);

  bool hasResults() const { return !techniques_.empty(); }
  /// The checks with an alarm, by `Findings::keyOf`.
  std::map<std::uint64_t, Open>& open() { return open_; }
  /// Of the alarms that no run has confirmed.
  CheckSet openKinds() const;
  /// The open checks at which some analysis dropped the runs that leave a member array.
  std::set<ir::SiteId> openMemberChecks() const;
  const std::set<ir::FunctionId>& unknownFunctions() const { return unknownFunctions_; }

  /// Fills in the checks, one for each kind at each place, and what was and was not reached.
  void report(bool describesPassed, Result& result) const;

private:
  void addFirst(const Outcome& outcome);
  void explainAlarm(const CheckSite& check, Check& result) const;
  bool isAccepted(ir::CheckKind kind, Place place, std::vector<std::string>& notes) const;
  Blockage describe(const Fault& fault, std::vector<std::string>& notes) const;
  void listChecks(const Reach* reach, bool describesPassed, Result& result) const;

  ProgramFacts& facts_;
  const ir::Program& program_;
  CheckSet kinds_;
  std::map<std::uint64_t, Open> open_;
  std::map<std::uint64_t, std::uint32_t> settledBy_; // an index into `techniques_`, unless it is the first
  std::vector<std::string> techniques_;
  std::vector<bool> isReached_;
  std::map<ir::SiteId, Fault> stops_;
  std::set<ir::SiteId> memberAlarms_;
  std::set<ir::FunctionId> unknownFunctions_;
};

} // namespace kildall::analysis
