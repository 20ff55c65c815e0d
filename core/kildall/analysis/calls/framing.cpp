#include "kildall/analysis/calls/framing.hpp"

#include <algorithm>

namespace kildall::analysis {

using domain::Dim;
using domain::Dims;

namespace {

constexpr Dim firstFrozenDim = (1U << 29) + (1U << 24);
/// What the callee sees follows from hidden numbers through no more than this many of them in a row.
constexpr int maxLinks = 6;

bool isAmong(const domain::Constraint& constraint, const Dims& dims) {
  const Dims own = constraint.dims();
  return std::includes(dims.begin(), dims.end(), own.begin(), own.end());
}

/// The part of `expected`, which is what all calls touched, that this one has a way to: most of it is often the
/// locals of other callers.
Footprint withinReach(const Calls& calls, const ir::Function& callee, const Footprint& expected, const State& state) {
  const Journal::Scope unrecorded(calls.objects.journal);
  const auto isLocal = [&](ObjectId id) {
    return id < calls.program.variables.size() && calls.program.variables[id].owner;
  };
  Targets held = callee.variadicArguments ? state.heldBy(*callee.variadicArguments) : Targets();
  for (const ir::Parameter& parameter : callee.parameters) held = held.join(state.heldBy(parameter.variable));
  Footprint reached;
  Footprint rest = expected;
  // Only costly calls were recorded, so what this one is handed may be new.
  for (const ObjectId id : held.objects())
    if (std::none_of(expected.begin(), expected.end(), [&](const Use& use) { return use.object == id; }))
      rest.push_back({id, Use::Read | Use::Written});
  for (std::size_t before = 0; std::exchange(before, rest.size()) != rest.size();)
    std::erase_if(rest, [&](const Use& use) {
      const auto targets = held.objects();
      if (isLocal(use.object) && std::find(targets.begin(), targets.end(), use.object) == targets.end()) return false;
      held = held.join(state.heldBy(use.object));
      reached.push_back(use);
      return true;
    });
  return reached;
}

} // namespace

Framing::Framing(Calls& calls, ir::FunctionId callee, const Footprint& expected, State& state)
    : calls_(calls), callee_(callee) {
  const ir::Function& function = calls.program.functions[callee];
  Dims shown;
  Dims changing;
  const auto show = [&](ObjectId id, bool mayChange) {
    for (const Dim dim : state.dimsOf(id)) {
      domain::insert(shown, dim);
      if (mayChange) domain::insert(changing, dim);
    }
  };
  for (const Use& use : withinReach(calls, function, expected, state)) show(use.object, use.has(Use::Written));
  for (const memory::Selector& selector : calls.settings.selectors)
    if (!calls.objects.isScalarVariable(selector.object) || !calls.program.variables[selector.object].owner)
      show(selector.object, false);
  for (const ir::Parameter& parameter : function.parameters) show(parameter.variable, true);
  if (function.variadicArguments) show(*function.variadicArguments, false);
  freeze(changing, shown, state);
  before_ = state;
  for (const ir::VariableId local : function.locals) before_.erase(local);

  for (const Dim dim : frozen_) domain::insert(shown, dim);
  for (int link = 0; link < maxLinks; ++link)
    for (const Dim dim : linkedTo(shown, state.numbers)) state.numbers.forget(dim);
  domain::Constraints known;
  state.numbers.constraints(&shown, known);
  state.numbers = calls.settings.top;
  for (const domain::Constraint& constraint : known)
    if (isAmong(constraint, shown)) state.numbers.assume(constraint);
  calls.objects.unsharedWork += 4 * (expected.size() + known.size());
}

/// The others that share a constraint with one of `dims`.
Dims Framing::linkedTo(const Dims& dims, const domain::Domain& numbers) const {
  domain::Constraints constraints;
  numbers.constraints(&dims, constraints);
  Dims linked;
  for (const domain::Constraint& constraint : constraints)
    for (const Dim dim : constraint.dims())
      if (!domain::contains(dims, dim)) domain::insert(linked, dim);
  return linked;
}

void Framing::freeze(const Dims& changing, const Dims& shown, State& state) {
  const Dims hidden = linkedTo(shown, state.numbers);
  for (const Dim dim : hidden.empty() ? hidden : linkedTo(hidden, state.numbers)) {
    if (!domain::contains(changing, dim)) continue;
    const auto next = firstFrozenDim + static_cast<Dim>(calls_.frozenDims.size());
    const Dim copy = calls_.frozenDims.try_emplace({callee_, dim}, next).first->second;
    state.numbers.assign(copy, Term::variable(dim));
    domain::insert(frozen_, copy);
  }
}

State Framing::restore(State exit, const Footprint& footprint) const {
  Dims changed;
  for (const Use& use : footprint)
    if (use.has(Use::Written)) domain::insert(changed, use.object);
  if (const auto result = calls_.program.functions[callee_].result) domain::insert(changed, *result);
  State state = before_;
  state.advance(std::move(exit), changed, true);
  for (const Dim dim : frozen_) state.numbers.forget(dim);
  return state;
}

} // namespace kildall::analysis
