#pragma once

#include "kildall/memory/memory_domain.hpp"

/// The built-in memory domains. Each has a source file of its own.
namespace kildall::memory {

const MemoryDomain& cells();
const MemoryDomain& strings();
const MemoryDomain& segments();

/// The offset of the zero byte that ends the string at the span, if it is known to lie inside the object.
std::optional<Term> terminatorOf(Facts& facts, const Span& span);

} // namespace kildall::memory
