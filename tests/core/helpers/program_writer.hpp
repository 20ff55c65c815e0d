#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kildall::testing {

/// SplitMix64.
class Dice {
public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31U);
  }
  unsigned below(std::size_t bound) { return static_cast<unsigned>(next() % bound); }
  bool percent(unsigned chance) { return below(100) < chance; }

private:
  std::uint64_t state_;
};

/// Writes a program from patterns, in which `$` and a letter stand for whatever `hole` makes of that letter. Holes are
/// filled from left to right, so the result does not depend on the compiler's order of evaluation.
class ProgramWriter {
public:
  using Patterns = std::vector<std::string_view>;

  explicit ProgramWriter(std::uint64_t seed) : dice(seed) {}
  virtual ~ProgramWriter() = default;

protected:
  virtual std::string hole(char letter) = 0;

  std::string fill(std::string_view pattern) {
    std::string result;
    ++nesting;
    for (std::size_t at = 0; at < pattern.size(); ++at)
      result += pattern[at] == '$' ? hole(pattern[++at]) : std::string(1, pattern[at]);
    --nesting;
    return result;
  }
  std::string oneOf(const Patterns& patterns) { return fill(patterns[dice.below(patterns.size())]); }
  static void allow(bool isWanted, Patterns& patterns, const Patterns& more) {
    if (isWanted) patterns.insert(patterns.end(), more.begin(), more.end());
  }
  void line(const std::string& content) { text += std::string(2 * indent, ' ') + content + "\n"; }

  /// Labels are placed in order, so one that is not placed yet lies ahead. Empty if there is none to go to.
  std::string labelToVisit(bool mayGoBack) {
    const unsigned first = mayGoBack ? 0 : labelsPlaced;
    return first < labelCount ? "L" + std::to_string(first + dice.below(labelCount - first)) : "";
  }
  void placeLabel() {
    if (labelsPlaced < labelCount) line("L" + std::to_string(labelsPlaced++) + ": ;");
  }

  Dice dice;
  std::string text;
  std::size_t indent = 0;
  unsigned nesting = 0;
  unsigned labelCount = 0;
  unsigned labelsPlaced = 0;
};

} // namespace kildall::testing
