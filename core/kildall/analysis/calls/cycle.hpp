#pragma once

#include "kildall/analysis/calls/calls.hpp"

namespace kildall::analysis {

/// Thrown to the frame number `root`, which then analyses its call again as a cycle that has these functions.
struct Recursion {
  std::size_t root;
  std::vector<ir::FunctionId> functions;
};

/// Solves the functions that call each other as one system of equations, with an input and an effect for each. A call
/// between them adds to the callee's input and takes its effect as it stands, so no fixpoint nests inside another.
/// The call that begins the cycle, which is the current frame, keeps its own input.
class Cycle {
public:
  struct Effect {
    State exit;
    Footprint footprint;
  };

  Cycle(Calls& calls, State input);

  /// The states at the exit of the first call. More members join as they are found.
  States solve(const std::vector<ir::FunctionId>& members);
  /// With every function of the program as a member.
  States solveAll();

  std::size_t root() const { return root_; }
  bool has(ir::FunctionId function) const { return hasAll_ || members_.contains(function); }
  /// The body being analysed is analysed again when the effect grows.
  const Effect& consult(ir::FunctionId function);

private:
  struct Body {
    ir::FunctionId function;
    const ir::Edge* callEdge = nullptr; ///< one that leads to it, to show in alarms
    State input;
    Effect effect;
    Findings findings;
    std::set<std::size_t> callers;
    std::map<const ir::Edge*, unsigned> risesOfInput;
    unsigned risesOfExit = 0;
  };

  std::size_t bodyOf(ir::FunctionId function);
  void analyse(Body& body);
  void passInputs(const Findings& findings);
  bool raise(State& assumed, State found, unsigned& rises, ir::FunctionId function) const;

  Calls& calls_;
  std::size_t root_;
  bool hasAll_ = false;
  std::set<ir::FunctionId> members_;
  std::deque<Body> bodies_; // the first call's, and then the members' in the order in which they are met
  std::map<ir::FunctionId, std::size_t> numbers_;
  std::set<std::size_t> waiting_;
  std::size_t current_ = 0;
  States exits_;
};

} // namespace kildall::analysis
