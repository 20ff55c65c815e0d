#pragma once

#include "helpers/oracles/trial.hpp"

namespace kildall::testing {

/// Runs the program, and adds up to `trial.plants` assertions that some run fails. Each stands on a side branch that
/// leads nowhere, so it takes no state away from the others. Returns them, with the failures that the runs had anyway.
std::vector<interpreter::Failure> plantFailures(Trial& trial, ir::Program& whole);

} // namespace kildall::testing
