#pragma once

#include "kildall/ir/builder.hpp"

namespace kildall::frontend::c {

/// C lets a program move any object byte by byte, padding and all. This sets `isCopied` on the reads of `function`
/// that only move a byte: from memory, or from a variable that such a read fills.
void markByteCopies(ir::ProgramBuilder& builder, ir::Function& function);

} // namespace kildall::frontend::c
