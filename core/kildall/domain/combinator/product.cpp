#include "kildall/domain/combinator/product.hpp"

#include "kildall/domain/builtin.hpp"

#include <algorithm>

namespace kildall::domain {

Traits Product::traits() const {
  Traits all{.isSeparable = true};
  for (const Domain& part : parts_) {
    const Traits own = part.traits();
    all = {all.isRelational || own.isRelational, all.isSeparable && own.isSeparable, all.isSymbolic || own.isSymbolic};
  }
  return all;
}

bool Product::isBottom() const {
  return std::any_of(parts_.begin(), parts_.end(), [](const Domain& part) { return part.isBottom(); });
}

bool Product::leq(const Product& other) const {
  return std::equal(parts_.begin(), parts_.end(), other.parts_.begin(),
                    [](const Domain& a, const Domain& b) { return a.leq(b); });
}

void Product::join(const Product& other) {
  for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].join(other.parts_[i]);
}

void Product::meet(const Product& other) {
  for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].meet(other.parts_[i]);
}

void Product::widen(const Product& next, const Thresholds& thresholds) {
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    // A product can be above another without each of its parts being so.
    Domain above = next.parts_[i];
    if (!parts_[i].leq(above)) above.join(parts_[i]);
    parts_[i].widen(above, thresholds);
  }
}

void Product::narrow(const Product& next) {
  for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].narrow(next.parts_[i]);
}

void Product::assign(Dim dim, const Term& term) {
  for (Domain& part : parts_) part.assign(dim, term);
}

void Product::assume(const Constraint& constraint) {
  for (Domain& part : parts_) part.assume(constraint);
}

void Product::forget(Dim dim) {
  for (Domain& part : parts_) part.forget(dim);
}

void Product::adopt(const Product& other, const Dims& dims) {
  for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].adopt(other.parts_[i], dims);
}

void Product::collapse() {
  for (Domain& part : parts_) part.collapse();
}

Range Product::bounds(const Term& term) const {
  Range range;
  for (const Domain& part : parts_) range = range.meet(part.bounds(term));
  return range;
}

void Product::constraints(const Dims* about, Constraints& out) const {
  for (const Domain& part : parts_) part.constraints(about, out);
}

std::vector<Constraints> Product::cases() const {
  constexpr std::size_t maxCases = 64;
  std::vector<Constraints> all(1);
  for (const Domain& part : parts_) {
    std::vector<Constraints> own = part.cases();
    if (all.size() * own.size() > maxCases) own = {part.constraints()};
    std::vector<Constraints> combined;
    for (const Constraints& first : all)
      for (const Constraints& second : own) {
        Constraints& both = combined.emplace_back(first);
        both.insert(both.end(), second.begin(), second.end());
      }
    all = std::move(combined);
  }
  return all;
}

Domain makeProduct(std::vector<Domain> parts) { return Domain::of(Product(std::move(parts))); }

} // namespace kildall::domain
