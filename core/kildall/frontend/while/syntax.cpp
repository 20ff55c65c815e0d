#include "kildall/frontend/while/syntax.hpp"

#include "kildall/frontend/limits.hpp"

#include <array>

namespace kildall::frontend::whilelang {
namespace {

using ir::Op;
using Kind = Term::Kind;

constexpr int disjunction = 1;
constexpr int conjunction = 2;
constexpr int comparison = 3;

struct Operator {
  std::string_view sign;
  int precedence;
  Op op;
};

constexpr auto operators = std::to_array<Operator>({
    {"||", disjunction, Op::Or},
    {"or", disjunction, Op::Or},
    {"&&", conjunction, Op::And},
    {"and", conjunction, Op::And},
    {"==", comparison, Op::Equal},
    {"=", comparison, Op::Equal},
    {"!=", comparison, Op::NotEqual},
    {"<>", comparison, Op::NotEqual},
    {"<", comparison, Op::Less},
    {"<=", comparison, Op::LessEqual},
    {">", comparison, Op::Greater},
    {">=", comparison, Op::GreaterEqual},
    {"|", 4, Op::Or},
    {"^", 5, Op::Xor},
    {"&", 6, Op::And},
    {"<<", 7, Op::ShiftLeft},
    {">>", 7, Op::ShiftRight},
    {"+", 8, Op::Add},
    {"-", 8, Op::Subtract},
    {"*", 9, Op::Multiply},
    {"/", 9, Op::Divide},
    {"%", 9, Op::Remainder},
    {"mod", 9, Op::Remainder},
    {"div", 9, Op::Divide},
});

const Operator* findOperator(std::string_view sign) {
  for (const Operator& entry : operators)
    if (entry.sign.size() == sign.size() && entry.sign[0] == sign[0] && entry.sign == sign) return &entry;
  return nullptr;
}

} // namespace

Op binaryOperator(std::string_view sign) { return findOperator(sign)->op; }

TermParser::TermParser(Tokens& tokens, const Sources& sources) : tokens_(tokens), sources_(sources) {
  const std::vector<Token>& all = tokens.all();
  bool inParameters = false;
  for (std::size_t i = 0; i + 1 < all.size(); ++i) {
    inParameters = all[i].is("fun") || (inParameters && !all[i].is(")"));
    if (all[i].is("input") && (inParameters || all[i + 1].isAssignment() || all[i + 1].is("[")))
      isInputAVariable_ = true;
  }
}

void TermParser::adopt(Term& parent, Term operand) const {
  parent.depth = std::max(parent.depth, operand.depth + 1);
  parent.operands.push_back(std::move(operand));
  requireNesting(parent.depth, sources_, parent.place, 2 * maxNesting);
}

Term TermParser::wrap(Kind kind, Place place, Term operand) const {
  Term term{.kind = kind, .place = place};
  adopt(term, std::move(operand));
  return term;
}

Term TermParser::condition() {
  inCondition_ = true;
  Term term = expression();
  inCondition_ = false;
  return term;
}

/// Whether the `*` here starts a statement such as `*p := 1`.
bool TermParser::atStore() const {
  std::size_t ahead = 0;
  while (ahead < maxNesting && tokens_.peek(ahead).isAny({"*", "("})) ++ahead;
  ++ahead;
  while (ahead < maxNesting && tokens_.peek(ahead).isAny({"->", ".", ")"}))
    ahead += tokens_.peek(ahead).is(")") ? 1 : 2;
  if (tokens_.peek(ahead).text != "=") return tokens_.peek(ahead).isAssignment();
  // `if (a) * b = c then` is still a condition.
  while (ahead < maxNesting && !tokens_.peek(ahead).startsLine &&
         !tokens_.peek(ahead).isAny({";", "then", "do", "goto", "{"}))
    ++ahead;
  return !tokens_.peek(ahead).isAny({"then", "do", "goto", "{"}) || tokens_.peek(ahead).startsLine;
}

int TermParser::precedenceHere() const {
  const Token& token = tokens_.peek();
  const Operator* entry = findOperator(token.text);
  if (!entry || (token.is("=") && !inCondition_)) return 0;
  if (brackets_ > 0) return entry->precedence;
  if (token.isWord() && tokens_.peek(1).isAssignment()) return 0;
  if (token.is("*") && (token.startsLine || (inCondition_ && tokens_.previous().is(")") && atStore()))) return 0;
  return entry->precedence;
}

Term TermParser::binary(int lowest) {
  Term left = unary();
  for (int level = precedenceHere(); level >= lowest; level = precedenceHere()) {
    Term chain = wrap(Kind::Chain, tokens_.peek().place, std::move(left));
    if (level <= conjunction) chain.kind = level == conjunction ? Kind::And : Kind::Or;
    while (precedenceHere() == level) {
      const Token& sign = tokens_.next();
      const NestingGuard guard(depth_, sources_, sign.place);
      adopt(chain, binary(level + 1));
      chain.operands.back().link = {binaryOperator(sign.text), sign.place};
    }
    left = std::move(chain);
  }
  return left;
}

Term TermParser::unary() {
  const Token& token = tokens_.peek();
  const NestingGuard guard(depth_, sources_, token.place);
  if (!token.isAny({"not", "!", "&", "*", "+", "-", "~"})) return postfix(primary());
  tokens_.next();
  if (token.is("not")) return wrap(Kind::Not, token.place, binary(comparison));
  if (token.is("*") && tokens_.at(")")) return {.kind = Kind::Choice, .place = token.place, .name = "?"};
  Term operand = unary();
  if (token.is("+")) return operand;
  if (token.is("!")) return wrap(Kind::Not, token.place, std::move(operand));
  if (token.is("&")) return wrap(Kind::AddressOf, token.place, std::move(operand));
  if (token.is("*")) return wrap(Kind::Dereference, token.place, std::move(operand));
  if (token.is("-") && operand.kind == Kind::Number) return {.place = token.place, .value = -operand.value};
  Term term = wrap(Kind::Unary, token.place, std::move(operand));
  term.op = token.is("-") ? Op::Negate : Op::Complement;
  return term;
}

Term TermParser::postfix(Term term) {
  const Token& token = tokens_.peek();
  if (!token.isAny({"[", "->", "."})) return term;
  const NestingGuard guard(depth_, sources_, token.place);
  tokens_.next();
  Term access = wrap(token.is("[") ? Kind::Index : Kind::Member, token.place, std::move(term));
  if (access.kind == Kind::Index)
    adopt(access, enclosed("]"));
  else
    access.name = tokens_.expectName("the name of a field").text;
  return postfix(std::move(access));
}

Term TermParser::enclosed(std::string_view closer) {
  ++brackets_;
  Term term = expression();
  --brackets_;
  tokens_.expect(closer);
  return term;
}

Term TermParser::number() {
  const Token& token = tokens_.next();
  if (token.text.size() > maxLiteralDigits)
    sources_.fail(token.place, "this number has more than " + std::to_string(maxLiteralDigits) + " digits",
                  ErrorKind::Limit);
  const auto value =
      token.text.starts_with("0x") ? Integer::parse(token.text.substr(2), 16) : Integer::parse(token.text);
  if (!value) sources_.fail(token.place, "'" + std::string(token.text) + "' is not a number; a product needs '*'");
  if (tokens_.at(".")) sources_.fail(token.place, "While has only integers");
  return {.place = token.place, .value = *value};
}

Term TermParser::primary() {
  const Token& token = tokens_.peek();
  if (token.kind == Token::Kind::Number) return number();
  if (tokens_.accept("(")) return enclosed(")");
  if (tokens_.accept("?")) return {.kind = Kind::Choice, .place = token.place, .name = "?"};
  if (token.isAny({"true", "false", "null", "NULL"}))
    return {.place = token.place, .value = tokens_.next().is("true") ? 1 : 0};
  if (tokens_.accept("new")) {
    if (tokens_.peek().isWord() && tokens_.peek(1).isAny({"(", ";"}) && !tokens_.peek().startsLine &&
        !tokens_.at("end"))
      tokens_.next();
    if (!tokens_.peek().startsLine && tokens_.accept("(")) tokens_.expect(")");
    return {.kind = Kind::New, .place = token.place};
  }
  Term term{.kind = Kind::Name, .place = token.place, .name = tokens_.expectName("an expression").text};
  if (term.name == "input" && !isInputAVariable_) term.kind = Kind::Choice;
  if (tokens_.peek().startsLine || !tokens_.accept("(")) return term;
  term.kind = Kind::Call;
  ++brackets_;
  if (!tokens_.at(")")) {
    do adopt(term, expression());
    while (tokens_.accept(","));
  }
  --brackets_;
  tokens_.expect(")");
  if (term.name == "input" && term.operands.empty()) term.kind = Kind::Choice;
  return term;
}

} // namespace kildall::frontend::whilelang
