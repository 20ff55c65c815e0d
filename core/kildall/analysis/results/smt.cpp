#include "kildall/analysis/results/smt.hpp"

namespace kildall::analysis::smt {

using domain::Operator;
using domain::Term;

const char* const prelude = R"((set-logic ALL)
(define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun remainder ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
(define-fun wrap ((a Int) (low Int) (size Int)) Int (ite (and (<= low a) (< a (+ low size))) a (+ (mod (- a low) size) low)))
(define-fun-rec power ((n Int)) Int (ite (<= n 0) 1 (* 2 (power (- n 1)))))
(define-fun-rec bit-and ((a Int) (b Int)) Int
  (ite (or (= a 0) (= b (- 1))) a (ite (or (= b 0) (= a (- 1))) b
    (+ (* 2 (bit-and (div a 2) (div b 2))) (ite (= (+ (mod a 2) (mod b 2)) 2) 1 0)))))
(declare-fun apply (Int Int Int) Int)
)";

namespace {

Text combined(std::string_view connective, const std::vector<Text>& parts, const char* neutral) {
  std::vector<Text> kept = parts;
  std::erase(kept, neutral);
  return kept.empty() ? neutral : kept.size() == 1 ? kept.front() : call(connective, kept);
}

/// With a constant mask, each run of its bits is a remainder of a quotient.
Text bitAnd(const Text& left, const Text& right, const Integer* mask) {
  if (!mask) return call("bit-and", {left, right});
  if (mask->sign() < 0) {
    const Integer cleared = ~*mask;
    return call("-", {left, bitAnd(left, right, &cleared)});
  }
  std::vector<Text> runs{"0"};
  for (Integer rest = *mask; !rest.isZero();) {
    const Integer start = Integer::powerOfTwo(rest.trailingZeros());
    const Integer end = Integer::powerOfTwo((rest + start).trailingZeros());
    runs.push_back(call("-", {call("mod", {left, number(end)}), call("mod", {left, number(start)})}));
    rest -= end - start;
  }
  return runs.size() == 1 ? "0" : call("+", runs);
}

Text textOf(const Term& term, const std::function<Text(domain::Dim)>& variable) {
  if (!term) return "0";
  if (term.constant()) return number(*term.constant());
  if (term.isVariable()) return variable(term.dim());
  const Text left = textOf(term.left(), variable);
  const Text right = textOf(term.right(), variable);
  return term.kind() == Term::Kind::Apply ? symbol(term.symbol(), left, right)
                                          : operation(term.op(), left, right, term.right().constant());
}

} // namespace

Text number(const Integer& value) { return value.sign() < 0 ? "(- " + value.abs().toString() + ")" : value.toString(); }

Text call(std::string_view function, const std::vector<Text>& arguments) {
  if (arguments.empty()) return Text(function);
  Text text = "(" + Text(function);
  for (const Text& argument : arguments) text += " " + argument;
  return text + ")";
}

Text all(const std::vector<Text>& conjuncts) { return combined("and", conjuncts, "true"); }
Text any(const std::vector<Text>& disjuncts) { return combined("or", disjuncts, "false"); }

Text inType(const Text& value, ir::Type type) {
  return type.isMachineInteger() ? call("<=", {number(type.min()), value, number(type.max())}) : "true";
}

Text wrapped(const Text& value, ir::Type type) {
  return type.isMachineInteger() ? call("wrap", {value, number(type.min()), number(Integer::powerOfTwo(type.bits))})
                                 : value;
}

Text operation(Operator op, const Text& left, const Text& right, const Integer* constant) {
  const auto scale = [&] {
    return constant && *constant >= 0 && *constant <= 128
               ? number(Integer::powerOfTwo(static_cast<unsigned>(constant->toInt64())))
               : call("power", {right});
  };
  switch (op) {
  case Operator::Divide: return call("quotient", {left, right});
  case Operator::Remainder: return call("remainder", {left, right});
  case Operator::And: return bitAnd(left, right, constant);
  case Operator::Or: return call("-", {call("+", {left, right}), bitAnd(left, right, constant)});
  case Operator::Xor: return call("-", {call("+", {left, right}), call("*", {"2", bitAnd(left, right, constant)})});
  case Operator::ShiftLeft: return call("*", {left, scale()});
  case Operator::ShiftRight: return call("div", {left, scale()});
  default: return call(domain::symbolOf(op), {left, right});
  }
}

Text symbol(std::uint32_t id, const Text& left, const Text& right) { return call("apply", {number(id), left, right}); }

Text formula(const std::vector<domain::Constraints>& cases, const std::function<Text(domain::Dim)>& variable) {
  static constexpr const char* relations[] = {"=", "distinct", "<", "<="};
  std::vector<Text> disjuncts;
  for (const domain::Constraints& each : cases) {
    std::vector<Text> conjuncts;
    for (const auto& [left, relation, right, modulus] : each) {
      const Text a = textOf(left, variable);
      const Text b = textOf(right, variable);
      conjuncts.push_back(relation == domain::Relation::Congruent
                              ? call("=", {call("mod", {call("-", {a, b}), number(modulus)}), "0"})
                              : call(relations[static_cast<std::size_t>(relation)], {a, b}));
    }
    disjuncts.push_back(all(conjuncts));
  }
  return any(disjuncts);
}

} // namespace kildall::analysis::smt
