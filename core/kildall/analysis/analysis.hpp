#pragma once

#include "kildall/domain/describe.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/ir/check.hpp"
#include "kildall/ir/program.hpp"
#include "kildall/solver/options.hpp"
#include "kildall/support/budget.hpp"

#include <bitset>

namespace kildall::analysis {

using CheckSet = std::bitset<ir::checkKindNames.size()>; ///< by ir::CheckKind

enum class Effort : std::uint8_t { Low, Normal, High };
inline constexpr std::array<std::string_view, 3> effortNames = {"low", "normal", "high"};

/// What `auto` may use beyond intervals. Each can be switched off, to see what it contributes.
enum class Technique : std::uint8_t {
  Unrolling,
  Relations,
  Congruences,
  Thresholds,
  Peeling,
  Paths,
  Partitions,
  Products,
  Backward,
  Counterexamples,
  // The memory domains, which also serve a named domain.
  Cells,
  Strings,
  Segments,
  Cases,
  Shapes,
};
inline constexpr std::array<std::string_view, 15> techniqueNames = {
    "unrolling", "relations",       "congruences", "thresholds", "peeling",  "paths", "partitions", "products",
    "backward",  "counterexamples", "cells",       "strings",    "segments", "cases", "shapes"};

struct Options {
  std::string domain = "auto";
  const domain::Registry* registry = nullptr; ///< the built-in one if null
  CheckSet checks = CheckSet().set();
  std::string entry; ///< `main` if empty
  /// For a named domain. With `auto`, any but the default kind of solver, or no widening, means `interval`.
  solver::Options solver;
  /// Where widening stops. If not given, they are taken from the program's comparisons.
  std::optional<domain::Thresholds> thresholds;
  Effort effort = Effort::Normal;
  std::bitset<techniqueNames.size()> disabled; ///< by Technique

  bool wantsInvariants = false;
  /// The solver's steps. With `auto`, they are those of plain intervals.
  bool wantsTrace = false;
  bool wantsCertificate = false;
  /// For each check that stays open in the entry function, the inputs that can fail it.
  bool wantsPreconditions = false;
  /// Whether proved and unreachable checks get a message too. In a large program, writing those takes time.
  bool describesPassedChecks = true;
};

enum class Status : std::uint8_t { Proved, Unreachable, Unknown, Violated };
inline constexpr std::array<std::string_view, 4> statusNames = {"proved", "unreachable", "unknown", "violated"};

struct CallSite {
  Place place;
  std::string callee;
};

struct Check {
  ir::CheckKind kind;
  Status status;
  Place place;
  std::string message;
  std::vector<std::string> details; ///< the values that explain an alarm, as in "i is in [0, 10]"
  std::vector<CallSite> callChain;  ///< of an alarm, from the entry function down
  std::string provedBy;             ///< the domain or technique that settled a proved or unreachable check
  std::vector<Integer> inputs;      ///< of a violated check: what `run --input` replays
  std::string precondition;         ///< what every failing run's inputs satisfy, if it was asked for and found
  bool isAccepted = false;          ///< an alarm on a line with a `kildall: accept` comment
  bool isBehindFault = false;       ///< it is unreachable only because a `Blockage` ends every run before it
};

/// What is known of one variable.
struct VariableValue {
  ir::VariableId variable;
  std::string text;                   ///< as in "[0, 9]", "&a + 4 or null"
  std::optional<domain::Range> range; ///< of an integer
};

/// What is known at a point, of the variables that the user named and that are in scope.
struct Invariant {
  bool isReachable = false;
  std::string text = "⊥"; ///< as in "0 ≤ i ≤ 800 ∧ i = j"
  /// The integer facts, as a minimal disjunction of conjunctions. Each Dim is an ir::VariableId.
  std::vector<domain::Constraints> cases;
  std::vector<VariableValue> values;
};

struct PathInvariant {
  Invariant invariant;
  std::vector<ir::EdgeId> edges; ///< of one path from the function's entry that brings it
};

struct PointResult {
  Invariant invariant;              ///< over all calls
  bool isExact = false;             ///< Mop only: exactly the join over all paths
  std::vector<PathInvariant> paths; ///< Mop only, where it is exact: the first few distinct values
};

struct TraceStep {
  ir::FunctionId function;
  ir::PointId point;
  solver::Action action;
  Invariant before;
  Invariant after;
  std::vector<ir::PointId> worklist;
};

/// Consecutive statements that no run reaches.
struct DeadCode {
  Place place;
  std::uint32_t lastLine;
};

/// A fault that ends every run which gets to it, or to one call of its function, so that what follows is not analysed.
struct Blockage {
  ir::CheckKind kind;
  Place place;
  std::string message;
  std::size_t checksBehind = 0;
  bool isSelected = true; ///< otherwise no check reports it
  bool isAccepted = false;
};

/// How much of the program some run may reach.
struct Coverage {
  std::size_t functions = 0;
  std::size_t functionsReached = 0;
  std::size_t statements = 0;
  std::size_t statementsReached = 0;
  std::vector<ir::FunctionId> uncalled; ///< in source order, without those behind a blockage
};

struct Result {
  static constexpr std::size_t maxTraceSteps = 10000;

  ir::FunctionId entry = 0;
  std::vector<Check> checks; ///< in source order
  std::vector<DeadCode> deadCode;
  std::vector<std::string> assumptions; ///< what `proved` takes on trust in this program, as sentences
  std::vector<std::string> notes;       ///< on the analysis itself, such as a polyhedron having been weakened
  /// Why the budget stopped the analysis, if it did. Checks that were not settled by then are unknown.
  std::optional<std::string> stoppedBy;
  solver::Statistics statistics; ///< summed over all calls
  /// By function and point, if asked for. It is empty for a function that has no body or is never called.
  std::vector<std::vector<PointResult>> points;
  std::vector<TraceStep> trace;
  bool isTraceCut = false;
  std::string certificate;          ///< SMT-LIB 2 text, if asked for
  std::vector<Blockage> blockages;  ///< in source order
  std::optional<Coverage> coverage; ///< unless no analysis finished
};

/// Throws a usage or input error for a bad domain expression or entry, or a certificate of a program that is not
/// scalar. When `budget` runs out it returns what it has, with `stoppedBy` set.
Result analyse(const ir::Program& program, const Options& options, Budget& budget);

/// The names to print an invariant's constraints with.
domain::Names namesOf(const ir::Program& program);

} // namespace kildall::analysis
