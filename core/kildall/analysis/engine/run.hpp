#pragma once

#include "kildall/analysis/engine/engine.hpp"
#include "kildall/analysis/engine/summaries.hpp"

namespace kildall::analysis {

class Cycle;

/// A call in progress.
struct Frame {
  ir::FunctionId function;
  const ir::Edge* callEdge; ///< null for the entry function
  std::uint32_t context = 0;
  Cycle* cycle = nullptr;      ///< if the call stands for all calls of a member of this cycle
  std::uint64_t startCost = 0; ///< `Run::cost` when it began
  std::vector<ObjectId> stackObjects;
  bool hasReturned = false; ///< it is the entry function's, kept for the calls at exit
};

/// The working state of one analysis, shared by the parts of the engine.
class Run {
public:
  Run(ProgramFacts& facts, const Settings& settings, Budget& budget, Targets exposed);

  Frame& frame() { return frames.back(); }
  Journal& journal() { return objects.journal; }

  /// Charges a step, and the work that domains and memory have done since the last one.
  void spend() {
    cost += 1 + cellsVisited / 8;
    budget.spend(1 + std::exchange(settings.context->work, 0) +
                 (std::exchange(cellsVisited, 0) + std::exchange(objects.unsharedWork, 0)) / 8);
  }
  bool wants(ir::CheckKind kind) const { return settings.checks[static_cast<std::size_t>(kind)]; }
  void alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender = {},
             std::optional<ObjectId> object = {});
  /// Runs may end at this check, whether or not it is wanted.
  void noteFault(ir::SiteId site, ir::CheckKind kind) { fault = faultAt(site, kind).first; }
  void observe(ir::PointId point, const State& state);
  void addFindings(const Findings& more) { findings().add(more, observedWidth()); }
  Findings& findings() { return outcome.findings; }
  /// Runs `pass`, and returns its findings without keeping them.
  template <typename Pass>
  Findings isolate(Pass pass) {
    Findings outer = std::exchange(findings(), {});
    try {
      pass();
    } catch (...) {
      findings() = std::move(outer);
      throw;
    }
    return std::exchange(findings(), std::move(outer));
  }

  void expose(const Targets& targets);
  const Targets& consultExposed();
  std::vector<ObjectId> consultExposedFunctions();

  ProgramFacts& facts;
  const ir::Program& program;
  Objects& objects;
  const Settings& settings;
  Budget& budget;
  const domain::Traits traits;
  const bool isAssisted; ///< the domain is helped by the ranges of subexpressions
  const bool dropsDeadVariables;

  Outcome outcome;
  Summaries summaries;
  std::deque<Frame> frames;
  const ir::Edge* edge = nullptr; ///< the one being followed
  std::uint64_t cellsVisited = 0;
  bool isRechecking = false; ///< so the solver's steps are a repetition
  /// The edges followed and the cells visited so far, counting those of a reused call again. What a piece of the
  /// program adds to it depends on its state and the settings alone, which the steps spent do not.
  std::uint64_t cost = 0;
  std::optional<Fault> fault;    ///< the last check of the edge being followed that may have ended runs
  std::optional<Fault> lastStop; ///< the last that ended all runs on a path to the exit of its function
  bool hasLeftProgram = false;   ///< code outside has been called
  bool areStaticsExposed = false;
  bool isExposedStale = false; ///< it grew after an access had relied on it

private:
  /// The check as the user sees it, and the number of frames down to its own.
  std::pair<Fault, std::size_t> faultAt(ir::SiteId site, ir::CheckKind kind) const;
  std::size_t observedWidth() const;

  bool wasExposedConsulted_ = false;
  bool wereFunctionsConsulted_ = false;
};

/// Keeps a frame on the stack, with a scope of the journal, until it is left or destroyed.
class Activation {
public:
  Activation(Run& run, Frame frame);
  Activation(const Activation&) = delete;
  Activation& operator=(const Activation&) = delete;
  ~Activation();

  /// Tells the caller what the call did to all but its own locals, and returns that too.
  Footprint leave();

private:
  Run& run_;
  std::optional<Journal::Scope> scope_;
};

} // namespace kildall::analysis
