#pragma once

#include "kildall/domain/domain.hpp"

/// Extra dimensions for the products of a few variables (Müller-Olm and Seidl, 2004). A linear assignment changes each
/// product by a linear form over variables and products, so a linear domain can find facts such as 2s = i·i + i.
namespace kildall::analysis {

/// The variable that stands for `a * b`, where both are among `multiplied`.
domain::Dim productDim(domain::Dim a, domain::Dim b, const domain::Dims& multiplied);
/// The two factors, if `dim` stands for a product.
std::optional<std::pair<domain::Dim, domain::Dim>> factorsOf(domain::Dim dim, const domain::Dims& multiplied);

/// `a * b` as a linear term; absent if either is not linear in the multiplied variables.
domain::Term expandProduct(const domain::Term& a, const domain::Term& b, const domain::Dims& multiplied);

void assignWithProducts(domain::Domain& numbers, domain::Dim dim, const domain::Term& term,
                        const domain::Dims& multiplied);
void forgetProducts(domain::Domain& numbers, domain::Dim dim, const domain::Dims& multiplied);
/// Multiplies each known equality by each variable.
void multiplyEqualities(domain::Domain& numbers, const domain::Dims& multiplied);

} // namespace kildall::analysis
