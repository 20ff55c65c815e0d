#pragma once

#include "helpers/program_writer.hpp"

#include <map>
#include <set>

// Random text from the files in helpers/subjects. docs/soundness.md describes their notation.
namespace kildall::testing {

/// Whether a program is written to be analysed, or to behave exactly as it does under a compiler.
enum class Purpose : std::uint8_t { Analysed, Compiled };

/// The rules of some subjects, with weights that are shaken for each program (Groce et al., "Swarm testing", 2012).
class Grammar {
public:
  static std::vector<std::string> subjectNames();
  /// By the subjects' own weights for the purpose.
  static std::string drawSubject(Dice& dice, Purpose purpose);

  Grammar(Dice& dice, Purpose purpose) : dice_(dice), purpose_(purpose) {}

  /// Adds a subject, after those that it needs.
  void include(const std::string& subject);
  bool has(std::string_view symbol) const { return symbols_.contains(symbol); }
  void add(const std::string& symbol, std::string pattern) { symbols_[symbol].choices.push_back({std::move(pattern)}); }
  void remove(const std::string& symbol) { symbols_.erase(symbol); }

  /// Holes are filled from left to right, so the result does not depend on the compiler's order of evaluation.
  std::string expand(std::string_view pattern);

private:
  struct Choice {
    std::string pattern;
    unsigned weight = 1;
    bool isOfFirstRule = true;
  };
  struct Symbol {
    std::vector<Choice> choices;
    unsigned nesting = 0;
  };

  bool canExpand(std::string_view pattern) const;
  std::string expandOne(std::string_view name);
  std::string expandAll(std::string_view name);

  Dice& dice_;
  Purpose purpose_;
  std::set<std::string> subjects_;
  std::map<std::string, Symbol, std::less<>> symbols_;
  std::map<std::string_view, std::string> fixed_;
  unsigned namesMade_ = 0;
};

} // namespace kildall::testing
