#pragma once

// Kildall's public interface: the headers named here. What they include in turn is installed too, but may change.

// Commands as on the command line, and domains as values.
#include "kildall/api/api.hpp"
#include "kildall/api/state.hpp"
// Domains of one's own.
#include "kildall/domain/registry.hpp"
#include "kildall/domain/value/non_relational.hpp"
// Lattices, their laws, and solvers over any graph.
#include "kildall/graph/search.hpp"
#include "kildall/lattice/finite.hpp"
#include "kildall/lattice/galois.hpp"
#include "kildall/solver/framework.hpp"
