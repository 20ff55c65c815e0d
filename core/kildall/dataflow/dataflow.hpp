#pragma once

#include "kildall/dataflow/fact_problem.hpp"
#include "kildall/ir/program.hpp"
#include "kildall/solver/recorded_trace.hpp"

#include <map>

namespace kildall::dataflow {

enum class Kind : std::uint8_t { Reaching, Available, Busy, Live, Exposed, Copies, Constants, Redundancy };
inline constexpr std::array<std::string_view, 8> kindNames = {"reaching", "available", "busy",      "live",
                                                              "exposed",  "copies",    "constants", "redundancy"};

inline bool isBackward(Kind kind) { return kind == Kind::Busy || kind == Kind::Live || kind == Kind::Exposed; }

/// What follows from an analysis.
struct Finding {
  enum class Kind : std::uint8_t { DeadStore, Uninitialised, Redundant, Copy, Constant, Insert, Delete };
  static constexpr std::array<std::string_view, 7> kindNames = {"dead-store", "uninitialised", "redundant", "copy",
                                                                "constant",   "insert",        "delete"};
  Kind kind;
  ir::EdgeId edge; ///< an insertion goes at its end
  Place place;
  std::string subject; ///< the variable or expression
  std::string message;
};

/// A definition and the places that may read its value.
struct Chain {
  std::string variable;
  Place definition;
  std::vector<Place> uses;
};

struct Options {
  solver::Options solver;
  bool trace = false;
  bool chains = false; ///< for reaching definitions; there can be quadratically many
};

/// One analysis of one function.
struct Result {
  const ir::Function* function;
  graph::FlowGraph flow;
  /// By fact: "x", "x@7", "a + b", "x = y" or "x = 3". Empty for one that is not shown to people.
  std::vector<std::string> names;
  FactProblem problem; ///< it has no effects if the analysis is not gen/kill
  solver::Solution<Facts> solution;
  std::map<EdgeId, Facts> arrivals; ///< if it is not gen/kill: what each edge into a join brings
  solver::RecordedTrace<Facts> trace;
  std::vector<Finding> findings; ///< in source order
  std::vector<Chain> chains;

  /// The names of those facts that are shown, each once, in the order of a dictionary that reads numbers as numbers.
  std::vector<std::string> describe(const BitSet& facts) const;
};

Result analyze(Kind kind, const ir::Program& program, const ir::Function& function, const Options& options,
               Budget& budget);

} // namespace kildall::dataflow
