// A relational domain on a pack of variables, and ranges on all the rest (Blanchet et al., PLDI 2003). Each side sees
// the other's variables only as ranges, so the relational domain's cost follows the pack and not the program.
#include "kildall/domain/builtin.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {
namespace {

class Packed {
public:
  Packed(Domain related, std::function<bool(Dim)> isInPack)
      : related_(std::move(related)), isInPack_(std::make_shared<std::function<bool(Dim)>>(std::move(isInPack))) {}

  Traits traits() const {
    Traits traits = related_.traits();
    traits.isSeparable = false;
    return traits;
  }
  bool isBottom() const { return related_.isBottom() || box_.isBottom(); }
  bool leq(const Packed& other) const { return box_.leq(other.box_) && related_.leq(other.related_); }
  void join(const Packed& other) {
    box_.join(other.box_);
    related_.join(other.related_);
  }
  void meet(const Packed& other) {
    box_.meet(other.box_);
    related_.meet(other.related_);
  }
  void widen(const Packed& next, const Thresholds& thresholds) {
    box_.widen(next.box_, thresholds);
    related_.widen(next.related_, thresholds);
  }
  void narrow(const Packed& next) {
    box_.narrow(next.box_);
    related_.narrow(next.related_);
  }
  void collapse() { related_.collapse(); }

  void assign(Dim dim, const Term& term) {
    if (isInside(dim))
      related_.assign(dim, forPack(term));
    else
      box_.set(dim, bounds(term));
  }
  void assignRange(Dim dim, const Range& range) {
    isInside(dim) ? related_.assignRange(dim, range) : box_.assignRange(dim, range);
  }
  void confine(Dim dim, const Range& range) { isInside(dim) ? related_.confine(dim, range) : box_.confine(dim, range); }
  void forget(Dim dim) { isInside(dim) ? related_.forget(dim) : box_.forget(dim); }

  void rename(Dim from, Dim to) {
    if (isInside(from) && isInside(to)) return related_.rename(from, to);
    assignRange(to, valueRange(from));
    forget(from);
  }
  void expand(Dim from, Dim to) {
    isInside(from) && isInside(to) ? related_.expand(from, to) : assignRange(to, valueRange(from));
  }

  void assume(const Constraint& constraint) {
    const auto& [left, relation, right, modulus] = constraint;
    if (!hasInsider(left) && !hasInsider(right)) return box_.assume(constraint);
    related_.assume({forPack(left), relation, forPack(right), modulus});
    if (!related_.isBottom() && (hasOutsider(left) || hasOutsider(right)))
      box_.assume({forBox(left), relation, forBox(right), modulus});
  }

  Range valueRange(Dim dim) const { return isInside(dim) ? related_.rangeOf(dim) : box_[dim]; }
  Range bounds(const Term& term) const { return hasInsider(term) ? related_.bounds(forPack(term)) : box_.bounds(term); }

  void constraints(const Dims* about, Constraints& out) const {
    box_.constraints(about, out);
    Dims inside;
    if (about)
      std::copy_if(about->begin(), about->end(), std::back_inserter(inside), [&](Dim dim) { return isInside(dim); });
    related_.constraints(about ? &inside : nullptr, out);
  }
  std::vector<Constraints> cases() const {
    std::vector<Constraints> all = related_.cases();
    for (Constraints& each : all) box_.constraints(nullptr, each);
    return all;
  }

private:
  /// The variables of an enclosing combinator are no business of the predicate.
  bool isInside(Dim dim) const { return dim >= Context::firstScratchDim || (*isInPack_)(dim); }
  bool hasInsider(const Term& term) const {
    return term.anyPart([&](const Term& part) { return part.isVariable() && isInside(part.dim()); });
  }
  bool hasOutsider(const Term& term) const {
    return term.anyPart([&](const Term& part) { return part.isVariable() && !isInside(part.dim()); });
  }

  /// With a range for each largest part that has only outsiders.
  Term forPack(const Term& term) const {
    if (!hasOutsider(term)) return term;
    if (!hasInsider(term)) return Term(box_.bounds(term));
    Term left = forPack(term.left());
    return term.withOperands(std::move(left), forPack(term.right()));
  }
  /// With a range for each largest part that has only insiders.
  Term forBox(const Term& term) const {
    if (!hasInsider(term)) return term;
    if (!hasOutsider(term)) return Term(related_.bounds(term));
    Term left = forBox(term.left());
    return term.withOperands(std::move(left), forBox(term.right()));
  }

  NonRelational<Range> box_;
  Domain related_;
  std::shared_ptr<const std::function<bool(Dim)>> isInPack_;
};

} // namespace

Domain makePacked(Domain related, std::function<bool(Dim)> isInPack) {
  return Domain::of(Packed(std::move(related), std::move(isInPack)));
}

} // namespace kildall::domain
