#include "kildall/domain/inequalities/form.hpp"

#include <cstdlib>
#include <numeric>

namespace kildall::domain {

bool Form::append(Dim dim, std::int64_t factor) {
  if (factor == 0) return true;
  if (size_ == capacity || factor > maxFactor || factor < -maxFactor) return false;
  addends_[size_++] = {dim, static_cast<std::int32_t>(factor)};
  return true;
}

Form Form::variable(Dim dim) {
  Form form;
  form.append(dim, 1);
  return form;
}

std::optional<Form> Form::of(const Linear& linear) {
  Form form;
  for (const auto& [dim, factor] : linear.addends)
    if (!factor.isSmall() || !form.append(dim, factor.toInt64())) return std::nullopt;
  return form;
}

std::optional<Form> Form::sum(std::int64_t a, const Form& first, std::int64_t b, const Form& second) {
  Form form;
  const Addend* x = first.begin();
  const Addend* y = second.begin();
  while (x != first.end() || y != second.end()) {
    const Dim dim = x == first.end() ? y->dim : y == second.end() ? x->dim : std::min(x->dim, y->dim);
    std::int64_t factor = 0;
    if (x != first.end() && x->dim == dim) factor += a * (x++)->factor;
    if (y != second.end() && y->dim == dim) factor += b * (y++)->factor;
    if (!form.append(dim, factor)) return std::nullopt;
  }
  return form;
}

std::int64_t Form::largestFactor() const {
  std::int32_t largest = 0;
  for (const Addend& addend : *this) largest = std::max(largest, std::abs(addend.factor));
  return largest;
}

std::int64_t Form::content() const {
  std::int32_t divisor = 0;
  for (const Addend& addend : *this)
    if (divisor != 1) divisor = std::gcd(divisor, addend.factor);
  return size_ == 0 ? 1 : front().factor < 0 ? -divisor : divisor;
}

Form Form::dividedBy(std::int64_t divisor) const {
  Form form = *this;
  for (unsigned i = 0; i < size_; ++i) form.addends_[i].factor /= static_cast<std::int32_t>(divisor);
  return form;
}

Form Form::without(Dim dim) const {
  Form form;
  for (const Addend& addend : *this)
    if (addend.dim != dim) form.append(addend.dim, addend.factor);
  return form;
}

Linear Form::toLinear() const {
  Linear linear;
  for (const auto& [dim, factor] : *this) linear.addends.push_back({dim, factor});
  return linear;
}

Fact Fact::normalised() const {
  const std::int64_t divisor = form.content();
  return divisor == 1 ? *this : Fact{form.dividedBy(divisor), span.unscaled(divisor)};
}

std::optional<Fact> Fact::cancelling(Dim dim, const Fact& other) const {
  const std::int64_t common = std::gcd(form.factorOf(dim), other.form.factorOf(dim));
  const std::int64_t a = other.form.factorOf(dim) / common;
  const std::int64_t b = -form.factorOf(dim) / common;
  const Span values = span.times(a).plus(other.span, b);
  const auto sum = values.isTop() ? std::nullopt : Form::sum(a, form, b, other.form);
  return sum ? std::optional(Fact{*sum, values}.normalised()) : std::nullopt;
}

unsigned Fact::complexity() const {
  const std::int64_t largest = form.largestFactor();
  return 2 * form.size() + (isEquality() ? 0 : 3) + (largest > 1 ? 1 : 0) + (largest > 8 ? 1 : 0) +
         (span.withoutHugeEnds().isTop() ? 4 : 0);
}

} // namespace kildall::domain
