#include "helpers/program_writer.hpp"
#include "helpers/random_program.hpp"

namespace kildall::testing {
namespace {

class WhileWriter : ProgramWriter {
public:
  WhileWriter(std::uint64_t seed, const WhileShape& shape) : ProgramWriter(seed), shape_(shape) {}

  std::string write() {
    for (unsigned i = 0; shape_.calls && i < 2; ++i) {
      callable_ = i + (shape_.loops && !shape_.finiteState && dice.percent(25) ? 1 : 0);
      line("fun f" + std::to_string(i) + (shape_.pointers ? "(a, b, p) {" : "(a, b) {"));
      ++indent;
      body(shape_.statements / 3 + 1, true);
      line(fill("return $r"));
      --indent;
      line("}");
    }
    callable_ = shape_.calls ? 2 : 0;
    body(shape_.statements, false);
    return text;
  }

private:
  void body(unsigned statements, bool isFunction) {
    for (unsigned i = isFunction ? 2 : 0; i < shape_.variables; ++i)
      if (shape_.finiteState || dice.percent(85))
        line(std::string(1, static_cast<char>('a' + i)) +
             " := " + (shape_.finiteState || dice.percent(70) ? fill("$n") : "input()"));
    if (shape_.arrays) line("array t[4]");
    for (unsigned i = 0; shape_.arrays && i < 4; ++i) line("t[" + std::to_string(i) + "] := " + fill("$n"));
    if (shape_.pointers) {
      if (!isFunction) line(fill("p := &$v"));
      for (const std::string_view start : {"q := &$v", "r := &$v", "pp := &$p", "o := new", "m := new", "o->f := $p",
                                           "o->g := m", "m->f := &$v", "m->g := $o"})
        line(fill(start));
    }
    labelCount = shape_.gotos ? dice.below(3) : 0;
    labelsPlaced = 0;
    for (remaining_ = statements; remaining_ > 0;) statement();
    while (labelsPlaced < labelCount) placeLabel();
    if (shape_.pointers) line(fill("alias($p, $p)"));
    if (shape_.asserts) line(fill("assert $c"));
  }

  void block(const std::string& opening, const std::string& last = {}) {
    line(opening + " {");
    ++indent;
    for (unsigned count = 1 + dice.below(3); count > 0; --count) statement();
    if (!last.empty()) line(last);
    --indent;
    line("}");
  }

  void loop() {
    ++loops_;
    if (shape_.finiteState || dice.percent(40)) {
      block(fill("while ($t)"));
    } else {
      const std::string counter = fill("$v");
      const std::string bound = oneOf({"10", "$n", "$v", "100"});
      block("while (" + counter + " < " + bound + ")", counter + " += " + oneOf({"1", "1", "2"}));
    }
    --loops_;
  }

  void statement() {
    const unsigned kind = remaining_ > 0 && indent < 4 ? dice.below(100) : 100;
    if (remaining_ > 0) --remaining_;
    if (dice.percent(15)) placeLabel();
    const std::string label = labelToVisit(shape_.loops);
    if (kind < 18) {
      block(fill("if ($t)"));
      if (dice.percent(50)) block("else");
    } else if (kind < 32 && shape_.loops) {
      loop();
    } else if (kind >= 32 && kind < 42 && !label.empty()) {
      line(fill("if $t goto ") + label);
    } else {
      simpleStatement();
    }
  }

  void simpleStatement() {
    Patterns patterns = {"$v := $r", "$v := $r", "$v := $r", "$v := $r", "$v := $v", "$v := $n"};
    allow(!shape_.finiteState, patterns, {"$v += $n", "$v++"});
    allow(dice.percent(30), patterns, {"assume $c", "print $e", shape_.finiteState ? "skip" : "$v := input()"});
    allow(shape_.asserts && dice.percent(50), patterns, {"assert $c"});
    allow(loops_ > 0 && dice.percent(30), patterns, {"if ($t) break", "if (?) continue"});
    allow(shape_.arrays, patterns, {"t[$i] := $r", "t[$i] := $r"});
    allow(callable_ > 0, patterns, {"$v := $f", "$f"});
    allow(shape_.pointers, patterns,
          {"$p := &$v", "$p := $p", "pp := &$p", "*pp := $p", "$p := *pp", "*$p := $r", "$o := $o", "$o->f := $p",
           "$p := $o->f", "$o->g := $o", "$o := $o->g", "alias($p, $p)", "alias($o, $o)", "alias(*pp, $o->f)"});
    allow(shape_.pointers && dice.percent(15), patterns, {"$p := null"});
    allow(shape_.pointers && shape_.arrays, patterns, {"$p := &t[$i]"});
    const bool mayRepeat = shape_.loops && (loops_ > 0 || shape_.gotos || shape_.calls);
    allow(shape_.pointers && !(shape_.finiteState && mayRepeat), patterns,
          {"{ n := new; n->f := $p; n->g := $o; $o := n }"});
    if (shape_.pointers && shape_.finiteState && shape_.calls && shape_.loops && loops_ > 0)
      std::erase_if(patterns, [](auto pattern) { return pattern.ends_with("$f"); });
    line(oneOf(patterns));
  }

  std::string expression() {
    Patterns patterns = {"$v", "$v", "$n"};
    allow(nesting < 4, patterns, {"$v + $v", "$v - $v", "$v + $n", "$v - $n", "$n * $v", "$e + $e", "-$v"});
    allow(nesting < 4 && dice.percent(25), patterns,
          {"$v * $v % 97", "($e) / $k", "($e) % $k", "($e) / $v", "($e) % $v", "($v & $v)", "($v | $n)", "($v ^ $v)",
           "($v >> $k)", "($v << $k)", "($v < $v)"});
    allow(shape_.arrays && nesting < 4, patterns, {"t[$i]"});
    allow(shape_.pointers && nesting < 4, patterns, {"(*$p)"});
    allow(shape_.uninterpreted && nesting < 4, patterns, {"F($v)", "F($e)", "G($v, $v)"});
    return oneOf(patterns);
  }

  std::string hole(char letter) override {
    switch (letter) {
    case 'v': return {static_cast<char>('a' + dice.below(shape_.variables))};
    case 'n': return std::to_string(static_cast<int>(dice.below(shape_.finiteState ? 5 : 10)) - 2);
    case 'k': return std::to_string(1 + dice.below(4));
    case 'e': return expression();
    case 'r': return fill(shape_.finiteState ? "($e) % 3" : "$e");
    case 'i': return oneOf({"0", "1", "3", "$v & 3", "$v & 3", "$v"});
    case 'p': return oneOf({"p", "q", "r"});
    case 'o': return oneOf({"o", "m"});
    case 'f': {
      const std::string name = "f" + std::to_string(dice.below(callable_));
      return name + fill(shape_.pointers ? "($r, $r, $p)" : "($r, $r)");
    }
    case '<': return oneOf({"<", "<=", ">", ">=", "==", "!="});
    case 'c':
      if (nesting < 3 && dice.percent(20)) return oneOf({"($c && $c)", "($c || $c)", "!($c)"});
      if (shape_.pointers && dice.percent(20)) return oneOf({"$p == $p", "$p != $p", "$p != null", "$o == $o"});
      return oneOf({"$v $< $n", "$v $< $v", "$e $< $e"});
    default: return dice.percent(35) ? "?" : fill("$c");
    }
  }

  const WhileShape& shape_;
  unsigned remaining_ = 0;
  unsigned loops_ = 0;
  unsigned callable_ = 0;
};

} // namespace

std::string randomWhile(std::uint64_t seed, const WhileShape& shape) { return WhileWriter(seed, shape).write(); }

interpreter::InputSource randomInputs(std::uint64_t seed) {
  return [dice = Dice(seed)](const interpreter::InputRequest& request) mutable -> Integer {
    const unsigned kind = dice.below(100);
    if (kind < 10 && request.type.isMachineInteger())
      return kind < 5 ? request.type.min() + dice.below(2) : request.type.max() - dice.below(2);
    return kind < 20 ? static_cast<int>(dice.below(2001)) - 1000 : static_cast<int>(dice.below(12)) - 3;
  };
}

} // namespace kildall::testing
