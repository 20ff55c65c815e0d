#pragma once

#include "kildall/domain/linear.hpp"

#include <cstdio>
#include <gmp.h>
#include <ppl_c.h>

// The Parma Polyhedra Library, through its C interface, as a peer for tests and benchmarks.
namespace kildall::ppl {

inline void initialise() {
  static const int status = (ppl_initialize(), ppl_restore_pre_PPL_rounding());
  if (status < 0) throw std::runtime_error("PPL did not start");
}

inline int checked(int status) {
  if (status < 0) throw std::runtime_error("PPL reported error " + std::to_string(status));
  return status;
}

template <typename Tag>
using Handle = std::shared_ptr<Tag>;

inline Handle<ppl_Coefficient_tag> coefficient(const Integer& value) {
  mpz_t number;
  mpz_init_set_str(number, value.toString().c_str(), 10);
  ppl_Coefficient_t made = nullptr;
  checked(ppl_new_Coefficient_from_mpz_t(&made, number));
  mpz_clear(number);
  return {made, ppl_delete_Coefficient};
}

inline Handle<ppl_Linear_Expression_tag> expression(const domain::Linear& form) {
  ppl_Linear_Expression_t made = nullptr;
  checked(ppl_new_Linear_Expression(&made));
  for (const auto& [dim, factor] : form.addends)
    checked(ppl_Linear_Expression_add_to_coefficient(made, dim, coefficient(factor).get()));
  checked(ppl_Linear_Expression_add_to_inhomogeneous(made, coefficient(form.constant).get()));
  return {made, ppl_delete_Linear_Expression};
}

inline Handle<ppl_Constraint_tag> constraint(const domain::LinearConstraint& linear) {
  ppl_Constraint_t made = nullptr;
  checked(ppl_new_Constraint(&made, expression(linear.form).get(),
                             linear.isEquality ? PPL_CONSTRAINT_TYPE_EQUAL : PPL_CONSTRAINT_TYPE_LESS_OR_EQUAL));
  return {made, ppl_delete_Constraint};
}

#define KILDALL_PPL_SHAPE(Name, Made, Type, Widening)                                                                  \
  class Name {                                                                                                         \
  public:                                                                                                              \
    explicit Name(std::size_t dims) { checked(ppl_new_##Made##_from_space_dimension(&shape_, dims, 0)); }              \
    Name(const Name& other) { checked(ppl_new_##Made##_from_##Made(&shape_, other.shape_)); }                          \
    Name& operator=(const Name&) = delete;                                                                             \
    ~Name() { ppl_delete_##Type(shape_); }                                                                             \
    bool isEmpty() const { return checked(ppl_##Type##_is_empty(shape_)) != 0; }                                       \
    bool contains(const Name& other) const {                                                                           \
      return checked(ppl_##Type##_contains_##Type(shape_, other.shape_)) != 0;                                         \
    }                                                                                                                  \
    void assume(ppl_const_Constraint_t added) { checked(ppl_##Type##_refine_with_constraint(shape_, added)); }         \
    void assign(domain::Dim dim, ppl_const_Linear_Expression_t value, ppl_const_Coefficient_t one) {                   \
      checked(ppl_##Type##_affine_image(shape_, dim, value, one));                                                     \
    }                                                                                                                  \
    void forget(domain::Dim dim) { checked(ppl_##Type##_unconstrain_space_dimension(shape_, dim)); }                   \
    void join(const Name& other) { checked(ppl_##Type##_upper_bound_assign(shape_, other.shape_)); }                   \
    /** This value is the later one, and holds `old`. */                                                               \
    void widenFrom(const Name& old) { checked(ppl_##Type##_##Widening##_widening_assign(shape_, old.shape_)); }        \
                                                                                                                       \
  private:                                                                                                             \
    ppl_##Type##_t shape_ = nullptr;                                                                                   \
  }

KILDALL_PPL_SHAPE(Zone, BD_Shape_mpz_class, BD_Shape_mpz_class, BHMZ05);
KILDALL_PPL_SHAPE(Octagon, Octagonal_Shape_mpz_class, Octagonal_Shape_mpz_class, BHMZ05);
KILDALL_PPL_SHAPE(Polyhedron, C_Polyhedron, Polyhedron, H79);

} // namespace kildall::ppl
