#pragma once

#include "kildall/analysis/engine/engine.hpp"
#include "kildall/analysis/engine/summaries.hpp"

namespace kildall::analysis {

/// A recursion that is being solved: what its calls are assumed to start from and to give.
struct Recursion {
  State input;
  State output;
  State nestedInputs;
};

/// A call in progress.
struct Frame {
  ir::FunctionId function;
  const ir::Edge* callEdge; ///< null for the entry function
  unsigned instance = 0;    ///< which copy of its locals it uses, if their address is taken
  std::uint32_t context = 0;
  Recursion* recursion = nullptr; ///< if nested calls of this function take this call's result
  std::uint64_t serial = 0;
  /// The variables and objects that it has read or written, other than its own private scalars, with their earlier
  /// marks.
  std::vector<std::pair<ObjectId, std::uint64_t>> touched;
  std::vector<ObjectId> stackObjects;
  bool renamesObjects = false; ///< so its effect reaches beyond what it touched
};

/// The working state of one analysis, shared by the parts of the engine.
class Run {
public:
  Run(ProgramFacts& facts, const Settings& settings, Budget& budget, Targets exposed);

  Frame& frame() { return frames.back(); }
  void pushFrame(Frame frame);
  /// Passes what the frame touched on to its caller.
  Frame popFrame();
  /// Where a variable lives in the current call.
  ObjectId objectOf(ir::VariableId variable);
  void touch(ObjectId object);

  /// Charges a step, and the work that domains and memory have done since the last one.
  void spend() {
    budget.spend(1 + std::exchange(settings.context->work, 0) +
                 (std::exchange(cellsVisited, 0) + std::exchange(objects.joinWork, 0)) / 8);
  }
  bool wants(ir::CheckKind kind) const { return settings.checks[static_cast<std::size_t>(kind)]; }
  void alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender = {},
             std::optional<ObjectId> object = {});
  void observe(ir::PointId point, const State& state);
  void addFindings(const Findings& more) { findings().add(more, observedWidth()); }
  Findings& findings() { return outcome.findings; }
  /// Runs `pass`, and returns its findings without keeping them.
  template <typename Pass>
  Findings isolate(Pass pass) {
    Findings outer = std::exchange(findings(), {});
    pass();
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
  unsigned recheckDepth = 0;
  std::set<std::pair<ir::FunctionId, std::uint32_t>> longLoops; ///< those that unrolling failed to get to the end of
  bool areStaticsExposed = false;
  bool isExposedStale = false; ///< it grew after an access had relied on it

private:
  std::size_t observedWidth() const;

  std::vector<std::uint64_t> marks_; // by object: the serial number of the last frame to touch it
  std::uint64_t frameCount_ = 0;
  bool wasExposedConsulted_ = false;
  bool wereFunctionsConsulted_ = false;
};

} // namespace kildall::analysis
