#include "kildall/frontend/c/parser.hpp"

#include "kildall/support/text.hpp"

#include <algorithm>

namespace kildall::frontend::c {

Parser::Parser(Tree& tree, const Sources& sources, Preprocessed input, std::uint32_t mainFile)
    : tree_(tree), types_(tree.types), sources_(sources), typing_(tree, sources), input_(std::move(input)),
      mainFile_(mainFile) {}

void Parser::translationUnit() {
  tree_.assumptions.insert(tree_.assumptions.end(), input_.assumptions.begin(), input_.assumptions.end());
  openScope();
  const std::size_t firstAssembly = tree_.assemblies.size();
  std::vector<const Stmt*> none;
  while (!at(Tok::End)) {
    if (accept(";"_t) || accept("__extension__"_t)) continue;
    if (at("asm"_t)) fail(peek().place, "assembly outside a function is not supported");
    if (!startsDeclaration() && !at(Tok::Identifier) && !at("*"_t) && !at("("_t)) expected("a declaration");
    declaration(none);
  }
  closeScope();
  linkAssembly(std::span(tree_.assemblies).subspan(firstAssembly), internal_, tree_, sources_);
}

const Token& Parser::expect(TokenKind kind) {
  if (!at(kind)) expected(kind == Tok::Identifier ? "a name" : "'" + std::string(spellingOf(kind)) + "'");
  return next();
}

void Parser::expected(const std::string& what) const {
  const Token& token = peek();
  const std::string_view text = token.text();
  if (token.kind == Tok::Other) {
    std::size_t start = 0;
    const std::size_t quote = text.find_first_of("\"'");
    if (quote == std::string_view::npos) fail(token.place, unexpectedCharacter(nextCharacter(text, start)));
    fail(token.place, std::string("expected ") + text[quote] + " to close this literal before the end of the line");
  }
  // Something missing at the end of a line belongs there, not at the next token.
  Place place = token.place;
  const Token& last = previous();
  if (token.kind == Tok::End ||
      (what == "';'" && token.place.file == last.place.file && token.place.line > last.place.line)) {
    const std::string_view lastText = last.text();
    place = last.place;
    place.column += static_cast<std::uint32_t>(
        std::count_if(lastText.begin(), lastText.end(), [](char byte) { return !isContinuationByte(byte); }));
  }
  fail(place, "expected " + what +
                  (token.kind == Tok::End ? " before the end of the file" : ", found '" + std::string(text) + "'"));
}

void Parser::skipParentheses() {
  expect("("_t);
  for (std::size_t open = 1; open > 0; next()) {
    if (at(Tok::End)) expected("')'");
    if (at("("_t)) ++open;
    if (at(")"_t)) --open;
  }
}

void Parser::closeScope() {
  Scope& scope = scopes_.back();
  for (; !scope.hiddenEntities.empty(); scope.hiddenEntities.pop_back())
    scope.hiddenEntities.back().first->entity = scope.hiddenEntities.back().second;
  for (const auto& [name, tag] : scope.hiddenTags) name->tag = tag;
  for (const auto& [name, label] : scope.hiddenLabels) function_.labels[name] = label;
  scopes_.pop_back();
}

Entity& Parser::bind(Name* name, Entity entity) {
  entity.name = name;
  entity.scope = scopes_.size();
  Entity& bound = tree_.entities.emplace_back(entity);
  if (!name) return bound;
  if (const Entity* old = name->entity; old && old->scope == bound.scope) {
    const bool areTypedefs = old->kind == Entity::Kind::Typedef && bound.kind == Entity::Kind::Typedef;
    // A program may define for itself what a built-in header does, since it was written for other headers.
    const bool wasBuiltIn = sources_.name(old->place.file).starts_with('<');
    if (!wasBuiltIn && !(old->global && old->global == bound.global) &&
        !(areTypedefs && compatible(old->type, bound.type)))
      fail(bound.place, "'" + name->text + "' is already declared on line " + std::to_string(old->place.line));
  }
  scopes_.back().hiddenEntities.emplace_back(name, name->entity);
  name->entity = &bound;
  return bound;
}

Entity& Parser::hiddenObject(const Type* type, Place place) { return bind(nullptr, {.place = place, .type = type}); }

} // namespace kildall::frontend::c
