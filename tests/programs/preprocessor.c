#include <stdio.h>
#define STR(x) #x
#define XSTR(...) STR((__VA_ARGS__))
#define SHOW(...) puts(XSTR(__VA_ARGS__))
#define CAT(a, b) a##b
#define CAT3(a, b, c) a##b##c
#define EMPTY
#define SELF SELF + 1
#define PING(x) x PONG
#define PONG(x) x PING
#define TWICE(f, x) f(f(x))
#define INC(x) (x + 1)
#define LATE(f) f EMPTY
#define LOG(format, ...) printf(format "\n", ##__VA_ARGS__)
#define NAMED(args...) [args]
#define OPT(a, ...) a+__VA_OPT__(: __VA_ARGS__)
#define HASHES # ## #
#define HEADER <string.h>
#include HEADER
#define LONG_\
NAME 4\
2
#define VALUE 1
#pragma push_macro("VALUE")
#undef VALUE
#define VALUE 2
static const int inner = VALUE;
#pragma pop_macro("VALUE")
%:define DIGRAPH <% 7 %>

#if -1 < 0u || 1 / 1 != 1 || (0 && 1 / 0) || (2 || 1 / 0) != 1 || ~0 != -1 || (1 ? -1 : 0u) < 0
#error arithmetic
#elif defined VALUE && !defined(NOTHING) && NOTHING == 0 && 'a' == 97 && 0x7fffffffffffffff > 0 && -8 >> 1 == -4
#define CHOSEN "elif"
#else
#error it's never read
#endif
#if 0
#if garbage ' "
#else
#endif
#nonsense
#endif
#if !__has_include(<stdio.h>) || __has_include("no such file.h")
#error __has_include
#endif
#

int main(void) {
  int digraph<:1:> = DIGRAPH;
  SHOW(SELF, INC(SELF));
  SHOW(PING(1)(2)(3));
  SHOW(TWICE(INC, 1), INC, LATE(INC)(2));
  SHOW(CAT(1, 2), CAT(x, ), CAT(, y), CAT3(, , z), CAT(+, =), CAT(IN, C)(5), CAT(1e, +)3);
  SHOW(NAMED(), NAMED(1, 2), OPT(a), OPT(a, b, c), HASHES);
  puts(STR(  "a\n"   'b'  /* gone */ c+ d
           e ));
  puts(STR());
  LOG("none");
  LOG("%d %s", LONG_NAME, CHOSEN);
  _Pragma("unknown \"thing\"") LOG("%d %d %d %d", inner, VALUE, digraph[0], __LINE__);
  LOG("%d", __COUNTER__ + 1 == __COUNTER__);
#line 500 "other.c"
  LOG("%s:%d %s", __FILE__, __LINE__, __func__);
  LOG("%zu", strlen("a" "\x41" "\101\0" "b"));
  return 0;
}
