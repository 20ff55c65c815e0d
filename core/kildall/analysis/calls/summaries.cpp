#include "kildall/analysis/calls/summaries.hpp"

namespace kildall::analysis {
namespace {

constexpr std::size_t keptByFunction = 4;
/// A framed call costs more, and is quicker to tell from another.
constexpr std::size_t framedKeptByFunction = 24;

State adopted(State state, const State& other, const domain::Dims& objects) {
  state.adopt(other, objects);
  return state;
}

bool areEqual(const State& a, const State& b) { return a.leq(b) && b.leq(a); }

} // namespace

bool Summary::appliesTo(const State& state) const {
  if (isFramed && isLocal)
    return state.agreesWith(input, objects) && state.numbers.leq(input.numbers) && input.numbers.leq(state.numbers);
  if (!isLocal) return areEqual(state, input);
  for (const ObjectId id : objects)
    if (state.numbers.rangeOf(id) != input.numbers.rangeOf(id)) return false;
  return areEqual(state, adopted(state, input, objects));
}

States Summary::apply(const State& state) const {
  States results = outputs;
  if (isLocal && !isFramed)
    for (State& result : results) result = adopted(state, result, objects);
  return results;
}

const Summary* Summaries::find(ir::FunctionId function, ir::SiteId site, const State& input) const {
  const auto recent = byFunction_.find(function);
  if (recent == byFunction_.end()) return nullptr;
  const auto own = bySite_.find({function, site});
  const Summary* last = own == bySite_.end() ? nullptr : own->second.get();
  if (last && last->appliesTo(input)) return last;
  for (const Shared& summary : recent->second)
    if (summary.get() != last && (summary->isLocal || summary->isFramed) && summary->appliesTo(input))
      return summary.get();
  return nullptr;
}

bool Summaries::isTooCheap(ir::FunctionId function) {
  unsigned& count = cheapCalls_[function];
  const bool isSkipped = count >= 4 && count % 16 != 0;
  count += isSkipped ? 1 : 0;
  return isSkipped;
}

void Summaries::add(ir::FunctionId function, ir::SiteId site, Summary summary) {
  cheapCalls_[function] = 0;
  std::vector<Shared>& recent = byFunction_[function];
  if (recent.size() == (summary.isFramed ? framedKeptByFunction : keptByFunction)) recent.pop_back();
  recent.insert(recent.begin(), std::make_shared<const Summary>(std::move(summary)));
  bySite_[{function, site}] = recent.front();
}

} // namespace kildall::analysis
