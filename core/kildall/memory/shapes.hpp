// Shapes: lists and trees of distinct live nodes (Dudka, Peringer and Vojnar, SAS 2013; Chang and Rival, POPL 2008).
//
// A node is a heap object of a linked type. One that a variable points to is an object by itself, so it is written and
// freed strongly. The others are folded into segments: summaries in which each node has one pointer to it, and none
// from a variable. Following a pointer into a segment therefore takes out a node to which nothing else leads. Nodes
// with more pointers to them end up in one plain summary for their family.
//
// The only fact beyond the contents is `Object::links`, which each write of a pointer raises. So the lattice is that of
// states, and both unfolding and renaming keep all the memories that a state stands for.
#pragma once

#include "kildall/memory/cases.hpp"
#include "kildall/memory/node_name.hpp"

namespace kildall::memory {

/// The nodes among `targets` have that many more pointers to them. A variable's counts as `None`.
void addLinks(State& state, const Targets& targets, Links added);

/// The scalar at the offset is about to be overwritten, so a node that it is sure to point to loses a link.
void removeLink(State& state, ObjectId holder, std::int64_t offset, ir::Type type);

/// Adds the cases of the pointer at an exact location: one for each node that it may lead to, and one for all else.
void unfold(State state, ObjectId holder, std::int64_t offset, ir::Type type, const Naming& naming, States& cases);

/// Names each node after what points to it, folds those that only a link leads to, and drops the dead and the lost.
/// All pointers to nodes must be in the state. With `keepsSuccessors`, no node is folded that is one link from a name.
void renameNodes(State& state, const Naming& naming, bool keepsSuccessors);

/// Which variables point to which nodes, and which of those lead to each other. Little is lost in joining two states
/// that agree on it.
CaseKey shapeOf(const State& state);

/// As `addByCase`, where the shape is part of the case.
void addByShape(States& states, State state, const Selectors& selectors, std::size_t width);

enum class Shape : std::uint8_t { Unknown, List, Tree };

/// What a pointer leads to, unless it is null: live nodes, without sharing or a cycle, whose last links are null.
Shape describeShape(const State& state, const Value& pointer);

} // namespace kildall::memory
