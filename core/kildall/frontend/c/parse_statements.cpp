#include "kildall/frontend/c/parser.hpp"

#include <algorithm>
#include <utility>

namespace kildall::frontend::c {

Stmt* Parser::newStatement(Stmt::Kind kind, Place place, const Expr* expression) {
  return &tree_.statements.emplace_back(Stmt{.kind = kind, .place = place, .expression = expression});
}

Stmt* Parser::openBlock() {
  openScope();
  const Block* parent = function_.block;
  function_.block = &tree_.blocks.emplace_back(Block{function_.block, parent ? parent->depth + 1 : 0});
  Stmt* result = newStatement(Stmt::Kind::Sequence, peek().place);
  result->block = function_.block;
  return result;
}

void Parser::closeBlock() {
  if (function_.block->parent) {
    for (Entity* local : function_.block->locals) local->lastLine = previous().place.line;
    for (Global* local : function_.block->statics) local->lastLine = previous().place.line;
  }
  function_.block = function_.block->parent;
  closeScope();
}

void Parser::blockItems(Stmt& block) {
  expect("{"_t);
  while (accept("__label__"_t)) {
    do {
      const Name* name = expect(Tok::Identifier).name;
      scopes_.back().hiddenLabels.emplace_back(name, std::exchange(function_.labels[name], nullptr));
    } while (accept(","_t));
    expect(";"_t);
  }
  while (!accept("}"_t)) {
    if (at(Tok::End)) expected("'}'");
    while (accept("__extension__"_t)) {
    }
    if (const Stmt* label = labelDefinition())
      block.children.push_back(label);
    else if (startsDeclaration())
      declaration(block.children);
    else
      block.children.push_back(unlabelledStatement());
  }
}

Label& Parser::namedLabel() {
  const Token& name = expect(Tok::Identifier);
  Label*& label = function_.labels[name.name];
  if (!label) label = &tree_.labels.emplace_back(Label{name.name, name.place});
  return *label;
}

/// A label, `case` or `default`, if one comes next.
const Stmt* Parser::labelDefinition() {
  const Token& token = peek();
  Label* label = nullptr;
  if (at(Tok::Identifier) && peek(1).kind == ":"_t) {
    label = &namedLabel();
    if (label->block) fail(token.place, "the label '" + token.name->text + "' is defined twice");
  } else if (accept("case"_t) || accept("default"_t)) {
    Stmt* owner = function_.innermostSwitch;
    if (!owner) fail(token.place, "'" + token.name->text + "' is not inside a switch");
    label = &tree_.labels.emplace_back(Label{token.name, token.place});
    if (token.kind == "case"_t) {
      label->low = typing_.converted(integerConstant(), owner->expression->type);
      label->high = accept("..."_t) ? typing_.converted(integerConstant(), owner->expression->type) : label->low;
    }
    owner->cases.push_back(label);
  } else {
    return nullptr;
  }
  expect(":"_t);
  label->block = function_.block;
  // A `case` is reached from its own switch only.
  const Block* outside = token.kind == Tok::Identifier ? nullptr : function_.switchBlock;
  for (Block* block = function_.block; block != outside; block = block->parent) block->holdsLabel = true;
  Stmt* result = newStatement(Stmt::Kind::Label, token.place);
  result->label = label;
  return result;
}

/// The body of a branch or loop. It is a block even without braces, and its compound literals end with it.
const Stmt* Parser::statement() {
  if (at("{"_t)) return unlabelledStatement();
  Stmt* block = openBlock();
  while (const Stmt* label = labelDefinition()) block->children.push_back(label);
  block->children.push_back(unlabelledStatement());
  closeBlock();
  return block;
}

const Stmt* Parser::unlabelledStatement() {
  const NestingGuard guard = nest();
  const Place place = peek().place;
  Attributes ignored;
  attributes(ignored);
  if (peek().kind < "if"_t || peek().kind > "switch"_t) return bareStatement(place);
  openScope(); // for the tags and enumerators that a condition declares
  const Stmt* result = bareStatement(place);
  closeScope();
  return result;
}

const Stmt* Parser::bareStatement(Place place) {
  switch (peek().kind) {
  case "{"_t: {
    Stmt* block = openBlock();
    blockItems(*block);
    closeBlock();
    return block;
  }
  case ";"_t: return newStatement(Stmt::Kind::Sequence, next().place);
  case "if"_t: return ifChain();
  case "for"_t: return forLoop();
  case "switch"_t: return switchStatement();
  case "asm"_t: return assembly();
  case "while"_t: {
    next();
    Stmt* loop = newStatement(Stmt::Kind::While, place, parenthesizedCondition());
    loop->body = loopBody();
    return loop;
  }
  case "do"_t: {
    next();
    const Stmt* body = loopBody();
    const Place test = expect("while"_t).place;
    Stmt* loop = newStatement(Stmt::Kind::Do, test, parenthesizedCondition());
    loop->body = body;
    expect(";"_t);
    return loop;
  }
  default: break;
  }
  const bool isJump = peek().kind >= "break"_t && peek().kind <= "return"_t;
  const Stmt* result = isJump ? jump() : newStatement(Stmt::Kind::Expression, place, expression());
  expect(";"_t);
  return result;
}

const Expr* Parser::parenthesizedCondition() {
  expect("("_t);
  const Expr* condition = typing_.condition(expression());
  expect(")"_t);
  return condition;
}

const Stmt* Parser::ifChain() {
  const Stmt* first = nullptr;
  const Stmt** link = &first;
  do {
    const Place place = next().place;
    Stmt* arm = newStatement(Stmt::Kind::If, place, parenthesizedCondition());
    arm->body = statement();
    *link = arm;
    link = &arm->otherwise;
    if (!accept("else"_t)) return first;
  } while (at("if"_t));
  *link = statement();
  return first;
}

const Stmt* Parser::loopBody() {
  ++function_.loops;
  const Stmt* body = statement();
  --function_.loops;
  return body;
}

const Stmt* Parser::forLoop() {
  Stmt* block = openBlock();
  next();
  expect("("_t);
  const auto clause = [&](TokenKind closer) {
    const Place place = peek().place;
    const Stmt* result = at(closer) ? newStatement(Stmt::Kind::Sequence, place)
                                    : newStatement(Stmt::Kind::Expression, place, expression());
    expect(closer);
    return result;
  };
  if (startsDeclaration())
    declaration(block->children);
  else
    block->children.push_back(clause(";"_t));
  const Stmt* test = clause(";"_t);
  Stmt* loop =
      newStatement(Stmt::Kind::While, test->place, test->expression ? typing_.condition(test->expression) : nullptr);
  loop->step = clause(")"_t);
  loop->body = loopBody();
  block->children.push_back(loop);
  closeBlock();
  return block;
}

const Stmt* Parser::switchStatement() {
  const Place place = next().place;
  Stmt* result = newStatement(Stmt::Kind::Switch, place, typing_.promoted(parenthesizedCondition()));
  if (!result->expression->type->isInteger())
    fail(place, "expected an integer to switch on, found " + describe(result->expression->type));
  Stmt* outer = std::exchange(function_.innermostSwitch, result);
  const Block* outerBlock = std::exchange(function_.switchBlock, function_.block);
  result->body = statement();
  function_.innermostSwitch = outer;
  function_.switchBlock = outerBlock;

  std::vector<Label*> sorted = result->cases;
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Label* a, const Label* b) { return b->low && (!a->low || a->low->value < b->low->value); });
  for (std::size_t i = 1; i < sorted.size(); ++i)
    if (!sorted[i]->low || (sorted[i - 1]->low && sorted[i]->low->value <= sorted[i - 1]->high->value))
      fail(sorted[i]->place, "the switch already has this case, on line " + std::to_string(sorted[i - 1]->place.line));
  return result;
}

const Stmt* Parser::jump() {
  const Token& word = next();
  if (word.kind == "goto"_t) {
    if (accept("*"_t))
      return newStatement(Stmt::Kind::ComputedGoto, word.place, typing_.converted(expression(), types_.sizeType()));
    Stmt* result = newStatement(Stmt::Kind::Goto, word.place);
    result->label = &namedLabel();
    return result;
  }
  if (word.kind == "return"_t) {
    const Expr* value = at(";"_t) ? nullptr : expression();
    const Type* wanted = function_.type->target;
    return newStatement(Stmt::Kind::Return, word.place,
                        value && !wanted->isVoid() ? typing_.converted(value, wanted) : value);
  }
  if (function_.loops == 0 && (word.kind == "continue"_t || !function_.innermostSwitch))
    fail(word.place, "'" + word.name->text + "' is not inside a loop");
  return newStatement(word.kind == "break"_t ? Stmt::Kind::Break : Stmt::Kind::Continue, word.place);
}

} // namespace kildall::frontend::c
