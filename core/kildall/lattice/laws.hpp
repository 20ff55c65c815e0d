#pragma once

#include "kildall/lattice/lattice.hpp"

#include <optional>
#include <string>

namespace kildall::lattice {

struct Counterexample {
  std::string law;                    ///< the law that fails, in terms of a, b and c
  std::vector<std::size_t> witnesses; ///< a, b and c, as indices into the samples
};
/// Nothing if the laws hold on all the samples.
using Verdict = std::optional<Counterexample>;

struct Laws {
  /// Whether join is the least upper bound and meet the greatest lower one. Many sound domains only have bounds.
  bool boundsAreBest = true;
  /// Whether a meet is below its operands. A sound meet need only be above their common lower bounds.
  bool meetIsBelow = true;
};

namespace detail {

template <Semilattice L, typename Value = typename L::Value>
const char* brokenLawOfOne(const L& lattice, const Value& a) {
  if (!lattice.leq(a, a)) return "a ⊑ a";
  if (!lattice.leq(lattice.bottom(), a)) return "⊥ ⊑ a";
  if constexpr (HasTop<L>)
    if (!lattice.leq(a, lattice.top())) return "a ⊑ ⊤";
  return nullptr;
}

template <Semilattice L, typename Value = typename L::Value>
const char* brokenLawOfWidening(const L& lattice, const Value& a, const Value& b, const Value& joined) {
  if constexpr (HasWiden<L>) {
    const Value widened = lattice.widen(a, joined);
    if (!lattice.leq(a, widened) || !lattice.leq(b, widened)) return "a ⊑ a ∇ (a ⊔ b) and b ⊑ a ∇ (a ⊔ b)";
  }
  if constexpr (HasNarrow<L>) {
    if (lattice.leq(b, a)) {
      const Value narrowed = lattice.narrow(a, b);
      if (!lattice.leq(b, narrowed) || !lattice.leq(narrowed, a)) return "b ⊑ a implies b ⊑ a Δ b ⊑ a";
    }
  }
  return nullptr;
}

template <Semilattice L>
Verdict checkPair(const L& lattice, const Values<L>& samples, const std::vector<std::vector<bool>>& leq, Laws laws,
                  std::size_t a, std::size_t b) {
  const typename L::Value joined = lattice.join(samples[a], samples[b]);
  if (!lattice.leq(samples[a], joined) || !lattice.leq(samples[b], joined))
    return Counterexample{"a ⊑ a ⊔ b and b ⊑ a ⊔ b", {a, b}};
  if (const char* law = brokenLawOfWidening(lattice, samples[a], samples[b], joined))
    return Counterexample{law, {a, b}};
  for (std::size_t c = 0; c < samples.size(); ++c) {
    if (leq[a][b] && leq[b][c] && !leq[a][c]) return Counterexample{"a ⊑ b and b ⊑ c imply a ⊑ c", {a, b, c}};
    if (laws.boundsAreBest && leq[a][c] && leq[b][c] && !lattice.leq(joined, samples[c]))
      return Counterexample{"a ⊑ c and b ⊑ c imply a ⊔ b ⊑ c", {a, b, c}};
  }
  if constexpr (HasMeet<L>) {
    const typename L::Value met = lattice.meet(samples[a], samples[b]);
    if (laws.meetIsBelow && (!lattice.leq(met, samples[a]) || !lattice.leq(met, samples[b])))
      return Counterexample{"a ⊓ b ⊑ a and a ⊓ b ⊑ b", {a, b}};
    for (std::size_t c = 0; c < samples.size(); ++c)
      if (laws.boundsAreBest && leq[c][a] && leq[c][b] && !lattice.leq(samples[c], met))
        return Counterexample{"c ⊑ a and c ⊑ b imply c ⊑ a ⊓ b", {a, b, c}};
  }
  return std::nullopt;
}

} // namespace detail

/// Checks the order, the bounds and whichever of top, meet, widen and narrow the lattice has, on all triples of
/// samples.
template <Semilattice L>
Verdict checkLaws(const L& lattice, const Values<L>& samples, Laws laws = {}) {
  std::vector<std::vector<bool>> leq(samples.size());
  for (std::size_t a = 0; a < samples.size(); ++a) {
    if (const char* law = detail::brokenLawOfOne(lattice, samples[a])) return Counterexample{law, {a}};
    for (const auto& other : samples) leq[a].push_back(lattice.leq(samples[a], other));
  }
  for (std::size_t a = 0; a < samples.size(); ++a)
    for (std::size_t b = 0; b < samples.size(); ++b)
      if (Verdict verdict = detail::checkPair(lattice, samples, leq, laws, a, b)) return verdict;
  return std::nullopt;
}

template <Semilattice From, Semilattice To, typename Function>
Verdict checkMonotone(const From& from, const To& to, Function f, const Values<From>& samples) {
  for (std::size_t a = 0; a < samples.size(); ++a)
    for (std::size_t b = 0; b < samples.size(); ++b)
      if (from.leq(samples[a], samples[b]) && !to.leq(f(samples[a]), f(samples[b])))
        return Counterexample{"a ⊑ b implies f(a) ⊑ f(b)", {a, b}};
  return std::nullopt;
}

template <Semilattice L, typename Function>
Verdict checkMonotone(const L& lattice, Function f, const Values<L>& samples) {
  return checkMonotone(lattice, lattice, f, samples);
}

/// Where every transfer function is distributive, MFP equals MOP (Kildall, 1973).
template <Semilattice L, typename Function>
Verdict checkDistributive(const L& lattice, Function f, const Values<L>& samples) {
  for (std::size_t a = 0; a < samples.size(); ++a)
    for (std::size_t b = 0; b < samples.size(); ++b)
      if (!equivalent(lattice, f(lattice.join(samples[a], samples[b])), lattice.join(f(samples[a]), f(samples[b]))))
        return Counterexample{"f(a ⊔ b) = f(a) ⊔ f(b)", {a, b}};
  return std::nullopt;
}

} // namespace kildall::lattice
