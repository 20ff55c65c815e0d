#pragma once

#include "kildall/ir/program.hpp"
#include "kildall/solver/options.hpp"
#include "kildall/support/budget.hpp"

// Points-to and alias analyses. From the most precise to the fastest: ideal, flow, andersen, steensgaard.
namespace kildall::pointer {

enum class Algorithm : std::uint8_t { Flow, Andersen, Steensgaard, Ideal };
inline constexpr std::array<std::string_view, 4> algorithmNames = {"flow", "andersen", "steensgaard", "ideal"};

struct Options {
  Algorithm algorithm = Algorithm::Flow;
  bool separatesFields = true; ///< flow and ideal always do
  /// `main` by default. Without either, andersen and steensgaard take every exported function as an entry.
  std::optional<ir::FunctionId> entry;
  solver::Options solver;                                ///< for flow
  std::optional<std::pair<Integer, Integer>> inputRange; ///< for ideal
  bool wantsSets = true;                                 ///< otherwise only queries and calls are reported
};

/// Part of an object. All that one site allocates is one object.
struct Location {
  enum class Kind : std::uint8_t {
    Variable,
    Function,
    Heap,      ///< `id` is the site of the edge that allocates
    Arguments, ///< the extra arguments of variadic calls
    Unknown,   ///< memory that the program did not make
  };
  Kind kind = Kind::Unknown;
  std::uint32_t id = 0;
  std::int64_t offset = 0;
  std::int64_t stride = 0; ///< if not 0, it stands for several offsets, this far apart

  auto operator<=>(const Location&) const = default;
};

using Locations = std::vector<Location>; ///< in order

struct PointsTo {
  Location pointer;
  std::uint32_t targets = 0; ///< in `Result::targetSets`
  bool isMust = false;       ///< at a point: every run has it point to the one target
};

struct PointFacts {
  ir::FunctionId function;
  ir::PointId point;
  std::vector<PointsTo> sets;
};

enum class Answer : std::uint8_t { No, May, Must };
inline constexpr std::array<std::string_view, 3> answerNames = {"no", "may", "must"};

struct Query {
  const ir::Edge* edge;
  Answer answer = Answer::No; ///< also if no run reaches it
};

struct CallEdge {
  const ir::Edge* edge;
  ir::FunctionId caller;
  ir::FunctionId callee;
};

struct Result {
  Algorithm algorithm = Algorithm::Flow;
  std::vector<Query> queries; ///< in source order, as are the calls
  std::vector<CallEdge> calls;
  std::vector<Locations> targetSets; ///< shared, since many pointers have the same targets
  std::vector<PointsTo> sets;        ///< over the whole run, in order of pointer; none is empty
  std::vector<PointFacts> points;    ///< of flow and ideal: the reachable points, in order
  std::vector<std::string> notes;
};

/// Throws `BudgetExhausted`, an input error if there is no entry function, and for ideal a limit error if the program
/// has too many states.
Result analyse(const ir::Program& program, const Options& options, Budget& budget);

} // namespace kildall::pointer
