#include "kildall/analysis/engine/cycle.hpp"

#include "kildall/analysis/engine/invocation.hpp"

namespace kildall::analysis {
namespace {

constexpr unsigned joinsBeforeWidening = 3;
/// A domain that a user wrote may have a widening that does not end.
constexpr unsigned maxRises = 200;

/// Tells whether it grew.
bool include(Footprint& footprint, const Footprint& more) {
  std::map<ObjectId, std::uint8_t> kinds;
  for (const Use& use : footprint) kinds[use.object] = use.kinds;
  bool hasGrown = false;
  for (const Use& use : more) {
    hasGrown = hasGrown || (use.kinds & ~kinds[use.object]) != 0;
    kinds[use.object] |= use.kinds;
  }
  footprint.clear();
  for (const auto& [object, each] : kinds) footprint.push_back({object, each});
  return hasGrown;
}

} // namespace

Cycle::Cycle(Run& run, State input) : run_(run), root_(run.frames.size() - 1) {
  bodies_.push_back({run.frame().function, nullptr, std::move(input)});
}

std::size_t Cycle::bodyOf(ir::FunctionId function) {
  const auto [entry, isNew] = numbers_.try_emplace(function, bodies_.size());
  if (isNew) bodies_.push_back({function});
  return entry->second;
}

const Cycle::Effect& Cycle::consult(ir::FunctionId function) {
  Body& callee = bodies_[bodyOf(function)];
  callee.callers.insert(current_);
  return callee.effect;
}

bool Cycle::raise(State& assumed, State found, unsigned& rises, ir::FunctionId function) const {
  if (found.leq(assumed)) return false;
  found.join(assumed);
  if (++rises <= joinsBeforeWidening)
    assumed = std::move(found);
  else
    assumed.widen(found, run_.settings.thresholds ? *run_.settings.thresholds
                                                  : thresholdsOf(run_.program.functions[function]));
  if (rises > maxRises) assumed.numbers = run_.settings.top;
  return true;
}

void Cycle::passInputs(const Findings& findings) {
  findings.calls.forEach([&](std::uint64_t key, const AssumedCall& call) {
    const std::size_t number = bodyOf(static_cast<ir::FunctionId>(key >> 32));
    Body& callee = bodies_[number];
    if (!callee.callEdge) callee.callEdge = call.edge;
    if (raise(callee.input, call.input, callee.risesOfInput[call.edge], callee.function)) waiting_.insert(number);
  });
}

void Cycle::analyse(Body& body) {
  Frame frame{body.function, body.callEdge};
  frame.cycle = this;
  Activation activation(run_, std::move(frame));
  States exits;
  body.findings = run_.isolate([&] { exits = analyseAndLeave(run_, body.input); });
  const Footprint footprint = activation.leave();
  passInputs(body.findings);
  body.findings.calls = {};
  if (current_ == 0) {
    exits_ = std::move(exits);
    return;
  }
  const bool hasRisen = raise(body.effect.exit, joinAll(std::move(exits)), body.risesOfExit, body.function);
  if (include(body.effect.footprint, footprint) || hasRisen) waiting_.insert(body.callers.begin(), body.callers.end());
}

States Cycle::solve(const std::vector<ir::FunctionId>& members) {
  ++run_.outcome.usage.recursions;
  members_.insert(members.begin(), members.end());
  const bool wasRechecking = run_.isRechecking;
  // Callees come later than their callers, and are stabilised first.
  for (waiting_ = {0}; !waiting_.empty();) {
    current_ = waiting_.extract(std::prev(waiting_.end())).value();
    try {
      analyse(bodies_[current_]);
    } catch (const Recursion& recursion) {
      if (recursion.root < root_) throw;
      members_.insert(recursion.functions.begin(), recursion.functions.end());
      waiting_.insert(current_);
      run_.isRechecking = wasRechecking;
    }
  }
  for (const Body& body : bodies_) run_.addFindings(body.findings);
  return std::move(exits_);
}

States Cycle::solveAll() {
  hasAll_ = true;
  return solve({});
}

} // namespace kildall::analysis
