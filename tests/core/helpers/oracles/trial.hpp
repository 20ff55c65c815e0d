#pragma once

#include "helpers/program_writer.hpp"
#include "helpers/sample.hpp"
#include "kildall/interpreter/interpreter.hpp"

#include <map>
#include <set>

namespace kildall::domain {
class Registry;
}

namespace kildall::testing {

/// What an oracle throws when Kildall says something that a run contradicts.
struct WrongAnswer : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What trials have done, so that a test cannot pass by checking nothing.
struct Tally {
  std::map<std::string, std::uint64_t> counts;
  std::set<std::size_t> operationsRun; ///< by their index in `ir::Operation`
  std::set<ir::Op> operatorsRun;

  std::uint64_t& operator[](const std::string& what) { return counts[what]; }
};

/// One question to an oracle.
struct Trial {
  const Sample& sample;
  Dice dice;
  Tally& tally;
  /// For the oracles of the engine: a domain expression, or "auto" for a stage that `auto` would try on this program.
  /// If it is empty, any stage or domain is drawn.
  std::string domain;
  const domain::Registry* registry = nullptr;
  unsigned runs = 6;
  std::uint64_t stepsOfRun = 3000;
  std::uint64_t stepsOfAnalysis = 30000; ///< one that needs more counts as unfinished
  unsigned plants = 40;
  std::string setting; ///< what the oracle chose, for the report
  /// Such an alarm ends runs that the interpreter lets go on, so what follows cannot be compared.
  bool hasAlarmOnMemberArray = false;
};

/// What to do during concrete runs. It sees only what happens in the analysed code, from the sample's entry on.
struct Watcher {
  std::function<void(interpreter::View&)> atPoint;
  std::function<void(const ir::Edge&, bool areSame)> atAliasQuery;
  std::function<void(const ir::Edge&, ir::FunctionId callee)> atCall;
  std::function<void(const interpreter::Failure&)> atFailure; ///< after the run, for each check that it failed
  std::function<void(const interpreter::Outcome&)> atEnd;     ///< after those
  std::function<void(std::string_view)> atOutput;
  std::function<interpreter::InputSource(std::uint64_t seed)> inputs; ///< `randomInputs` by default
};

/// Makes the trial's runs of `whole`, the same ones each time. A `WrongAnswer` from the watcher gains the run's inputs.
void watchRuns(const Trial& trial, const ir::Program& whole, const Watcher& watcher);

/// Of what the run does next; on line 0 at the end of a function.
Place placeOf(const ir::Program& program, const interpreter::View& view);
/// As in "main.c:12".
std::string describe(const ir::Program& program, Place place);
std::string describe(const ir::Program& program, const interpreter::View& view);
std::string describe(const ir::Program& program, const interpreter::Failure& failure);

/// Calls `visit` on each node that the edge evaluates.
void forEachNodeOf(const ir::Edge& edge, const std::function<void(const ir::Expression&)>& visit);
/// Whether the lines of its scope include this one.
bool isInScope(const ir::Variable& variable, std::uint32_t line);

} // namespace kildall::testing
