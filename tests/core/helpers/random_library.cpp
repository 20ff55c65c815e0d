#include "helpers/program_writer.hpp"
#include "helpers/random_program.hpp"

namespace kildall::testing {
namespace {

/// Calls of the C library on small buffers, with the results and some bytes read into variables.
class LibraryWriter : ProgramWriter {
public:
  using ProgramWriter::ProgramWriter;

  std::string write() {
    line("#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nunsigned unknown(void);");
    line("struct { char name[6]; short count; } table[3];\nint main(void) {");
    line(fill("  char a[8] = $S, b[24] = $S, *heap = calloc(12, 1), *p = a, *q = b;"));
    line("  if (!heap) return 0;\n  int x = 0, y = 0;\n  unsigned n = unknown() % 4;");
    for (unsigned count = 4 + dice.below(8); count > 0; --count) line("  " + hole('s'));
    line(fill("  x = a[$k];\n  y = b[$k];\n  x = table[1].count;\n  y = heap[$k];\n  return 0;\n}"));
    return text;
  }

private:
  std::string hole(char letter) override {
    switch (letter) {
    case 's':
      if (nesting < 3 && dice.percent(25))
        return oneOf(
            {"if (unknown() % 2) { $s }", "if (x < $k) { $s } else { $s }", "for (int i = 0; i < $n; i++) { $s }",
             "{ char v[n + 4]; memset(v, 0, sizeof v); q = v; $s q = b; }", "{ char v[n + 1]; v[0] = 0; $s p = v; }"});
      return oneOf({"strcpy($w, $r);",
                    "strncpy($w, $r, $n);",
                    "strcat($w, $r);",
                    "strncat($w, $r, $n);",
                    "memmove($w, $r, $n);",
                    "memset($w, $c, $n);",
                    "($w)[$n] = $c;",
                    "x = ($r)[$n];",
                    "y = *($r);",
                    "x = strlen($r);",
                    "y = strnlen($r, $n);",
                    "x = strspn($r, $r);",
                    "y = strcspn($r, $r);",
                    "strncmp($r, $r, $n);",
                    "memcmp($r, $r, $n);",
                    "p = $w;",
                    "q = $w;",
                    "if (!(p = strchr($w, $c))) p = a;",
                    "if (!(p = strstr($w, $r))) p = b;",
                    "if (!(q = memchr($w, $c, $n))) q = b;",
                    "if (!(q = strtok($w, \"b \"))) q = b;",
                    "strtol($w, &p, 10);",
                    "if (!(p = strdup($r))) p = a;",
                    "{ char *moved = realloc(heap, 1 + 4 * $n); if (moved) heap = moved; }",
                    "snprintf($w, $n, \"%s%d\", $r, x);",
                    "sprintf(b, \"%.2s%n\", $r, &y);",
                    "printf(\"%*d %.*s\", 2, x, (int)($n), $r);",
                    "fgets($w, 1 + $n, stdin);",
                    "x = fread($w, 1, $n, stdin);",
                    "fwrite($r, 1, $n, stdout);"});
    case 'w': return oneOf({"a", "b", "b", "p", "q", "heap", "b + n", "b + $k", "table[n % 3].name", "table[1].name"});
    case 'r': return oneOf({"$w", "$w", "$S"});
    case 'S': return oneOf({"\"\"", "\"a\"", "\"ab\"", "\"12 b\""});
    case 'c': return oneOf({"0", "'a'", "'b'", "n"});
    case 'n': return oneOf({"$k", "$k", "n", "(n + 2)"});
    default: return std::to_string(dice.below(5));
    }
  }
};

} // namespace

std::string randomLibraryCalls(std::uint64_t seed) { return LibraryWriter(seed).write(); }

} // namespace kildall::testing
