#include "kildall/frontend/c/extensions.hpp"
#include "kildall/frontend/c/literals.hpp"
#include "kildall/frontend/c/parser.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

constexpr std::uint64_t maxAlignment = 1U << 28U;

/// 0 for a mode that is no integer's.
std::uint64_t sizeOfMode(std::string_view mode, std::uint64_t wordSize) {
  if (mode == "word" || mode == "pointer") return wordSize;
  if (mode == "byte") return 1;
  const std::size_t index =
      mode.size() == 2 && mode[1] == 'I' ? std::string_view("QHSDT").find(mode[0]) : std::string_view::npos;
  return index == std::string_view::npos ? 0 : 1U << index;
}

} // namespace

/// The contents of the string literals that come next.
std::string Parser::quotedText() {
  if (!at(Tok::String)) expected("a string");
  std::string bytes;
  while (at(Tok::String)) appendUnits(bytes, next(), 1, sources_);
  return decodeText(std::move(bytes)).text;
}

std::uint64_t Parser::alignment(const Expr* value) {
  const std::uint64_t bytes = value->value.lowBits();
  if (bytes > maxAlignment || (bytes & (bytes - 1)) != 0) fail(value->place, "expected a power of two up to 2^28");
  return bytes;
}

void Parser::attributes(Attributes& result) {
  for (bracketedAttributes(result); accept("__attribute__"_t); bracketedAttributes(result)) {
    expect("("_t);
    expect("("_t);
    while (!accept(")"_t))
      if (!accept(","_t)) attribute(result);
    expect(")"_t);
  }
}

/// `[[nodiscard, gnu::packed]]`. GCC ignores its own attributes without their prefix, and those of others.
void Parser::bracketedAttributes(Attributes& result) {
  while (startsBracketedAttributes()) {
    position_ += 2;
    while (!accept("]"_t)) {
      if (accept(","_t)) continue;
      const Place place = peek().place;
      std::string prefix;
      if (peek(1).kind == ":"_t && peek(2).kind == ":"_t) {
        prefix = std::string(peek().text()) + "::";
        position_ += 3;
      }
      if (!peek().name) expected("an attribute");
      const std::string name = prefix + std::string(peek().text());
      if (attributeVersion(name, true) != 0) {
        attribute(result);
        continue;
      }
      assume(place, "the attribute '" + name + "' changes nothing");
      next();
      if (at("("_t)) skipParentheses();
    }
    expect("]"_t);
  }
}

void Parser::attribute(Attributes& result) {
  if (!at(Tok::Identifier) && peek().kind < "void"_t) expected("an attribute");
  const Token& token = next();
  const std::string name(withoutUnderscores(token.kind == "const"_t ? "const" : token.text()));
  const Treatment treatment = treatmentOfAttribute(name);
  if (treatment == Treatment::Refused) fail(token.place, "the attribute '" + name + "' is not supported");
  if (treatment == Treatment::Assumed) assume(token.place, "the attribute '" + name + "' changes nothing");
  result.isPacked = result.isPacked || name == "packed";
  result.isWeak = result.isWeak || name == "weak";
  result.isGnuInline = result.isGnuInline || name == "gnu_inline";
  result.isTransparent = result.isTransparent || name == "transparent_union";
  result.neverReturns = result.neverReturns || name == "noreturn";
  result.startsUnknown = result.startsUnknown || name == "noinit" || name == "persistent";
  if (name == "aligned" && !at("("_t)) result.alignment = std::max<std::uint64_t>(result.alignment, 16);
  if (!at("("_t)) return;
  if (!isListed(name, " aligned mode section vector_size ")) {
    skipParentheses();
    return;
  }
  next();
  if (name == "mode") {
    result.modeSize = sizeOfMode(withoutUnderscores(next().text()), types_.sizeType()->size());
    if (result.modeSize == 0) result.vectorSize = 16;
  } else if (name == "aligned") {
    result.alignment = std::max(result.alignment, alignment(integerConstant()));
  } else if (name == "section") {
    section(result);
  } else {
    result.vectorSize = alignment(integerConstant());
  }
  expect(")"_t);
}

void Parser::section(Attributes& result) {
  const Place place = peek().place;
  const std::string name = quotedText();
  switch (treatmentOfSection(name)) {
  case Treatment::Harmless: break;
  case Treatment::Modelled: result.startsUnknown = true; break;
  case Treatment::Refused:
    fail(place, "the section '" + name + "', which runs before or after 'main', is not supported");
  case Treatment::Assumed:
    assume(place, "what is in the section '" + name + "' starts as C says, and only the program's own code uses it");
  }
}

} // namespace kildall::frontend::c
