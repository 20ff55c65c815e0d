#pragma once

#include "kildall/analysis/semantics/objects.hpp"

namespace kildall::analysis {

class Cycle;

/// A call in progress.
struct Frame {
  ir::FunctionId function;
  const ir::Edge* callEdge; ///< null for the entry function
  std::uint32_t context = 0;
  Cycle* cycle = nullptr;      ///< if the call stands for all calls of a member of this cycle
  std::uint64_t startCost = 0; ///< `Meter::cost` when it began
  std::vector<ObjectId> stackObjects;
  bool mayRecurse = false;
  bool hasReturned = false; ///< it is the entry function's, kept for the calls at exit
};

/// Where in the program an analysis is.
struct CallStack {
  std::deque<Frame> frames;
  const ir::Edge* edge = nullptr; ///< the one being followed

  Frame& top() { return frames.back(); }
};

} // namespace kildall::analysis
