#pragma once

#include "kildall/analysis/calls/program_facts.hpp"
#include "kildall/analysis/calls/summaries.hpp"
#include "kildall/analysis/semantics/context.hpp"
#include "kildall/analysis/semantics/meter.hpp"

namespace kildall::analysis {

/// What following calls needs beyond the meaning of single edges.
struct Calls : Context {
  ProgramFacts& facts;
  Meter& meter;
  Summaries summaries;
  std::map<ir::FunctionId, memory::Selectors> selectors; ///< those that each function can see, once it is entered
  std::map<std::pair<ir::FunctionId, domain::Dim>, domain::Dim> frozenDims; ///< see `Framing`
  bool hasLeftProgram = false;                                              ///< code outside has been called
  bool hasSkippedHandlers = false;                                          ///< an exit came before that
  bool areStaticsExposed = false;
};

/// Appends the states after a call, which is the edge being followed.
void followCall(Calls& calls, const ir::Call& call, State state, States& out);

/// Analyses the entry function, with unknown arguments, and then whatever was registered to run at exit.
void callEntry(Calls& calls, State state);

} // namespace kildall::analysis
