#pragma once

#include "kildall/interpreter/interpreter.hpp"

namespace kildall::interpreter {

struct Exploration {
  /// Its observer sees each distinct state once. `input` and `write` are not used.
  Options run;
  /// The values to try for an input of more than 8 bits. Without them such an input is refused, except that While's
  /// are kept as "any integer", which an observer sees as no value.
  std::optional<std::pair<Integer, Integer>> inputRange;
  std::size_t maxStates = 1'000'000;
};

struct Collected {
  std::size_t states = 0;
  /// False if "any integer" was tested, so that both outcomes were followed although one may be impossible.
  bool isExact = true;
  std::vector<Failure> failures; ///< each kind and place once
};

/// The collecting semantics: visits every state that some run reaches. Throws a limit error if they are too many.
Collected collect(const ir::Program& program, const Exploration& exploration, Budget& budget);

} // namespace kildall::interpreter
