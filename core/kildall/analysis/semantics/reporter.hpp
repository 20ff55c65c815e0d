#pragma once

#include "kildall/analysis/semantics/call_stack.hpp"
#include "kildall/analysis/semantics/outcome.hpp"
#include "kildall/analysis/semantics/settings.hpp"

namespace kildall::analysis {

/// Takes down what an analysis finds.
class Reporter {
public:
  Reporter(const ir::Program& program, const Settings& settings, const CallStack& stack);

  bool wants(ir::CheckKind kind) const { return settings_.checks[static_cast<std::size_t>(kind)]; }
  void alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender = {},
             std::optional<ObjectId> object = {});
  /// Runs may end at this check, whether or not it is wanted.
  void noteFault(ir::SiteId site, ir::CheckKind kind) { fault = faultAt(site, kind).first; }
  /// The site at which a check of the current call is reported.
  ir::SiteId reportedSite(ir::SiteId site) const { return faultAt(site, ir::CheckKind::Bounds).first.site; }
  void noteAccess(ir::SiteId site, const Location& location);
  /// A state at a point of the current call.
  void observe(ir::PointId point, bool isLoopHead, const State& state);
  void addFindings(const Findings& more) { outcome.findings.add(more, observedWidth()); }

  /// Runs `pass`, and returns its findings without keeping them.
  template <typename Pass>
  Findings isolate(Pass pass) {
    Findings outer = std::exchange(outcome.findings, {});
    try {
      pass();
    } catch (...) {
      outcome.findings = std::move(outer);
      throw;
    }
    return std::exchange(outcome.findings, std::move(outer));
  }

  Outcome outcome;
  std::optional<Fault> fault;    ///< the last check of the edge being followed that may have ended runs
  std::optional<Fault> lastStop; ///< the last that ended all runs on a path to the exit of its function
  bool isRechecking = false;     ///< so a solver's steps are a repetition

private:
  /// The check as the user sees it, and the number of frames down to its own.
  std::pair<Fault, std::size_t> faultAt(ir::SiteId site, ir::CheckKind kind) const;
  std::size_t observedWidth() const;

  const ir::Program& program_;
  const Settings& settings_;
  const CallStack& stack_;
};

} // namespace kildall::analysis
