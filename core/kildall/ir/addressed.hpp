#pragma once

#include "kildall/ir/program.hpp"

#include <functional>

namespace kildall::ir {

/// Whether `test` holds of some function that the program names other than to call it. It may be asked of one twice.
bool anyAddressedFunction(const Program& program, const std::function<bool(FunctionId)>& test);

} // namespace kildall::ir
