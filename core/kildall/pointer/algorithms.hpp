#pragma once

#include "kildall/pointer/constraints.hpp"

#include <map>
#include <set>

// Each algorithm answers the queries that `result` lists, and adds its calls and sets in any order.
namespace kildall::pointer {

void runAndersen(const Constraints& constraints, bool wantsSets, Budget& budget, Result& result);
void runSteensgaard(const Constraints& constraints, bool wantsSets, Budget& budget, Result& result);
void runFlow(const ir::Program& program, const Options& options, Budget& budget, Result& result);
void runIdeal(const ir::Program& program, const Options& options, Budget& budget, Result& result);

/// The steps that both algorithms on constraints go through.
template <typename Solver>
void solveConstraints(const Constraints& constraints, bool wantsSets, Budget& budget, Result& result) {
  result.calls = constraints.directCalls;
  Solver solver(constraints, budget, result);
  solver.solve();
  solver.answerQueries();
  if (wantsSets) solver.reportSets();
}

/// Whether people want to see what the variable holds: it is one of theirs, and a pointer or an aggregate.
inline bool isReported(const ir::Program& program, ir::VariableId id) {
  const ir::Variable& variable = program.variables[id];
  return !variable.isTemporary && (!variable.type || variable.type == program.pointerType);
}

/// Gathers what pointers hold at each point, for the algorithms that tell points apart.
class PointTable {
public:
  struct Entry {
    std::set<Location> targets;
    std::size_t certainIn = 0; ///< the number of states in which it has one known target
  };
  struct Point {
    std::size_t states = 0;
    std::map<Location, Entry> pointers;
  };

  /// Counts one more state at the point.
  Point& addState(ir::FunctionId function, ir::PointId point);
  void report(Result& result) const;

private:
  std::map<std::uint64_t, Point> points_;
};

} // namespace kildall::pointer
