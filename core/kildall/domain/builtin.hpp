#pragma once

#include "kildall/domain/domain.hpp"

/// The top values of the built-in domains. Each is made in a source file of its own, which keeps builds quick.
namespace kildall::domain {

Domain makeZero();
Domain makeSign();
Domain makeExtendedSign();
Domain makeParity();
Domain makeConstant();
Domain makeInterval();
Domain makeCongruence();
Domain makeKnownBits();
/// Intervals and congruences together: `reduced(interval, congruence)`, but several times quicker.
Domain makeRanges();

Domain makeEqualities();
Domain makeAvailable();
Domain makeZone(const ContextPointer& context);
Domain makeOctagon(const ContextPointer& context);
Domain makeOctagonWithCongruences(const ContextPointer& context);
Domain makeAffine(const ContextPointer& context);
Domain makePolyhedra(const ContextPointer& context);
/// `reduced(polyhedra, congruence)`, but several times quicker.
Domain makePolyhedraWithCongruences(const ContextPointer& context);
/// Ranges, and bounds on short linear forms. An operation costs what it changes, however many variables there are.
Domain makeInequalities(const ContextPointer& context);
Domain makeUninterpreted(const ContextPointer& context);

Domain makeProduct(std::vector<Domain> parts);
Domain makeReduced(std::vector<Domain> parts, const ContextPointer& context);
Domain makeLogical(std::vector<Domain> parts, const ContextPointer& context);
Domain makeDisjunction(Domain base, unsigned width);
/// `related` on the variables of the pack, and ranges on the rest. The predicate must never change an answer.
Domain makePacked(Domain related, std::function<bool(Dim)> isInPack);

} // namespace kildall::domain
