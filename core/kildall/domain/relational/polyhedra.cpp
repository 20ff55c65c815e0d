#include "kildall/domain/builtin.hpp"
#include "kildall/domain/relational/factored.hpp"
#include "kildall/domain/relational/polyhedron.hpp"

namespace kildall::domain {

Domain makePolyhedra(const ContextPointer& context) { return Domain::of(Factored<Polyhedron, Interval>(context)); }
Domain makePolyhedraWithCongruences(const ContextPointer& context) {
  return Domain::of(Factored<Polyhedron, Range>(context));
}

} // namespace kildall::domain
