#pragma once

#include "kildall/lattice/lattice.hpp"
#include "kildall/solver/solve.hpp"

namespace kildall::solver {

/// A monotone framework as a `Problem`: a lattice, the value at the entries, and a function of an edge and a value.
template <lattice::Semilattice L, typename Transfer>
struct Framework {
  using Value = typename L::Value;
  L lattice;
  Value start;
  Transfer transfer;

  Value bottom() const { return lattice.bottom(); }
  Value initial(PointId /*entry*/) const { return start; }
  bool leq(const Value& a, const Value& b) const { return lattice.leq(a, b); }
  Value join(const Value& a, const Value& b) const { return lattice.join(a, b); }
  Value widen(PointId /*point*/, const Value& old, const Value& joined) const requires lattice::HasWiden<L> {
    return lattice.widen(old, joined);
  }
  Value narrow(PointId /*point*/, const Value& old, const Value& next) const requires lattice::HasNarrow<L> {
    return lattice.narrow(old, next);
  }
};

template <lattice::Semilattice L, typename Transfer>
Framework<L, Transfer> framework(L lattice, typename L::Value start, Transfer transfer) {
  return {std::move(lattice), std::move(start), std::move(transfer)};
}

} // namespace kildall::solver
