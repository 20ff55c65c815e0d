#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

#define TYPE(x) _Generic((x), bool: "bool", char: "char", signed char: "schar", short: "short", int: "int", \
  unsigned: "unsigned", long: "long", unsigned long: "ulong", long long: "llong", unsigned long long: "ullong", \
  float: "float", double: "double", long double: "ldouble", char *: "string", const char *: "text", default: "other")

enum colour { RED, GREEN = 5, BLUE, LAST = BLUE * 2 };
enum sign { MINUS = -1, TOP = 1 << 30 };
enum wide { HUGE_ONE = 0x100000000 };
enum __attribute__((packed)) small { TINY = 200 };
enum later;
enum later { SOON };
_Static_assert(sizeof(enum small) == 1 && sizeof(enum wide) == 8, "sizes");

int main(void) {
  unsigned char uc = 200;
  signed char sc = -100;
  unsigned short us = 65535;
  unsigned u = 1;
  const int ci = 3;
  bool b = 0.5;
  printf("%s %s %s %s %s\n", TYPE(uc + uc), TYPE(u + 1L), TYPE(1UL + 1LL), TYPE(sc << 1LL), TYPE(1.0f + 1LL));
  printf("%s %s %s %s %s\n", TYPE(2147483648), TYPE(0x80000000), TYPE('a'), TYPE("s"), TYPE(ci));
  printf("%s %s %s %s %s\n", TYPE(b), TYPE(+b), TYPE(b ? sc : sc), TYPE((const char *)0), TYPE(sizeof 1));
  printf("%d %d %d %d\n", uc + uc, (unsigned char)(uc + uc), -1 < u, -1L < u);
  printf("%d %d %d %d\n", -7 / 2, -7 % 2, 7 % -2, sc >> 2);
  uc += 100, sc -= 100, us++, b++, u -= 2;
  printf("%d %d %d %d %u\n", uc, sc, us, b, u);
  b--, b--;
  uc *= 1.5, sc /= -3u, u >>= 28, u <<= 1;
  printf("%d %d %d %u\n", b, uc, sc, u);
  printf("%d %d %d %d %d\n", BLUE, LAST, (enum colour)-1 > 0, (enum sign)-1 > 0, SOON);
  printf("%d %d %d %d %d\n", '\377', 'ab', L'é', u'€', 0b101 + 017);
  printf("%" PRId64 " %" PRIu64 " %" PRIx32 " %ld\n", INT64_MIN, UINT64_MAX, UINT32_MAX, LONG_MAX);
  float f = 16777217;
  double d = 0.1;
  unsigned long long big = 0x8000008000000001;
  printf("%.1f %.17g %.9g %a %.0f %.0f\n", f, d + 0.2, (float)d * 3, 0x1.8p1, (float)big, (double)big);
  printf("%d %u %lld %g %g\n", (int)-2.9, (unsigned)3e9, (long long)1e18, FLT_EPSILON, DBL_MAX);
  double nan = (d - d) / (d - d);
  printf("%d %d %d %d %d\n", nan == nan, nan != nan, !(nan < 1), !nan, -0.0 ? 1 : 2);
  long double half = 0.5L;
  printf("%Lf %zu\n", half * 3, sizeof half);
  unsigned __int128 wide = (unsigned __int128)UINT64_MAX * UINT64_MAX;
  __int128 negative[] = {-((__int128)1 << 100)};
  printf("%llx %llx %lld\n", (unsigned long long)(wide >> 64), (unsigned long long)wide, (long long)(negative[0] / 3 >> 90));
  int sum;
  printf("%d", __builtin_add_overflow(INT_MAX, 1, &sum));
  printf(" %d %d", sum, __builtin_mul_overflow(100u, 2, &uc));
  printf(" %d %d %d %x\n", __builtin_clz(u), __builtin_ctzll(big - 1), __builtin_popcountl(-1), __builtin_bswap32(0x11223344));
  printf("%d", __sync_fetch_and_add(&sum, 2));
  printf(" %d\n", __atomic_sub_fetch(&sum, 5, __ATOMIC_SEQ_CST));
  return 0;
}
