#include "kildall/memory/cases.hpp"

#include "kildall/memory/domains.hpp"

namespace kildall::memory {
namespace {

enum Case : std::uint8_t { Unknown, Zero, Negative, Positive, FirstValue };
constexpr int maxValue = 200;

Value selectedBy(const Selector& selector, const State& state) {
  if (state.table().isScalarVariable(selector.object)) return state.valueOf(selector.object);
  const Object* object = state.object(selector.object);
  if (!object || !object->mayBeLive) return {};
  Value value = object->contents.readAt(selector.offset, selector.type);
  if (const Fact* cell = object->find({&cells(), selector.type, selector.offset}))
    value.number = value.number.meet(state.numbers.rangeOf(cell->ghost));
  return value;
}

std::uint8_t caseOfValue(const Value& value, bool isState) {
  if (value.isBottom() || value.mayBeUninitialised()) return Unknown;
  if (!value.targets.isPlain()) return value.targets.has(Targets::Null) ? Unknown : Positive;
  const Range& number = value.number;
  if (number.is(0)) return Zero;
  if (isState && number.constant() && number.isWithin({1, maxValue}))
    return static_cast<std::uint8_t>(FirstValue + number.constant()->toInt64());
  return number.low() > 0 ? Positive : number.high() < 0 ? Negative : Unknown;
}

} // namespace

CaseKey caseOf(const State& state, const Selectors& selectors) {
  CaseKey key;
  for (const Selector& selector : selectors) key.push_back(caseOfValue(selectedBy(selector, state), selector.isState));
  state.table().work += selectors.size();
  return key;
}

void addByCase(States& states, State state, const Selectors& selectors, std::size_t width) {
  if (state.isBottom()) return;
  const CaseKey key = states.empty() ? CaseKey() : caseOf(state, selectors);
  State* nearest = nullptr;
  std::size_t leastDistance = 0;
  for (State& other : states) {
    const CaseKey theirs = caseOf(other, selectors);
    std::size_t distance = 0;
    for (std::size_t i = 0; i < key.size(); ++i)
      distance += key[i] == theirs[i] ? 0 : key[i] == Zero || theirs[i] == Zero ? 3 : 1;
    if (nearest && distance >= leastDistance) continue;
    nearest = &other;
    leastDistance = distance;
  }
  if (nearest && (leastDistance == 0 || states.size() >= width))
    nearest->join(state);
  else
    states.push_back(std::move(state));
}

void assumeWitness(domain::Domain& numbers, const Term& witness, bool isZero) {
  numbers.assume(isZero ? lessEqual(witness, 0) : less(0, witness));
}

} // namespace kildall::memory
