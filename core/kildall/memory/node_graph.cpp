#include "kildall/memory/node_graph.hpp"

#include "kildall/memory/memory_domain.hpp"

namespace kildall::memory {
namespace {

/// No object has a number this high.
constexpr ObjectId firstInTransit = 1U << 31;

std::vector<NodeGraph::Link> linksIn(const State& state, ObjectId holder) {
  const ObjectTable& table = state.table();
  std::vector<NodeGraph::Link> links;
  const auto add = [&](const Targets& targets, std::uint64_t offset, bool isVague) {
    for (const ObjectId object : targets.objects())
      if (table.isNode(object)) links.push_back({object, static_cast<std::int64_t>(offset), isVague});
  };
  add(state.heldBy(holder), 0, !table.isScalarVariable(holder));
  if (links.empty() || table.isScalarVariable(holder)) return links;
  const Contents& contents = state.object(holder)->contents;
  if (contents.hasSummaries()) return links;
  links.clear();
  contents.cells().forEach([&](std::uint64_t offset, const Contents::Cell& cell) {
    add(cell.value.targets, offset, !cell.type.isPointer() || cell.value.targets.has(Targets::Number));
    ++table.unsharedWork;
  });
  return links;
}

} // namespace

NodeGraph::NodeGraph(const State& state) {
  const ObjectTable& table = state.table();
  const Journal::Scope isNotRecorded(table.journal);
  for (const ObjectId holder : state.holders()) {
    ++table.unsharedWork;
    if (table.isNode(holder)) nodes_.push_back(holder);
    std::vector<Link> links = linksIn(state, holder);
    if (links.empty()) continue;
    table.unsharedWork += 8;
    if (!table.isNode(holder)) roots_.push_back(holder);
    links_[holder] = std::move(links);
  }
}

std::span<const NodeGraph::Link> NodeGraph::linksOf(ObjectId holder) const {
  const auto found = links_.find(holder);
  return found == links_.end() ? std::span<const Link>() : std::span<const Link>(found->second);
}

std::vector<ObjectId> NodeGraph::reachedFrom(std::vector<ObjectId> holders,
                                             const std::function<bool(ObjectId)>& passes) const {
  std::vector<ObjectId> reached;
  while (!holders.empty()) {
    const ObjectId holder = holders.back();
    holders.pop_back();
    for (const Link& link : linksOf(holder)) {
      if (!has(link.node) || domain::contains(reached, link.node)) continue;
      domain::insert(reached, link.node);
      if (!passes || passes(link.node)) holders.push_back(link.node);
    }
  }
  return reached;
}

Targets redirected(const Targets& targets, const Redirection& redirection) {
  std::vector<ObjectId> gone;
  Targets replacement;
  for (const ObjectId object : targets.objects())
    if (const auto found = redirection.find(object); found != redirection.end()) {
      gone.push_back(object);
      replacement = replacement.join(found->second);
    }
  return targets.replaced(Targets(std::move(gone), 0), replacement);
}

void redirect(Object& object, const Redirection& redirection) {
  std::vector<ObjectId> moving;
  for (const auto& [from, to] : redirection)
    if (object.contents.held().contains(from) || !object.facts.empty()) moving.push_back(from);
  for (const ObjectId from : moving) object.replaceTargets(Targets({from}, 0), Targets({firstInTransit + from}, 0));
  for (const ObjectId from : moving) object.replaceTargets(Targets({firstInTransit + from}, 0), redirection.at(from));
}

void redirect(State& state, ObjectId holder, const Redirection& redirection) {
  const Targets held = state.heldBy(holder);
  if (std::none_of(redirection.begin(), redirection.end(), [&](const auto& each) { return held.contains(each.first); }))
    return;
  if (!state.table().isScalarVariable(holder)) return redirect(state.editObject(holder), redirection);
  Scalar scalar = state.scalar(holder);
  scalar.targets = redirected(held, redirection);
  state.setScalar(holder, std::move(scalar));
}

Object movableCopy(State& state, ObjectId node) {
  Facts(state, node, false).dropAll();
  Object copy = *state.object(node);
  copy.hasSizeVariable = false;
  return copy;
}

} // namespace kildall::memory
