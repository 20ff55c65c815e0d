#include "kildall/domain/products.hpp"

#include "kildall/domain/linear.hpp"
#include "kildall/domain/relational/block.hpp"

namespace kildall::domain {

namespace {

constexpr Dim firstProductDim = 1U << 28;
constexpr Dim maxFactors = 16;

std::optional<Linear> formOver(const Term& term, const Dims& multiplied) {
  auto form = Linear::of(term);
  const auto isMultiplied = [&](const Linear::Addend& addend) { return contains(multiplied, addend.dim); };
  return form && std::all_of(form->addends.begin(), form->addends.end(), isMultiplied) ? form : std::nullopt;
}

} // namespace

Dim productDim(Dim a, Dim b, const Dims& multiplied) {
  return firstProductDim +
         static_cast<Dim>(indexOf(multiplied, std::min(a, b)) * maxFactors + indexOf(multiplied, std::max(a, b)));
}

std::optional<std::pair<Dim, Dim>> factorsOf(Dim dim, const Dims& multiplied) {
  if (dim < firstProductDim || dim >= firstProductDim + maxFactors * multiplied.size()) return std::nullopt;
  return std::pair(multiplied[(dim - firstProductDim) / maxFactors], multiplied[(dim - firstProductDim) % maxFactors]);
}

Term expandProduct(const Term& a, const Term& b, const Dims& multiplied) {
  const auto left = formOver(a, multiplied);
  const auto right = formOver(b, multiplied);
  if (!left || !right) return {};
  Linear sum = right->times(left->constant);
  for (const auto& [dim, factor] : left->addends) {
    sum = sum.plus(Linear::variable(dim), factor * right->constant);
    for (const Linear::Addend& other : right->addends)
      sum = sum.plus(Linear::variable(productDim(dim, other.dim, multiplied)), factor * other.factor);
  }
  return sum.toTerm();
}

void forgetProducts(Domain& numbers, Dim dim, const Dims& multiplied) {
  if (!contains(multiplied, dim)) return;
  for (const Dim other : multiplied) numbers.forget(productDim(dim, other, multiplied));
}

void assignWithProducts(Domain& numbers, Dim dim, const Term& term, const Dims& multiplied) {
  if (!contains(multiplied, dim) || !formOver(term, multiplied)) {
    numbers.assign(dim, term);
    return forgetProducts(numbers, dim, multiplied);
  }
  // The square goes first, since it reads the old value of every product of the variable.
  numbers.assign(productDim(dim, dim, multiplied), expandProduct(term, term, multiplied));
  for (const Dim other : multiplied)
    if (other != dim)
      numbers.assign(productDim(dim, other, multiplied), expandProduct(term, Term::variable(other), multiplied));
  numbers.assign(dim, term);
}

void multiplyEqualities(Domain& numbers, const Dims& multiplied) {
  Constraints facts;
  numbers.constraints(&multiplied, facts);
  for (const Constraint& fact : facts)
    for (const Dim dim : multiplied)
      if (fact.relation == Relation::Equal)
        if (const Term product = expandProduct(fact.left - fact.right, Term::variable(dim), multiplied))
          numbers.assume(equal(product, 0));
}

} // namespace kildall::domain
