#pragma once

#include "kildall/ir/program.hpp"

#include <map>

namespace kildall::analysis {

/// The calls that may allocate the nodes of a linked structure, or what such nodes own, each with a number for its
/// type. The IR has no struct types, so they are guessed from how pointers flow. Only precision rests on the guess.
std::map<ir::SiteId, std::uint32_t> linkedSitesOf(const ir::Program& program);

} // namespace kildall::analysis
