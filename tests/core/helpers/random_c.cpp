#include "helpers/program_writer.hpp"
#include "helpers/random_program.hpp"

namespace kildall::testing {
namespace {

class CWriter : ProgramWriter {
public:
  CWriter(std::uint64_t seed, const CShape& shape) : ProgramWriter(seed), shape_(shape) {}

  std::string write() {
    line("#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\nint __VERIFIER_nondet_int(void);\nunsigned "
         "unknown(void);");
    line(fill("$T g = $n;\nint h;"));
    if (shape_.arrays) line(fill("const $T table[5] = {$n, $n, $N, $n};\n$T grid[2][3];"));
    if (shape_.structs)
      line(
          fill("struct S { $T x; int y; $T z[2]; int low : 3; unsigned high : 9; int *link; } gs = {$n, .link = &h};"));
    if (shape_.unions) line("union U { unsigned word; short half[2]; unsigned char byte[4]; } u;");
    if (shape_.pointers) line("int *gp = &h;");
    for (unsigned i = 0; shape_.calls && i < 2; ++i) function(i);
    callable_ = shape_.calls ? 2 : 0;
    line("int main(void) {");
    body(shape_.statements, false);
    line("  return 0;\n}");
    return text;
  }

private:
  void function(unsigned number) {
    const std::string name = "f" + std::to_string(number);
    callable_ = number;
    line("int " + name + (shape_.pointers ? "(int a, unsigned b, int *p) {" : "(int a, unsigned b) {"));
    body(shape_.statements / 3 + 1, true);
    if (shape_.recursion && dice.percent(60))
      line("  if (a > 0 && a < 6) c = " + name + fill(shape_.pointers ? "(a - 1, $e, $p);" : "(a - 1, $e);"));
    line(fill("  return $e;\n}"));
  }

  void body(unsigned statements, bool isFunction) {
    ++indent;
    if (!isFunction) line(fill("int a$=;\n  unsigned b$=;"));
    line(fill("$T c$=;\n  $T d$=;\n  int i$=;"));
    if (shape_.floats) line(fill("float x = $F;\n  double y = $F;"));
    if (shape_.arrays)
      line(oneOf(
          {"int t[4] = {$n, $n};", "int t[4] = {$n, $n, $n, $n};", "static int t[4];", "int t[4] = {[2] = $n};"}));
    if (shape_.structs) line(fill("struct S s = {$n, $n, .link = &i}, *sp = &s;"));
    if (shape_.pointers) line(std::string(isFunction ? "int " : "int *p = &a, ") + "*q = &i, **pp = &q;");
    if (shape_.pointers && callable_ > 0) line("int (*call)(int, unsigned, int *) = f0;");
    labelCount = shape_.gotos ? dice.below(3) : 0;
    labelsPlaced = 0;
    for (remaining_ = statements; remaining_ > 0;) statement();
    while (labelsPlaced < labelCount) placeLabel();
    if (shape_.pointers) line(fill("__kildall_alias($p, $p);"));
    if (!isFunction) line(fill("assert($c);"));
    --indent;
  }

  void block(const std::string& opening, const std::string& closing = "}") {
    line(opening);
    ++indent;
    for (unsigned count = 1 + dice.below(3); count > 0; --count) statement();
    --indent;
    if (!closing.empty()) line(closing);
  }

  void statement() {
    const unsigned kind = remaining_ > 0 && indent < 4 ? dice.below(100) : 100;
    if (remaining_ > 0) --remaining_;
    if (dice.percent(15)) placeLabel();
    const std::string label = labelToVisit(shape_.loops);
    if (kind < 16) {
      block(fill("if ($t) {"));
      if (dice.percent(50)) block("else {");
    } else if (kind < 19) {
      block(fill("switch ($v) {\ncase 0:"), "");
      block(oneOf({"case 1:", "break;\ncase 2 ... 4:"}), "");
      block("break;\ndefault:");
    } else if (kind < 32 && shape_.loops) {
      ++loops_;
      const std::string opening = oneOf({"while ($t) {", "for (i = 0; i < $k; i++) {",
                                         "for (i = $n; i < 20; i += $k) {", "for (b = $k; b != 0; b--) {", "do {"});
      block(opening, opening == "do {" ? fill("} while ($t);") : "}");
      --loops_;
    } else if (kind >= 32 && kind < 38 && !label.empty()) {
      line(fill("if ($t) goto ") + label + ";");
    } else {
      simpleStatement();
    }
  }

  void simpleStatement() {
    Patterns patterns = {"$l = $e;", "$l = $e;",  "$l = $e;",  "$l = $e;", "$l = $e;",
                         "$l = $n;", "$l += $e;", "$l -= $n;", "$l++;",    "--$l;"};
    allow(dice.percent(40), patterns,
          {"$l = __VERIFIER_nondet_int();", "$l = unknown();", "assert($c);", "$l ^= $e;", "$l >>= $k;", "$l *= $n;"});
    allow(loops_ > 0 && dice.percent(30), patterns, {"if ($t) break;", "if (unknown() % 2) continue;"});
    allow(shape_.floats, patterns, {"x = $f;", "y = $f;", "$l = $f;"});
    allow(shape_.structs, patterns, {"s = gs;", "gs.y = s.y;", "sp = $t ? &s : &gs;"});
    allow(shape_.arrays && dice.percent(30), patterns, {"memset(t, $k, sizeof t);", "memset(t, 0, $k * sizeof *t);"});
    allow(callable_ > 0, patterns, {"$v = $C;", "$C;"});
    allow(shape_.pointers, patterns,
          {"$p = $A;", "$p = $A;", "$p = $p;", "pp = &$p;", "*pp = $p;", "$p = *pp;", "__kildall_alias($p, $p);"});
    allow(shape_.pointers && dice.percent(25), patterns,
          {"$p = 0;", "$p = (int *)(size_t)$p;", "memcpy(&q, &p, sizeof p);", "$p += $j;", "((char *)$p)[$j] = $n;",
           "{ int local = $e; $p = &local; }"});
    allow(shape_.pointers && shape_.structs, patterns, {"sp->link = $p;", "$p = sp->link;", "*sp = s;"});
    allow(shape_.pointers && callable_ > 0, patterns,
          {"$v = call($e, $e, $p);", callable_ > 1 ? "call = f1;" : "call = f0;"});
    allow(shape_.pointers && shape_.heap, patterns,
          {"if ((q = malloc($k * sizeof *q))) *q = $e; else q = &i;", "$p = calloc($k, sizeof(int));"});
    allow(shape_.pointers && shape_.heap && dice.percent(20), patterns,
          {"if ((q = malloc(8))) { q[1] = $e; $v = q[1]; free(q); }", "free($p);"});
    line(oneOf(patterns));
  }

  std::string location() {
    Patterns patterns = {"$v", "$v", "$v", "$v"};
    allow(shape_.arrays && nesting < 5, patterns, {"t[$i]", "grid[$v & 1][$j]"});
    allow(shape_.structs, patterns, {dice.percent(50) ? "s.$m" : "sp->$m"});
    allow(shape_.unions, patterns, {dice.percent(40) ? "u.word" : "u.half[$j]", "u.byte[$v & 3]"});
    allow(shape_.pointers, patterns, {"(*$p)"});
    return oneOf(patterns);
  }

  std::string expression() {
    Patterns patterns = {"$l", "$l", "$n"};
    allow(nesting < 4, patterns, {"$l + $l", "$l - $l", "$l + $n", "$n * $l", "$e + $e", "$l - $n", "($T)($e)", "$N"});
    allow(nesting < 4 && dice.percent(35), patterns,
          {"$l * $l", "($e) / $k", "($e) % $k", "($e) / $l", "($e) % $l", "($l & $N)", "($l | $l)", "($l ^ $l)", "~$l",
           "-$l", "($l >> $k)", "($l << $k)", "(1u << $l)", "($c)", "($c ? $e : $e)", "$l + $N"});
    allow(shape_.arrays && nesting < 4, patterns, {"table[$i]"});
    return oneOf(patterns);
  }

  std::string hole(char letter) override {
    switch (letter) {
    case 'T':
      return oneOf({"int", "int", "unsigned", "char", "unsigned char", "short", "unsigned short", "long",
                    "unsigned long", "long long", "_Bool"});
    case '=':
      return oneOf({" = $n", " = $n", " = $n", " = $n", " = $N", " = __VERIFIER_nondet_int()", " = unknown() % 10",
                    dice.percent(50) ? "" : " = 0"});
    case 'v': return oneOf({"a", "b", "c", "d", "i", "g", "h"});
    case 'n': return std::to_string(static_cast<int>(dice.below(10)) - 2);
    case 'N':
      return oneOf({"127", "255", "256", "32767", "65535", "2147483647", "(-2147483647 - 1)", "4294967295u",
                    "4294967290u", "0x80000000", "100", "15"});
    case 'k': return std::to_string(1 + dice.below(4));
    case 'j': return oneOf({"0", "0", "1"});
    case 'i': return oneOf({"0", "1", "3", "$v & 3", "$v & 3", "b % 4", "i"});
    case 'm': return oneOf({"x", "y", "z[$j]", "low", "high"});
    case 'l': return location();
    case 'e': return expression();
    case 'F': return oneOf({"0.5", "-1.25", "3.0", "0.1", "1e10", "0.0", "1e-30"});
    case 'f': return oneOf({"x + y", "x * y", "x - $F", "y / x", "y * $F", "$l", "$l * $F", "-x", "(float)y"});
    case 'p': return oneOf({"p", "q", "q", "gp"});
    case 'A': {
      Patterns patterns = {"&a", "&i", "&h"};
      allow(shape_.arrays, patterns, {"t", "&t[$i]", "t + 2"});
      allow(shape_.structs, patterns, {"&s.y", "&sp->y"});
      return oneOf(patterns);
    }
    case 'C': {
      const std::string name = "f" + std::to_string(dice.below(callable_));
      return name + fill(shape_.pointers ? "($e, $e, $p)" : "($e, $e)");
    }
    case '<': return oneOf({"<", "<=", ">", ">=", "==", "!="});
    case 'c':
      if (nesting < 3 && dice.percent(20)) return oneOf({"($c && $c)", "($c || $c)", "!($c)"});
      if (shape_.pointers && dice.percent(15)) return oneOf({"$p == $p", "$p != $A", "$p != 0"});
      if (shape_.floats && dice.percent(20)) return oneOf({"x $< y", "y $< $F", "x $< $l"});
      return oneOf({"$l $< $n", "$l $< $l", "$e $< $e", "$l $< $N", "$l != 0"});
    default: return dice.percent(30) ? "unknown() % 2" : fill("$c");
    }
  }

  const CShape& shape_;
  unsigned remaining_ = 0;
  unsigned loops_ = 0;
  unsigned callable_ = 0;
};

} // namespace

std::string randomC(std::uint64_t seed, const CShape& shape) { return CWriter(seed, shape).write(); }

} // namespace kildall::testing
