#pragma once

#include "kildall/analysis/calls/calls.hpp"
#include "kildall/memory/node_graph.hpp"

namespace kildall::analysis {

/// A recursive call is given only the nodes that it can reach, and the others are put back when it returns (Rinetzky,
/// Bauer, Reps, Sagiv and Wilhelm, POPL 2005). A node that is given and that the callers point to is a cutpoint: a
/// variable follows it through the call, to tell where those pointers lead afterwards.
class LocalHeap {
public:
  /// `state` is `before` without the `hidden` variables. Takes out of it the other locals that point to nodes, and the
  /// nodes that are then out of reach. Nothing, and no change, if the cutpoints are too many or not single nodes.
  static std::optional<LocalHeap> cut(Calls& calls, const State& before, State& state, domain::Dims hidden,
                                      const std::vector<Targets*>& arguments);

  /// Adds to what is taken over from the callee's exit, and takes out what is not.
  void adjust(domain::Dims& changed, const State& exit) const;
  /// Puts the nodes back in a state that has taken that over. Returns the holders that the callee did not see.
  domain::Dims restore(State& state, const State& exit) const;

private:
  struct Cutpoint {
    ObjectId node;
    ObjectId variable;
    memory::Links outerLinks = memory::Links::None;
  };

  explicit LocalHeap(Calls& calls) : calls_(&calls) {}

  bool findCutpoints(const memory::NodeGraph& graph, State before, const std::vector<ObjectId>& given,
                     const std::vector<Targets*>& arguments);
  void enter(State& state, const std::vector<Targets*>& arguments) const;

  Calls* calls_;
  domain::Dims hidden_;
  domain::Dims seen_; // all nodes, and the holders that point to some and stay in the callee's state
  std::map<ObjectId, Object> kept_;
  std::vector<Cutpoint> cutpoints_;
};

} // namespace kildall::analysis
