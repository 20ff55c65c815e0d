// The law of shapes: whatever is done to some heaps of linked nodes, one of the abstract states stands for each of
// them.
#include "helpers/concrete_terms.hpp"
#include "helpers/program_writer.hpp"
#include "kildall/domain/builtin.hpp"
#include "kildall/memory/memory.hpp"
#include "kildall/memory/shapes.hpp"

#include <array>
#include <gtest/gtest.h>

namespace kildall::memory {
namespace {

constexpr ObjectId pointerCount = 3;
constexpr ObjectId family = pointerCount;
constexpr ir::Type linkType = ir::Type::pointer(64);
constexpr int null = -1;

class NodeTable final : public ObjectTable {
public:
  NodeTable() : ObjectTable(byteType) {
    for (ObjectId id = 0; id < pointerCount; ++id) add({linkType});
    add({.isSummary = true, .family = family});
  }
  const Object* initial(ObjectId) const override { return nullptr; }

  const Naming naming = [this](const NodeName& name) {
    const auto [entry, isNew] = names_.try_emplace(name);
    if (isNew) entry->second = add({.isSummary = name.role == NodeName::Role::Segment, .family = family});
    return entry->second;
  };

private:
  std::map<NodeName, ObjectId> names_;
};

struct Heap {
  struct Node {
    std::array<int, 2> links{null, null};
    bool isLive = true;
  };
  std::array<int, pointerCount> variables{null, null, null};
  std::vector<Node> nodes;

  bool isLive(int pointer) const { return pointer != null && nodes[pointer].isLive; }
};

/// Looks for an object for each live node that can be reached, such that all pointers and counts of links are allowed.
class Embedding {
public:
  Embedding(const Heap& heap, const State& state) : heap_(heap), state_(state) {}

  bool exists() {
    std::vector<Pointer> roots;
    for (ObjectId id = 0; id < pointerCount; ++id) roots.push_back({heap_.variables[id], state_.valueOf(id).targets});
    return extend(roots, {});
  }

private:
  struct Pointer {
    int node;
    Targets allowed;
  };
  using Images = std::map<int, ObjectId>;

  bool allowsDead(const Pointer& pointer) const {
    const auto objects = pointer.allowed.objects();
    const auto mayBeFreed = [&](ObjectId id) { return state_.object(id) && state_.object(id)->mayBeFreed; };
    if (pointer.node == null) return pointer.allowed.has(Targets::Null);
    return pointer.allowed.has(Targets::Dangling) || std::any_of(objects.begin(), objects.end(), mayBeFreed);
  }

  bool allowsLinks(const Images& images) const {
    std::map<int, unsigned> counts;
    for (const auto& image : images)
      for (const int next : heap_.nodes[image.first].links) ++counts[next];
    return std::all_of(images.begin(), images.end(), [&](const auto& image) {
      const Links most = state_.object(image.second)->links;
      return most == Links::Many || counts[image.first] <= static_cast<unsigned>(most);
    });
  }

  bool hasRoom(ObjectId id, const Images& images) const {
    const auto isTaken = [&](const auto& image) { return image.second == id; };
    return state_.object(id) && state_.object(id)->mayBeLive &&
           (state_.table().isSummary(id) || std::none_of(images.begin(), images.end(), isTaken));
  }

  bool extend(std::vector<Pointer> open, Images images) const {
    if (open.empty()) return allowsLinks(images);
    const Pointer pointer = open.back();
    open.pop_back();
    if (!heap_.isLive(pointer.node)) return allowsDead(pointer) && extend(open, images);
    if (const auto known = images.find(pointer.node); known != images.end())
      return state_.table().only(known->second).leq(pointer.allowed) && extend(open, images);
    for (const ObjectId id : pointer.allowed.objects()) {
      if (!hasRoom(id, images)) continue;
      std::vector<Pointer> more = open;
      for (std::int64_t field = 0; field < 2; ++field)
        more.push_back(
            {heap_.nodes[pointer.node].links[field], state_.object(id)->contents.readAt(8 * field, linkType).targets});
      Images wider = images;
      wider[pointer.node] = id;
      if (extend(more, wider)) return true;
    }
    return false;
  }

  const Heap& heap_;
  const State& state_;
};

struct Operation {
  enum Kind : std::uint8_t { Allocate, Copy, Clear, Load, Store, Free };
  Kind kind;
  ObjectId target;
  ObjectId source;
  std::int64_t field = 0;

  bool isValidIn(const Heap& heap) const {
    return kind < Load || heap.isLive(heap.variables[kind == Load ? source : target]);
  }

  void apply(Heap& heap) const {
    int& pointer = heap.variables[target];
    const int other = heap.variables[source];
    switch (kind) {
    case Allocate:
      pointer = static_cast<int>(heap.nodes.size());
      heap.nodes.emplace_back();
      break;
    case Copy: pointer = other; break;
    case Clear: pointer = null; break;
    case Load: pointer = heap.nodes[other].links[field]; break;
    case Store: heap.nodes[pointer].links[field] = other; break;
    case Free: heap.nodes[pointer].isLive = false; break;
    }
  }

  Location placeIn(const State& state, ObjectId variable) const {
    return {state.valueOf(variable).targets.withFlags(0), Range(8 * field)};
  }

  States unfolded(const State& state, const NodeTable& table) const {
    States cases{state};
    for (const ObjectId variable : {source, target})
      for (State& each : std::exchange(cases, {})) unfold(std::move(each), variable, 0, linkType, table.naming, cases);
    for (State& each : kind == Load ? std::exchange(cases, {}) : States())
      if (const Targets base = placeIn(each, source).targets; table.isCertain(base))
        unfold(std::move(each), base.objects().front(), 8 * field, linkType, table.naming, cases);
      else
        cases.push_back(std::move(each));
    return cases;
  }

  void apply(State& state, const NodeTable& table) const {
    const Precision precision;
    Memory memory(state, precision);
    switch (kind) {
    case Allocate: {
      const ObjectId fresh = table.naming({family, NodeName::Role::Fresh});
      memory.allocate(fresh, constantOperand(16), Contents::Fill::Uninitialised);
      for (const int offset : {0, 8}) memory.store({table.only(fresh), Range(offset)}, linkType, {Value::null()});
      return memory.writeVariable(target, {Value::addressOf(table.only(fresh))});
    }
    case Copy: return memory.writeVariable(target, memory.readVariable(source));
    case Clear: return memory.writeVariable(target, {Value::null()});
    case Load: return memory.writeVariable(target, memory.load(placeIn(state, source), linkType));
    case Store: return memory.store(placeIn(state, target), linkType, memory.readVariable(source));
    case Free: return memory.free(placeIn(state, target).targets);
    }
  }
};

/// Mostly the steps of pushing, walking and popping, which keep the nodes unshared.
std::vector<Operation> drawOperations(testing::Dice& dice) {
  const ObjectId a = dice.below(pointerCount);
  const ObjectId b = (a + 1 + dice.below(2)) % pointerCount;
  const std::int64_t field = dice.percent(20) ? 1 : 0;
  switch (dice.below(6)) {
  case 0:
  case 1: return {{Operation::Allocate, b, b}, {Operation::Store, b, a, field}, {Operation::Copy, a, b}};
  case 2: return {{Operation::Load, a, a, field}};
  case 3: return {{Operation::Load, b, a, field}, {Operation::Free, a, a}, {Operation::Copy, a, b}};
  default: return {{static_cast<Operation::Kind>(dice.below(6)), a, dice.below(pointerCount), field}};
  }
}

class Experiment {
public:
  explicit Experiment(unsigned seed) : dice_(seed), width_(1 + dice_.below(12)) {
    State start(domain::makeRanges(), table_);
    for (ObjectId id = 0; id < pointerCount; ++id) Operation{Operation::Clear, id, id}.apply(start, table_);
    states_.push_back(start);
  }

  /// Some of the heaps take the next steps, as in a branch.
  void step() {
    const bool isOptional = dice_.percent(30);
    States skipped;
    std::vector<Heap> skipping;
    for (const Operation& operation : drawOperations(dice_)) {
      const std::size_t before = skipping.size();
      std::erase_if(heaps_, [&](const Heap& heap) {
        const bool skips = !operation.isValidIn(heap) || (isOptional && dice_.percent(20));
        if (skips) skipping.push_back(heap);
        return skips;
      });
      if (skipping.size() > before) skipped.insert(skipped.end(), states_.begin(), states_.end());
      perform(operation);
    }
    for (State& state : skipped) addByShape(states_, std::move(state), {}, width_);
    heaps_.insert(heaps_.end(), skipping.begin(), skipping.end());
  }

  bool standsForAllHeaps() const {
    return std::all_of(heaps_.begin(), heaps_.end(), [&](const Heap& heap) {
      return std::any_of(states_.begin(), states_.end(),
                         [&](const State& state) { return Embedding(heap, state).exists(); });
    });
  }

  bool hasSegment() const {
    for (const State& state : states_)
      for (const ObjectId id : state.holders())
        if (id > family && table_.isSummary(id) && state.object(id)->links == Links::One) return true;
    return false;
  }

private:
  void perform(const Operation& operation) {
    for (Heap& heap : heaps_) operation.apply(heap);
    for (const State& state : std::exchange(states_, {}))
      for (State& each : heaps_.empty() ? States() : operation.unfolded(state, table_)) {
        operation.apply(each, table_);
        renameNodes(each, table_.naming, dice_.percent(20));
        addByShape(states_, std::move(each), {}, width_);
      }
  }

  testing::Dice dice_;
  std::size_t width_;
  NodeTable table_;
  States states_;
  std::vector<Heap> heaps_{6};
};

TEST(MemoryLaws, HoldOfShapes) {
  const std::vector<unsigned> seeds = testing::seeds(150);
  std::size_t stepsWithSegments = 0;
  for (const unsigned seed : seeds) {
    Experiment experiment(seed);
    for (int step = 0; step < 16; ++step) {
      experiment.step();
      ASSERT_TRUE(experiment.standsForAllHeaps()) << "seed " << seed << ", step " << step;
      stepsWithSegments += experiment.hasSegment() ? 1 : 0;
    }
  }
  EXPECT_GT(stepsWithSegments, 2 * seeds.size());
}

} // namespace
} // namespace kildall::memory
