#pragma once

#include "kildall/domain/domain.hpp"

namespace kildall::domain {

/// The direct product: its parts work side by side and tell each other nothing.
class Product {
public:
  explicit Product(std::vector<Domain> parts) : parts_(std::move(parts)) {}

  const std::vector<Domain>& parts() const { return parts_; }
  Traits traits() const;
  bool isBottom() const;
  bool leq(const Product& other) const;
  void join(const Product& other);
  void meet(const Product& other);
  void widen(const Product& next, const Thresholds& thresholds);
  void narrow(const Product& next);
  void assign(Dim dim, const Term& term);
  void assume(const Constraint& constraint);
  void forget(Dim dim);
  void adopt(const Product& other, const Dims& dims);
  void collapse();
  Range bounds(const Term& term) const;
  void constraints(const Dims* about, Constraints& out) const;
  std::vector<Constraints> cases() const;

protected:
  std::vector<Domain> parts_;
};

} // namespace kildall::domain
