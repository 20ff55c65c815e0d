// When the nodes of lists and trees are unfolded and folded: between edges, where no pointer is on its way.
#pragma once

#include "kildall/analysis/semantics/context.hpp"

namespace kildall::analysis {

/// Whether the analysis has any nodes.
inline bool hasNodes(const Context& context) {
  return context.settings.followsShapes && context.objects.hasLinkedNodes();
}

/// Whether it has, and the state holds all the pointers to them.
bool mayRenameNodes(const Context& context, const State& state);

inline memory::Naming namingOf(Objects& objects) {
  return [&objects](const memory::NodeName& name) { return objects.node(name); };
}

/// The cases of the state in which each pointer that the current edge reads leads to one node, or to none.
States unfoldForEdge(const Context& context, State state);

void foldAfterEdge(const Context& context, const ir::Edge& edge, State& state);

} // namespace kildall::analysis
