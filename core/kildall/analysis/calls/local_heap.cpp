#include "kildall/analysis/calls/local_heap.hpp"

#include "kildall/analysis/semantics/nodes.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::analysis {

using memory::Links, memory::NodeGraph, memory::NodeName;

std::optional<LocalHeap> LocalHeap::cut(Calls& calls, const State& before, State& state, domain::Dims hidden,
                                        const std::vector<Targets*>& arguments) {
  const NodeGraph graph(before);
  const NodeGraph shown(state);
  const std::vector<ir::Variable>& variables = calls.program.variables;
  LocalHeap heap(calls);
  std::sort(hidden.begin(), hidden.end());
  heap.hidden_ = std::move(hidden);
  for (const ObjectId variable : calls.objects.cutpoints()) domain::insert(heap.hidden_, variable);
  for (const ObjectId root : shown.roots())
    if (root < variables.size() && variables[root].owner && !variables[root].isAddressTaken)
      domain::insert(heap.hidden_, root);
    else if (!domain::contains(heap.hidden_, root))
      domain::insert(heap.seen_, root);

  std::vector<ObjectId> passed;
  for (const Targets* argument : arguments)
    for (const ObjectId object : argument->objects())
      if (shown.has(object)) passed.push_back(object);
  std::vector<ObjectId> starts = heap.seen_;
  starts.insert(starts.end(), passed.begin(), passed.end());
  std::vector<ObjectId> given = shown.reachedFrom(std::move(starts));
  for (const ObjectId node : passed) domain::insert(given, node);
  if (!heap.findCutpoints(graph, before, given, arguments)) return std::nullopt;
  for (const ObjectId node : graph.nodes()) domain::insert(heap.seen_, node);
  heap.enter(state, arguments);
  return heap;
}

/// The nodes that are passed count as cutpoints too, so that calls with arguments of one shape get the same names.
bool LocalHeap::findCutpoints(const NodeGraph& graph, State before, const std::vector<ObjectId>& given,
                              const std::vector<Targets*>& arguments) {
  const Objects& objects = calls_->objects;
  const std::vector<ObjectId>& variables = calls_->objects.cutpoints();
  const auto add = [&](ObjectId node) {
    if (std::any_of(cutpoints_.begin(), cutpoints_.end(), [&](const Cutpoint& each) { return each.node == node; }))
      return true;
    if (objects.isSummary(node) || cutpoints_.size() == variables.size()) return false;
    cutpoints_.push_back({node, variables[cutpoints_.size()]});
    return true;
  };
  for (const Targets* argument : arguments)
    for (const ObjectId object : argument->objects())
      if (graph.has(object) && !add(object)) return false;

  // A node with just one pointer to it is reached from one side only. If that may be either, both get a copy.
  domain::Dims held;
  for (const Cutpoint& cutpoint : cutpoints_) domain::insert(held, cutpoint.node);
  for (const ObjectId root : graph.roots())
    for (const NodeGraph::Link& link : graph.linksOf(root))
      if (objects.isScalarVariable(root)) domain::insert(held, link.node);
  const auto isKept = [&](ObjectId node) {
    return !domain::contains(given, node) ||
           (!domain::contains(held, node) && before.object(node)->links <= Links::One);
  };
  std::vector<ObjectId> outer = hidden_;
  for (const ObjectId node : graph.reachedFrom(hidden_, isKept))
    if (isKept(node)) {
      outer.push_back(node);
      kept_.emplace(node, memory::movableCopy(before, node));
    } else if (!add(node)) {
      return false;
    }
  for (const ObjectId holder : outer)
    for (const NodeGraph::Link& link : graph.linksOf(holder))
      for (Cutpoint& cutpoint : cutpoints_)
        if (cutpoint.node == link.node && !objects.isScalarVariable(holder))
          cutpoint.outerLinks = before.object(link.node)->links;
  return true;
}

void LocalHeap::enter(State& state, const std::vector<Targets*>& arguments) const {
  for (const ObjectId holder : hidden_) state.erase(holder);
  for (const Cutpoint& cutpoint : cutpoints_)
    state.setScalar(cutpoint.variable, {.targets = calls_->objects.only(cutpoint.node)});
  memory::renameNodes(state, namingOf(calls_->objects), false);
  memory::Redirection renamed;
  for (const Cutpoint& cutpoint : cutpoints_) renamed[cutpoint.node] = state.scalar(cutpoint.variable).targets;
  for (Targets* argument : arguments) *argument = memory::redirected(*argument, renamed);
}

void LocalHeap::adjust(domain::Dims& changed, const State& exit) const {
  for (const ObjectId holder : seen_) domain::insert(changed, holder);
  for (const ObjectId holder : exit.holders())
    if (calls_->objects.isNode(holder)) domain::insert(changed, holder);
  std::erase_if(changed, [&](ObjectId holder) { return domain::contains(hidden_, holder); });
  for (const ObjectId holder : changed) calls_->objects.journal.note(holder, Use::Written);
}

domain::Dims LocalHeap::restore(State& state, const State& exit) const {
  Objects& objects = calls_->objects;
  memory::Redirection back;
  for (const Cutpoint& cutpoint : cutpoints_) {
    // Its other flags come from calls in which the variable followed nothing.
    const Targets& now = exit.scalar(cutpoint.variable).targets;
    back[cutpoint.node] = now.withFlags(now.flags() & Targets::Dangling);
    memory::addLinks(state, now, cutpoint.outerLinks);
  }
  domain::Dims unseen = hidden_;
  for (const auto& [node, object] : kept_) {
    NodeName name{objects.familyOf(node),
                  objects.isSummary(node) ? NodeName::Role::KeptSummary : NodeName::Role::KeptNode, node};
    while (state.object(objects.node(name))) ++name.rank;
    state.setObject(objects.node(name), object);
    back[node] = objects.only(objects.node(name));
    unseen.push_back(objects.node(name));
  }
  for (const ObjectId holder : unseen) memory::redirect(state, holder, back);
  return unseen;
}

} // namespace kildall::analysis
