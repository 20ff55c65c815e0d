#include "kildall/analysis/calls/cycle.hpp"

#include "kildall/analysis/calls/body.hpp"

namespace kildall::analysis {
namespace {

constexpr unsigned joinsBeforeWidening = 3;
/// A domain that a user wrote may have a widening that does not end.
constexpr unsigned maxRises = 200;

} // namespace

Cycle::Cycle(Calls& calls, State input) : calls_(calls), root_(calls.stack.frames.size() - 1) {
  bodies_.push_back({calls.stack.top().function, nullptr, std::move(input)});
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
    assumed.widen(found, calls_.settings.thresholds ? *calls_.settings.thresholds
                                                    : thresholdsOf(calls_.program.functions[function]));
  if (rises > maxRises) assumed.numbers = calls_.settings.top;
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
  Activation activation(calls_, std::move(frame));
  States exits;
  body.findings = calls_.reporter.isolate([&] { exits = analyseAndLeave(calls_, body.input); });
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
  ++calls_.reporter.outcome.usage.recursions;
  members_.insert(members.begin(), members.end());
  const bool wasRechecking = calls_.reporter.isRechecking;
  // Callees come later than their callers, and are stabilised first.
  for (waiting_ = {0}; !waiting_.empty();) {
    current_ = waiting_.extract(std::prev(waiting_.end())).value();
    try {
      analyse(bodies_[current_]);
    } catch (const Recursion& recursion) {
      if (recursion.root < root_) throw;
      members_.insert(recursion.functions.begin(), recursion.functions.end());
      waiting_.insert(current_);
      calls_.reporter.isRechecking = wasRechecking;
    }
  }
  for (const Body& body : bodies_) calls_.reporter.addFindings(body.findings);
  return std::move(exits_);
}

States Cycle::solveAll() {
  hasAll_ = true;
  return solve({});
}

} // namespace kildall::analysis
