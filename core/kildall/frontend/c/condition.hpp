#pragma once

#include "kildall/frontend/c/token.hpp"

#include <functional>

namespace kildall::frontend::c {

/// Says whether a header exists; `isAngled` is true for `<name>`.
using HeaderTest = std::function<bool(const std::string& name, bool isAngled)>;

/// The truth of the expanded tokens after `#if`.
bool evaluateCondition(std::vector<Token> tokens, Place directive, const Sources& sources, const HeaderTest& hasHeader);
/// What `defined` and `#ifdef` say.
bool isDefined(const Name& name);

} // namespace kildall::frontend::c
