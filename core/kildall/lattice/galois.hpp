#pragma once

#include "kildall/lattice/constructions.hpp"
#include "kildall/lattice/laws.hpp"

#include <functional>

namespace kildall::lattice {

/// Two lattices, with α(c) ⊑ a exactly when c ⊑ γ(a) (Cousot and Cousot, POPL 1977).
template <Semilattice C, Semilattice A>
struct GaloisConnection {
  using Concrete = typename C::Value;
  using Abstract = typename A::Value;

  C concrete;
  A abstract;
  std::function<Abstract(const Concrete&)> alpha;
  std::function<Concrete(const Abstract&)> gamma;

  /// α ∘ f ∘ γ: the most precise sound abstraction of `f`.
  template <typename Function>
  std::function<Abstract(const Abstract&)> bestTransformer(Function f) const {
    return [alpha = alpha, gamma = gamma, f](const Abstract& value) { return alpha(f(gamma(value))); };
  }

  /// The witnesses are a concrete sample and an abstract one.
  Verdict checkLaws(const Values<C>& concreteSamples, const Values<A>& abstractSamples) const {
    for (std::size_t a = 0; a < concreteSamples.size(); ++a)
      for (std::size_t b = 0; b < abstractSamples.size(); ++b)
        if (abstract.leq(alpha(concreteSamples[a]), abstractSamples[b]) !=
            concrete.leq(concreteSamples[a], gamma(abstractSamples[b])))
          return Counterexample{"α(a) ⊑ b exactly when a ⊑ γ(b)", {a, b}};
    return std::nullopt;
  }

  /// Whether `g` covers all that `f` does, on abstract samples.
  template <typename F, typename G>
  Verdict checkSound(F f, G g, const Values<A>& samples) const {
    for (std::size_t a = 0; a < samples.size(); ++a)
      if (!concrete.leq(f(gamma(samples[a])), gamma(g(samples[a])))) return Counterexample{"f(γ(a)) ⊑ γ(g(a))", {a}};
    return std::nullopt;
  }

  /// Whether computing with `g` loses nothing beyond the abstraction of the result, on concrete samples.
  template <typename F, typename G>
  Verdict checkComplete(F f, G g, const Values<C>& samples) const {
    for (std::size_t a = 0; a < samples.size(); ++a)
      if (!equivalent(abstract, alpha(f(samples[a])), g(alpha(samples[a]))))
        return Counterexample{"α(f(a)) = g(α(a))", {a}};
    return std::nullopt;
  }
};

template <Semilattice C, Semilattice M, Semilattice A>
GaloisConnection<C, A> compose(const GaloisConnection<C, M>& first, const GaloisConnection<M, A>& second) {
  return {first.concrete, second.abstract,
          [inner = first.alpha, outer = second.alpha](const auto& value) { return outer(inner(value)); },
          [inner = second.gamma, outer = first.gamma](const auto& value) { return outer(inner(value)); }};
}

/// The connection between the subsets of {0, ..., size - 1} and a lattice in which `describe` gives the best value for
/// each single element.
template <Semilattice A, typename Describe>
GaloisConnection<Powerset, A> abstractionOf(std::uint32_t size, const A& abstract, Describe describe) {
  const auto alpha = [=](const BitSet& set) {
    typename A::Value joined = abstract.bottom();
    set.forEach([&](std::uint32_t element) { joined = abstract.join(joined, describe(element)); });
    return joined;
  };
  const auto gamma = [=](const typename A::Value& value) {
    BitSet set;
    for (std::uint32_t element = 0; element < size; ++element)
      if (abstract.leq(describe(element), value)) set.insert(element);
    return set;
  };
  return {Powerset{size}, abstract, alpha, gamma};
}

} // namespace kildall::lattice
