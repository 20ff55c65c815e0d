#pragma once

#include "kildall/domain/domain.hpp"

/// Extra dimensions for the products of a few variables (Müller-Olm and Seidl, 2004). A linear assignment changes each
/// product by a linear form over variables and products, so a linear domain can find facts such as 2s = i·i + i.
namespace kildall::domain {

/// The variable that stands for `a * b`, where both are among `multiplied`.
Dim productDim(Dim a, Dim b, const Dims& multiplied);
/// The two factors, if `dim` stands for a product.
std::optional<std::pair<Dim, Dim>> factorsOf(Dim dim, const Dims& multiplied);

/// `a * b` as a linear term; absent if either is not linear in the multiplied variables.
Term expandProduct(const Term& a, const Term& b, const Dims& multiplied);

void assignWithProducts(Domain& numbers, Dim dim, const Term& term, const Dims& multiplied);
void forgetProducts(Domain& numbers, Dim dim, const Dims& multiplied);
/// Multiplies each known equality by each variable.
void multiplyEqualities(Domain& numbers, const Dims& multiplied);

} // namespace kildall::domain
