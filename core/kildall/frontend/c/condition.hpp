#pragma once

#include "kildall/frontend/c/token.hpp"

#include <functional>

namespace kildall::frontend::c {

/// Answers a question such as `__has_include(<stdio.h>)`, given its two parts.
using FeatureTest = std::function<unsigned(std::string_view question, const std::string& operand)>;

/// The truth of the expanded tokens after `#if`.
bool evaluateCondition(std::vector<Token> tokens, Place directive, const Sources& sources,
                       const FeatureTest& hasFeature);
/// What `defined` and `#ifdef` say.
bool isDefined(const Name& name);

} // namespace kildall::frontend::c
