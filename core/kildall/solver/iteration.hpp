#pragma once

#include "kildall/graph/weak_order.hpp"
#include "kildall/solver/options.hpp"
#include "kildall/support/budget.hpp"

#include <deque>

namespace kildall::solver::detail {

/// The iteration strategies. They decide which equation to evaluate next and never see a value, so they are compiled
/// once for all lattices.
class Iteration {
public:
  Iteration(const Iteration&) = delete;
  Iteration& operator=(const Iteration&) = delete;

  /// Runs the strategy that the options name (Wto for Mop) until no point waits.
  void run();

protected:
  Iteration(const graph::FlowGraph& graph, const Options& options, Budget& budget, bool canWiden);
  ~Iteration() = default;

  // Each of the next three evaluates the point's equation, and says whether its value changed.
  /// Takes the new value, unless the old one covers it. At a widening point, it joins or widens.
  virtual bool ascend(PointId point) = 0;
  /// Takes the new value without comparing.
  virtual bool overwrite(PointId point) = 0;
  enum class Descent : std::uint8_t { Narrowed, Stable, Unstable };
  /// Narrows at a widening point. `Unstable` means that the new value is not below the old, which is then kept.
  virtual Descent descend(PointId point) = 0;
  /// Puts back the value that the last `descend` of the point replaced.
  virtual void undoDescent(PointId point) = 0;
  /// Evaluates the point's equation now, for the next `ascend` to use.
  virtual void stage(PointId point) = 0;
  /// Sets the point back to bottom.
  virtual void reset(PointId point) = 0;

  struct PointState {
    bool isEntry = false;
    bool hasValue = false;
    bool waits = false; ///< an input changed since it was last evaluated
    bool wasWidened = false;
    std::uint32_t joins = 0;
  };

  void countStep();
  void wake(PointId point);
  /// Records that the value of `point` changed.
  void touch(PointId point);
  std::vector<PointId> waitingPoints(PointId current) const;

  const graph::FlowGraph& graph_;
  const Options& options_;
  Budget& budget_;
  const bool widens_;
  Statistics statistics_;
  std::vector<PointState> points_;
  std::vector<bool> edgeIsCached_;

private:
  struct Loop;

  PointId takeFromWorklist();
  bool anyWaits(std::uint32_t begin, std::uint32_t end) const;
  void runWorklist();
  void runRoundRobin();
  void runKleene();
  void narrowEverywhere();
  void runWeakOrder();
  Loop enterLoop(std::uint32_t position);
  bool needsAnotherPass(Loop& loop);

  bool usesWorklist_ = false;
  std::deque<PointId> worklist_; // for reverse postorder, a heap of positions
};

} // namespace kildall::solver::detail
