#pragma once

#include "kildall/analysis/results/verdicts.hpp"
#include "kildall/analysis/strategy/backward.hpp"
#include "kildall/interpreter/interpreter.hpp"

namespace kildall::analysis {

/// Looks for inputs on which open checks fail, by running the program. Its choices are pseudo-random from a fixed
/// seed, so that every platform finds the same inputs.
class CounterexampleSearch {
public:
  CounterexampleSearch(const ir::Program& program, ir::FunctionId entry, Verdicts& verdicts, Budget& budget);

  /// Makes runs of up to `stepsEach` steps, until `steps` are spent or no check is open. With a `guide`, from the
  /// backward analysis, an input is drawn from the values with which a check can still fail.
  void search(std::uint64_t steps, std::uint64_t stepsEach, const Layer* guide = nullptr);

private:
  /// How the inputs at one site behave during one run.
  struct Habit {
    enum class Kind : std::uint8_t { Varied, Fixed, Flag, Countdown };
    Kind kind;
    std::uint64_t amount; ///< Flag: one in this many is the rare value; Countdown: how many come before the zero
    Integer value;        ///< Fixed: the value; Flag: the usual value
  };

  std::uint64_t below(std::uint64_t bound);
  Integer interestingValue();
  Habit newHabit();
  Integer draw(const interpreter::InputRequest& request);
  std::optional<Range> rangeFromGuide(const interpreter::InputRequest& request);
  Integer moveInto(const Range& range, const Integer& value);
  void record(const interpreter::Outcome& outcome);

  const ir::Program& program_;
  ir::FunctionId entry_;
  Verdicts& verdicts_;
  Budget& budget_;
  interpreter::Interpreter interpreter_;
  std::vector<Integer> constants_;
  std::uint64_t random_ = 1;
  std::uint64_t runs_ = 0;
  std::uint64_t longestRunWithoutInput_ = 0;

  // Of the current run.
  const Layer* guide_ = nullptr;
  interpreter::View* view_ = nullptr;
  std::map<std::uint64_t, Habit> habits_;
  std::vector<Integer> recent_;
  unsigned guidedDraws_ = 0;
  unsigned spread_ = 0; // of small values
};

} // namespace kildall::analysis
