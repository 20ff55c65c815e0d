#pragma once

#include "kildall/analysis/calls/calls.hpp"

namespace kildall::analysis {

/// Calls may nest this deep in an analysis, which follows them on its own stack.
inline constexpr std::size_t maxCallDepth = 256;

/// Keeps a frame on the stack, with a scope of the journal, until it is left or destroyed.
class Activation {
public:
  Activation(Calls& calls, Frame frame);
  Activation(const Activation&) = delete;
  Activation& operator=(const Activation&) = delete;
  ~Activation();

  /// Tells the caller what the call did to all but its own locals, and returns that too.
  Footprint leave();

private:
  Calls& calls_;
  std::optional<Journal::Scope> scope_;
};

/// Appends the states that come out of an edge of the current frame's function.
void followEdge(Calls& calls, ir::EdgeId edge, State state, States& out);

/// The states at the exit of the current frame's function, in which only the result is left of its locals.
States analyseAndLeave(Calls& calls, State entry);

} // namespace kildall::analysis
