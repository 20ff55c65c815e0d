#pragma once

#include "kildall/analysis/semantics/exposure.hpp"
#include "kildall/analysis/semantics/reporter.hpp"

namespace kildall::analysis {

/// What the meaning of one edge depends on, and where it reports. No budget is among it.
struct Context {
  const ir::Program& program;
  Objects& objects;
  const Settings& settings;
  const memory::Precision& precision;
  CallStack& stack;
  Reporter& reporter;
  Exposure& exposure;
};

/// An argument of a call.
struct Argument {
  Operand operand;
  ir::Type type;
};
using Arguments = std::vector<Argument>;

} // namespace kildall::analysis
