// The analyses of what a variable is known to equal.
#include "kildall/dataflow/analyses.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <map>

namespace kildall::dataflow {
namespace {

using ir::Op;

constexpr unsigned maxOperandBits = 1024;

std::string equation(std::string_view left, std::string_view right) {
  return left.empty() || right.empty() ? "" : std::string(left) + " = " + std::string(right);
}

/// Reports each use of a variable about which a shown fact holds. `valueOf` gives that fact's right side,
/// or nothing if that cannot be written at the place of the use.
template <typename ValueOf>
void reportUses(Run& run, Finding::Kind kind, const FactsAbout& about, ValueOf valueOf) {
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    if (!run.before(edge)) continue;
    run.accesses[edge].readsValue.forEach([&](Slot slot) {
      (*run.before(edge) & about[slot]).forEach([&](std::uint32_t fact) {
        const Place place = run.function.edges[edge].place;
        if (const std::string value = valueOf(fact, place); !value.empty() && !run.result.names[fact].empty())
          run.report(kind, edge, place, run.accesses.name(slot), "can be replaced by " + value);
      });
    });
  }
}

/// Kildall's analysis (POPL 1973). Its facts "x = 3" are numbered as they turn up.
class Constants {
public:
  explicit Constants(Run& run) : run_(run), about_(run.accesses.slotCount()) {}

  void solve() {
    run_.solve({Confluence::Must, {}, {}, [this](EdgeId edge, const BitSet& facts) { return transfer(edge, facts); }});
    reportUses(run_, Finding::Kind::Constant, about_,
               [&](std::uint32_t fact, Place) { return values_[fact].toString(); });
  }

private:
  BitSet transfer(EdgeId edge, const BitSet& facts) {
    const Access& access = run_.accesses[edge];
    GenKill effect;
    about_.killPossibly(access, run_.scopes, effect);
    if (const auto* assign = std::get_if<ir::Assign>(&run_.function.edges[edge].operation); assign && access.writes)
      if (const auto value = evaluate(*assign->value, facts); value && !assign->target->isVolatile)
        effect.gen.insert(factFor(*access.writes, *value));
    return effect(facts);
  }

  std::optional<Integer> evaluate(const ir::Expression& node, const BitSet& facts) const {
    if (node.isVolatile || !(node.type.isUnbounded() || node.type.isMachineInteger())) return std::nullopt;
    if (node.op == Op::Constant) return node.value;
    if (node.op == Op::Variable) {
      const BitSet known = facts & about_[run_.accesses.slot(node.id)];
      return known.empty() ? std::nullopt : std::optional(values_[known.elements().front()]);
    }
    const auto left = node.left ? evaluate(*node.left, facts) : std::nullopt;
    const auto right = node.right ? evaluate(*node.right, facts) : Integer();
    if (!left || !right || node.op == Op::Load || node.op == Op::Apply) return std::nullopt;
    if (node.op == Op::Cast || node.op == Op::Subscript) return ir::wrap(*left, node.type);
    // Repeated squaring must not make numbers grow without bound.
    const bool isModest = left->bitLength() <= maxOperandBits && right->bitLength() <= maxOperandBits &&
                          (node.op != Op::ShiftLeft || *right <= maxOperandBits);
    if (!isModest) return std::nullopt;
    const ir::Computed<Integer> result = ir::computeInteger(node.op, node.type, *left, *right);
    return result.failure ? std::nullopt : std::optional(result.value);
  }

  std::uint32_t factFor(Slot slot, const Integer& value) {
    const auto [entry, isNew] = facts_.try_emplace({slot, value});
    if (isNew) {
      entry->second = run_.addFact(equation(run_.scopes.label(slot), value.toString()));
      about_.add(slot, entry->second);
      values_.push_back(value);
    }
    return entry->second;
  }

  Run& run_;
  FactsAbout about_;
  std::map<std::pair<Slot, Integer>, std::uint32_t> facts_;
  std::vector<Integer> values_; // by fact
};

} // namespace

void copyPropagation(Run& run) {
  FactsAbout aboutTarget(run.accesses.slotCount());
  FactsAbout aboutEither(run.accesses.slotCount());
  std::map<std::pair<Slot, Slot>, std::uint32_t> facts;
  std::vector<Slot> sources; // by fact
  std::vector<GenKill> effects(run.edgeCount());
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge) {
    const auto* assign = std::get_if<ir::Assign>(&run.function.edges[edge].operation);
    const auto target = run.accesses[edge].writes;
    if (!assign || !target || assign->value->op != Op::Variable) continue;
    const Slot source = run.accesses.slot(assign->value->id);
    if (source == *target || assign->target->isVolatile || assign->value->isVolatile) continue;
    const auto [entry, isNew] = facts.try_emplace({*target, source});
    if (isNew) {
      entry->second = run.addFact(equation(run.scopes.label(*target), run.scopes.label(source)));
      sources.push_back(source);
      aboutTarget.add(*target, entry->second);
      aboutEither.add(*target, entry->second);
      aboutEither.add(source, entry->second);
    }
    effects[edge].gen.insert(entry->second);
  }
  for (EdgeId edge = 0; edge < run.edgeCount(); ++edge)
    aboutEither.killPossibly(run.accesses[edge], run.scopes, effects[edge]);
  run.solve({Confluence::Must, {}, std::move(effects)});
  reportUses(run, Finding::Kind::Copy, aboutTarget, [&](std::uint32_t fact, Place place) {
    return run.scopes.isVisible(sources[fact], place) ? "'" + std::string(run.accesses.name(sources[fact])) + "'" : "";
  });
}

void constantPropagation(Run& run) { Constants(run).solve(); }

} // namespace kildall::dataflow
