#pragma once

#include "kildall/frontend/while/tokens.hpp"
#include "kildall/ir/expression.hpp"

namespace kildall::frontend::whilelang {

/// An expression as written. Operators of one precedence form one node, so depth follows only the nesting.
struct Term {
  enum class Kind : std::uint8_t {
    Number,
    Name,
    Choice, ///< `?` or `input()`, as `name` says
    New,
    Call,
    Unary,
    Not,
    AddressOf,
    Dereference,
    Index,
    Member,
    Chain, ///< operands joined by their `link`s, from left to right
    And,
    Or,
  };
  struct Link {
    ir::Op op = ir::Op::Add;
    Place place;
  };

  Kind kind = Kind::Number;
  Place place;
  std::string_view name;
  std::vector<Term> operands;
  Integer value;
  ir::Op op = ir::Op::Negate; ///< of Unary
  unsigned depth = 1;
  Link link; ///< the operator before it in a chain
};

class TermParser {
public:
  TermParser(Tokens& tokens, const Sources& sources);

  Term expression() { return binary(1); }
  /// An expression in which `=` compares.
  Term condition();
  /// An operand with its prefix and postfix operators.
  Term unary();

private:
  void adopt(Term& parent, Term operand) const;
  Term wrap(Term::Kind kind, Place place, Term operand) const;
  Term binary(int lowest);
  Term postfix(Term term);
  Term primary();
  Term enclosed(std::string_view closer);
  Term number();
  int precedenceHere() const;
  bool atStore() const;

  Tokens& tokens_;
  const Sources& sources_;
  unsigned depth_ = 0;
  unsigned brackets_ = 0;
  bool inCondition_ = false;
  bool isInputAVariable_ = false; ///< otherwise `input` needs no parentheses
};

/// The operator that a sign such as "+" or "<=" stands for.
ir::Op binaryOperator(std::string_view sign);

} // namespace kildall::frontend::whilelang
