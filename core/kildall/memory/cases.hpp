// Cases: facts that hold for one value of a status, a state or a stored condition (Blanchet et al., PLDI 2003).
//
// States are kept apart by the values of a few selectors. And where a scalar says whether something holds, as a
// comparison or a character of a string does, it has a witness: a ghost variable that is positive just where the scalar
// is not zero. A later test of the scalar then says which side of zero the witness is on, and so what it stood for.
#pragma once

#include "kildall/memory/operand.hpp"
#include "kildall/memory/state.hpp"

namespace kildall::memory {

/// A scalar variable, or a cell of an object.
struct Selector {
  ObjectId object;
  std::int64_t offset = 0;
  ir::Type type;
  bool isState = false; ///< each of its values is a case; otherwise only zero or null, negative and positive are
};
using Selectors = std::vector<Selector>;

/// The case that a state is in, by selector.
using CaseKey = std::vector<std::uint8_t>;

CaseKey caseOf(const State& state, const Selectors& selectors);

/// Adds a state to the one of its case, or else by itself, or if there are `width` already to the most like it.
void addByCase(States& states, State state, const Selectors& selectors, std::size_t width);

/// Keeps the runs in which a scalar that has this witness is zero, or in which it is not.
void assumeWitness(domain::Domain& numbers, const Term& witness, bool isZero);

} // namespace kildall::memory
