// Counting links, unfolding, and telling shapes apart. Folding is in node_renaming.cpp.
#include "kildall/memory/shapes.hpp"

#include "kildall/memory/memory_domain.hpp"
#include "kildall/memory/node_graph.hpp"

#include <set>

namespace kildall::memory {
namespace {

/// Empty unless a whole pointer of known origin is there.
Targets pointerAt(const State& state, ObjectId holder, std::int64_t offset, ir::Type type) {
  const ObjectTable& table = state.table();
  Targets targets;
  if (table.isScalarVariable(holder)) {
    if (offset == 0 && table.typeOf(holder) == type) targets = state.scalar(holder).targets;
  } else if (const Object* object = state.object(holder); object && offset >= 0 && !table.isSummary(holder)) {
    const Contents::Cell* cell = object->contents.cells().find(static_cast<std::uint64_t>(offset));
    if (cell && cell->type == type && !cell->value.mayBeUninitialised()) targets = cell->value.targets;
  }
  return targets.has(Targets::Number) ? Targets() : targets;
}

void setPointerAt(State& state, ObjectId holder, std::int64_t offset, ir::Type type, const Targets& targets) {
  if (state.table().isScalarVariable(holder)) {
    Scalar scalar = state.scalar(holder);
    scalar.targets = targets;
    if (targets.leq(Targets(Targets::Null))) state.numbers.confine(holder, Range(0));
    return state.setScalar(holder, std::move(scalar));
  }
  Facts(state, holder, false).dropAll();
  Contents& contents = state.editObject(holder).contents;
  Value value = contents.readAt(offset, type);
  value.targets = targets;
  if (targets.leq(Targets(Targets::Null))) value.number = Range(0);
  contents.write(offset, type, std::move(value));
}

bool isSegment(const ObjectTable& table, ObjectId node) {
  return table.isSummary(node) && table.familyOf(node) != node;
}

std::vector<ObjectId> namedNodesOf(const State& state) {
  const ObjectTable& table = state.table();
  std::vector<ObjectId> named = state.holders();
  table.unsharedWork += named.size();
  std::erase_if(named, [&](ObjectId holder) { return !table.isNode(holder) || isSegment(table, holder); });
  return named;
}

CaseKey caseAndShapeOf(const State& state, const Selectors& selectors) {
  CaseKey key = shapeOf(state);
  for (const std::uint8_t each : caseOf(state, selectors)) key.push_back(each);
  return key;
}

/// The offsets at which the nodes have links to their own family; nothing if one is not known.
std::optional<std::set<std::int64_t>> linkOffsetsOf(const NodeGraph& graph, const ObjectTable& table,
                                                    const std::vector<ObjectId>& nodes) {
  std::set<std::int64_t> offsets;
  for (const ObjectId node : nodes)
    for (const NodeGraph::Link& link : graph.linksOf(node)) {
      if (table.familyOf(link.node) != table.familyOf(node)) continue;
      if (link.isVague) return std::nullopt;
      offsets.insert(link.offset);
    }
  return offsets;
}

bool isNullOrNodeOf(ObjectId family, const Value& pointer, const ObjectTable& table) {
  const auto objects = pointer.targets.objects();
  return (pointer.targets.flags() & ~Targets::Null) == 0 && pointer.number.is(0) && !pointer.mayBeUninitialised() &&
         std::all_of(objects.begin(), objects.end(),
                     [&](ObjectId object) { return table.isNode(object) && table.familyOf(object) == family; });
}

} // namespace

void addLinks(State& state, const Targets& targets, Links added) {
  const ObjectTable& table = state.table();
  for (const ObjectId object : targets.objects()) {
    if (!table.isNode(object) || (added == Links::None && !table.isSummary(object)) || !state.object(object)) continue;
    // It is a write even if the count stays as it is, since a caller's state may have a lower one.
    Links& links = state.editObject(object).links;
    links = table.isSummary(object) ? Links::Many : links + added;
  }
}

void removeLink(State& state, ObjectId holder, std::int64_t offset, ir::Type type) {
  const ObjectTable& table = state.table();
  const Targets old = type.isPointer() ? pointerAt(state, holder, offset, type) : Targets();
  if (!table.isCertain(old) || !table.isNode(old.objects().front()) || !state.object(old.objects().front())) return;
  Links& links = state.editObject(old.objects().front()).links;
  if (links != Links::Many) links = links == Links::Two ? Links::One : Links::None;
}

void unfold(State state, ObjectId holder, std::int64_t offset, ir::Type type, const Naming& naming, States& cases) {
  const ObjectTable& table = state.table();
  const Targets all = pointerAt(state, holder, offset, type);
  Targets rest = all;
  for (const ObjectId node : table.isCertain(all) ? std::span<const ObjectId>() : all.objects()) {
    const Object* object = table.isNode(node) ? state.object(node) : nullptr;
    if (!object || (table.isSummary(node) && object->links > Links::One)) continue;
    const ObjectId single =
        table.isSummary(node) ? naming({table.familyOf(node), NodeName::Role::Unfolded, holder, offset}) : node;
    if (single != node && state.object(single)) continue;
    State inCase = state;
    if (single != node) inCase.setObject(single, movableCopy(inCase, node));
    setPointerAt(inCase, holder, offset, type, table.only(single));
    cases.push_back(std::move(inCase));
    rest = rest.replaced(table.only(node), Targets());
  }
  if (!all.leq(rest)) {
    if (rest.isEmpty()) return;
    setPointerAt(state, holder, offset, type, rest);
  }
  if (!state.isBottom()) cases.push_back(std::move(state));
}

CaseKey shapeOf(const State& state) {
  const ObjectTable& table = state.table();
  const NodeGraph graph(state);
  const auto isFolded = [&](ObjectId node) { return isSegment(table, node); };
  CaseKey key;
  const auto add = [&](ObjectId number) {
    for (unsigned shift = 0; shift < 32; shift += 8) key.push_back(static_cast<std::uint8_t>(number >> shift));
  };
  const auto describe = [&](ObjectId holder) {
    std::vector<ObjectId> named = graph.reachedFrom({holder}, isFolded);
    std::erase_if(named, isFolded);
    add(holder);
    add(static_cast<ObjectId>(named.size()));
    for (const ObjectId node : named) add(node);
  };
  for (const ObjectId root : graph.roots()) describe(root);
  for (const ObjectId node : graph.nodes())
    if (!isFolded(node)) describe(node);
  return key;
}

void addByShape(States& states, State state, const Selectors& selectors, std::size_t width) {
  if (state.isBottom()) return;
  const CaseKey key = states.empty() ? CaseKey() : caseAndShapeOf(state, selectors);
  const std::vector<ObjectId> named = namedNodesOf(state); // much quicker to compare
  for (State& other : states)
    if (namedNodesOf(other) == named && caseAndShapeOf(other, selectors) == key) return other.join(state);
  if (states.size() < width)
    states.push_back(std::move(state));
  else
    states.back().join(state);
}

Shape describeShape(const State& state, const Value& pointer) {
  const ObjectTable& table = state.table();
  const auto objects = pointer.targets.objects();
  if (state.isBottom() || objects.empty() || !table.isNode(objects.front())) return Shape::Unknown;
  const ObjectId family = table.familyOf(objects.front());
  if (!isNullOrNodeOf(family, pointer, table)) return Shape::Unknown;
  const NodeGraph graph(state);
  const auto isOfFamily = [&](ObjectId node) { return table.familyOf(node) == family; };
  std::vector<ObjectId> nodes;
  for (const ObjectId first : objects) {
    const std::vector<ObjectId> reached = graph.reachedFrom({first}, isOfFamily);
    // Where no node has two links to it, a cycle can only close at the first.
    if (!graph.has(first) || domain::contains(reached, first)) return Shape::Unknown;
    nodes.push_back(first);
    for (const ObjectId node : reached) {
      if (!isOfFamily(node)) continue;
      if (state.object(node)->links > Links::One) return Shape::Unknown;
      nodes.push_back(node);
    }
  }
  const auto offsets = linkOffsetsOf(graph, table, nodes);
  if (!offsets || offsets->empty()) return Shape::Unknown;
  for (const ObjectId node : nodes) {
    const Object& object = *state.object(node);
    if (object.mayBeFreed) return Shape::Unknown;
    for (const std::int64_t offset : *offsets) {
      const std::optional<ir::Type> type = object.contents.typeAt(offset);
      if (!type || !type->isPointer() || !isNullOrNodeOf(family, object.contents.readAt(offset, *type), table))
        return Shape::Unknown;
    }
  }
  return offsets->size() == 1 ? Shape::List : Shape::Tree;
}

} // namespace kildall::memory
