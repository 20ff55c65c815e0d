#include "kildall/frontend/c/condition.hpp"

#include "kildall/frontend/c/literals.hpp"
#include "kildall/frontend/limits.hpp"
#include "kildall/ir/arithmetic.hpp"

namespace kildall::frontend::c {
namespace {

struct Value {
  ir::Word word = 0;
  bool isUnsigned = false;
};

Value truth(bool holds) { return {holds ? 1 : 0}; }

/// As in GCC, a negative count shifts the other way, and a large one shifts everything out.
Value shifted(Value value, Value count, bool isLeft) {
  const Integer places = ir::fromWord(count.word, ir::Type::integer(64, !count.isUnsigned));
  const ir::Type type = ir::Type::integer(64, !value.isUnsigned);
  const ir::Op op = isLeft == (places >= 0) ? ir::Op::ShiftLeft : ir::Op::ShiftRight;
  if (places.abs() < 64) return {ir::shiftWord(op, type, value.word, places.abs().toInt64()).value, value.isUnsigned};
  return {op == ir::Op::ShiftRight && !value.isUnsigned && value.word < 0 ? -1 : 0, value.isUnsigned};
}

class Evaluator {
public:
  Evaluator(const std::vector<Token>& tokens, const Sources& sources, const FeatureTest& hasFeature)
      : next_(tokens.data()), sources_(sources), hasFeature_(hasFeature) {}

  bool whole() {
    const Value value = conditional(true);
    if (next_->kind != Tok::End) expected("an operator");
    return value.word != 0;
  }

private:
  [[noreturn]] void expected(const std::string& what) const {
    const std::string found = next_->kind == Tok::End ? "" : ", found '" + std::string(next_->text()) + "'";
    sources_.fail(next_->place, "expected " + what + " in the condition" + found);
  }

  bool accept(TokenKind kind) {
    if (next_->kind != kind) return false;
    ++next_;
    return true;
  }

  void expect(TokenKind kind) {
    if (!accept(kind)) expected("'" + std::string(spellingOf(kind)) + "'");
  }

  /// Where `matters` is false, the value is not used, so dividing by zero is no error.
  Value conditional(bool matters) {
    const Value test = binary(1, matters);
    if (!accept("?"_t)) return test;
    const NestingGuard guard(depth_, sources_, next_->place);
    const Value first = conditional(matters && test.word != 0);
    expect(":"_t);
    const Value second = conditional(matters && test.word == 0);
    return {test.word != 0 ? first.word : second.word, first.isUnsigned || second.isUnsigned};
  }

  Value binary(int lowest, bool matters) {
    Value left = unary(matters);
    for (int level = precedenceOf(next_->kind); level >= lowest; level = precedenceOf(next_->kind)) {
      const Token& sign = *next_++;
      const NestingGuard guard(depth_, sources_, sign.place);
      if (sign.kind == "&&"_t || sign.kind == "||"_t) {
        const bool isDecided = (left.word != 0) == (sign.kind == "||"_t);
        const Value right = binary(level + 1, matters && !isDecided);
        left = truth((isDecided ? left : right).word != 0);
      } else {
        left = compute(sign, left, binary(level + 1, matters), matters);
      }
    }
    return left;
  }

  Value compute(const Token& sign, Value left, Value right, bool matters) const {
    const ir::Op op = operatorOf(sign.kind);
    if (op == ir::Op::ShiftLeft || op == ir::Op::ShiftRight) return shifted(left, right, op == ir::Op::ShiftLeft);
    const bool isUnsigned = left.isUnsigned || right.isUnsigned;
    const ir::Type type = ir::Type::integer(64, !isUnsigned);
    if (ir::isComparison(op))
      return truth(ir::compare(op, ir::fromWord(left.word, type), ir::fromWord(right.word, type)));
    const auto result = ir::computeWord(op, type, left.word, right.word);
    if (matters && result.failure == ir::CheckKind::Division)
      sources_.fail(sign.place, "division by zero in the condition");
    return {result.value, isUnsigned};
  }

  Value unary(bool matters) {
    const Token& token = *next_;
    const NestingGuard guard(depth_, sources_, token.place);
    if (accept("!"_t)) return truth(unary(matters).word == 0);
    if (accept("+"_t)) return unary(matters);
    if (accept("-"_t)) return compute(token, {}, unary(matters), matters);
    if (accept("~"_t)) {
      const Value operand = unary(matters);
      return {~operand.word, operand.isUnsigned};
    }
    if (accept("("_t)) {
      const Value value = conditional(matters);
      expect(")"_t);
      return value;
    }
    if (accept(Tok::Character))
      return {readCharacter(token, sources_), token.text()[0] == 'u' || token.text()[0] == 'U'};
    if (accept(Tok::Identifier)) return named(token.text());
    if (token.kind != Tok::Number) expected("a value");
    const NumberLiteral number = readNumber(token, sources_);
    if (number.isReal) expected("an integer");
    ++next_;
    return {static_cast<ir::Word>(number.value.lowBits()), number.isUnsigned || !number.value.isSmall()};
  }

  Value named(std::string_view name) {
    if (name == "defined") {
      const bool isEnclosed = accept("("_t);
      const Name* macro = next_->name;
      if (!accept(Tok::Identifier)) expected("the name of a macro");
      if (isEnclosed) expect(")"_t);
      return truth(isDefined(*macro));
    }
    if (!name.starts_with("__has_") || !accept("("_t)) return {};
    std::string operand;
    while (next_->kind != ")"_t && next_->kind != Tok::End) operand += next_++->text();
    expect(")"_t);
    return {hasFeature_(name, operand)};
  }

  const Token* next_;
  const Sources& sources_;
  const FeatureTest& hasFeature_;
  unsigned depth_ = 0;
};

} // namespace

bool evaluateCondition(std::vector<Token> tokens, Place directive, const Sources& sources,
                       const FeatureTest& hasFeature) {
  tokens.push_back({.place = tokens.empty() ? directive : tokens.back().place});
  return Evaluator(tokens, sources, hasFeature).whole();
}

bool isDefined(const Name& name) {
  return name.macro != nullptr || (name.text.starts_with("__has_") &&
                                   isListed(name.text, " __has_attribute __has_builtin __has_c_attribute "
                                                       "__has_cpp_attribute __has_include __has_include_next "));
}

} // namespace kildall::frontend::c
