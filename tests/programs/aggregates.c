#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#define DUMP(x) dump(#x, &x, sizeof x)
static void dump(const char *name, const void *object, size_t size) {
  printf("%s:", name);
  for (size_t i = 0; i < size; i++) printf(" %x", ((const unsigned char *)object)[i]);
  putchar('\n');
}

typedef unsigned char u8;
typedef struct {} nothing;
struct pair { u8 a, b; u8 c[2]; };
struct nested { u8 first; struct pair pair; nothing gap; u8 text[4]; struct pair last; };
struct anonymous { union { struct { u8 a, b; }; struct pair pair; }; u8 tail; };
struct flexible { u8 count; struct pair items[]; };
struct bits { char c; int a : 3; unsigned b : 10, : 0, d : 1; long long e : 40; _Bool f : 1; enum { X = 200 } g : 8; };
struct __attribute__((packed)) tight { char c; int i; unsigned odd : 21; signed rest : 3; };
#pragma pack(push, 2)
struct capped { char c; long l; };
#pragma pack(pop)
struct wide { char c; _Alignas(16) char d; } __attribute__((aligned(32)));

struct nested flat = {1, 2, 3, 4, 5, {}, "abcd", 6};
struct nested designated = {.last.c[1] = 9, .pair = {.b = 2, 3}, .text = {"x"}, 7};
struct nested overridden = {.pair = {1, 2, {3, 4}}, .pair.b = 8, .last = {5, 5}, .last = {6}};
struct anonymous anon = {.b = 4, .a = 3, .tail = 1}, other = {{.pair = {1, 2}}};
struct pair literal = (struct pair){1, 2, {3}}, *pointed = &(struct pair){.c = {5, 6}};
struct flexible grown = {2, {{1, 2}, {3, 4, {5, 6}}}};
struct pair old = {b: 2, a: 1}, list[] = {1, 2, 3, 4, [2].c[0] = 5, 6, {7}};
u8 ranges[8] = {[1 ... 5] = 1, [3 ... 4] = 2, 3}, braces = {{9}}, cube[][2][2] = {{1, 2}, {{3}, 4}, 5};
struct bits staticBits = {1, -2, 1000, 1, -3, 1, X};
char *names[] = {"zero", &"one"[1], [3] = "three" + 2}, **lastName = names + 3;
long address = (long)&ranges[2] + 1;
extern int tentative[];
int tentative[3], tentative[];

static struct pair swapped(struct pair p) { return (struct pair){p.b, p.a, {p.c[1], p.c[0]}}; }

int main(void) {
  DUMP(flat), DUMP(designated), DUMP(overridden), DUMP(anon), DUMP(other), DUMP(literal), DUMP(*pointed);
  DUMP(grown.items[1]), DUMP(old), DUMP(list), DUMP(ranges), DUMP(braces), DUMP(cube), DUMP(staticBits);
  printf("%s %s %d %d %zu\n", names[1], *lastName, !names[2], *(u8 *)address, sizeof tentative);

  u8 n = 7;
  struct pair p = {n, n + 1}, q = p, both[2] = {p, {.c[1] = n}};
  struct nested local = {n, q, {}, "hi", .last = swapped(p), .text[3] = 1};
  struct nested cast = {(u8)n, (struct pair)q, (nothing){}, {[0 ... 2] = n}};
  union number { int i; float f; } number = (union number)1.0f;
  DUMP(both), DUMP(local), DUMP(cast), DUMP(number);
  p = q = swapped(swapped(n > 1 ? local.last : q));
  p = (struct pair){p.b, p.a};
  DUMP(p);
  printf("%d %d\n", swapped(q).c[0], (n++, q).b);
  for (int i = 0; i < 2; i++) {
    int fresh[3] = {i}, *view = (int[]){fresh[1], 5};
    printf("%d ", fresh[2]++ + view[0]++ + view[1]);
  }

  struct bits bits = staticBits;
  bits.a += 7, bits.b *= 2, bits.d++, bits.e <<= 0 * (bits.e = 5), bits.f = 2;
  printf("%d %d %d %lld %d %d %d\n", bits.a, bits.b, bits.d, (long long)bits.e, bits.f, bits.g, bits.b - 2000 < 0);
  printf("%d\n", (bits.a = 12) + (bits.b = 1025));
  struct tight tight = {1, 2, 0x12345, -1};
  tight.odd ^= 0x1fffff;
  DUMP(tight);
  printf("%zu %zu %zu %zu %zu\n", sizeof bits, sizeof(struct capped), sizeof(struct wide), offsetof(struct wide, d), _Alignof(struct tight));
  printf("%zu %zu\n", offsetof(struct nested, last.c[1]), (size_t)&((struct anonymous *)0)->tail);
  wchar_t text[] = L"a€" "😀";
  unsigned short utf16[] = u"😀";
  char utf8[8] = u8"\u00e9";
  DUMP(text), DUMP(utf16), DUMP(utf8);
  return 0;
}
