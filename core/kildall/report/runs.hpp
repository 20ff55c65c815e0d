#pragma once

#include "kildall/interpreter/collecting.hpp"
#include "kildall/interpreter/states.hpp"
#include "kildall/support/json.hpp"

// Concrete runs and the collecting semantics.
namespace kildall::report {

/// For standard error: the warnings, and why the run ended unless it exited.
std::string runDiagnostics(const ir::Program& program, const interpreter::Outcome& outcome, bool hasColor);
/// The members "ending", "failure", "warnings" and "inputs".
void writeOutcome(JsonWriter& json, const ir::Program& program, const interpreter::Outcome& outcome);
/// The member "states": an object for each distinct state of each point.
void writeStates(JsonWriter& json, const ir::Program& program, const interpreter::StateTable& table);

std::string collectedText(const ir::Program& program, const interpreter::Collected& collected,
                          const interpreter::StateTable& table, bool hasColor);
std::string collectedJson(const ir::Program& program, const interpreter::Collected& collected,
                          const interpreter::StateTable& table);

} // namespace kildall::report
