#include <stdarg.h>
#include <stdio.h>

typedef int T;
typedef int (*Operation)(int, int);
struct big { long a[3]; double d; };
static int calls;
static int note(int value) { return calls = calls * 10 + value, value; }
static int add(int a, int b) { return a + b; }
static int (*pick(int))(int, int);
static Operation pick(int which) { return which ? add : 0; }
static int apply(int f(int, int), int x[static 2]) { return (**f)(x[0], 1[x]); }
int takesFunction(int (int), int ([4]), int (*)(), int (T), int (x));
void *__attribute__((noinline)) (__attribute__((unused)) *unusedPointer)(void);
static inline __attribute__((always_inline)) int fibonacci(int n) { return n < 2 ? n : n - 1; }

oldStyle(a, b, c) char b; float c; { return a + b + c; }
static counter() { static n = 10; return n++; }

static double total(const char *kinds, ...) {
  va_list list, again;
  double sum = 0;
  va_start(list, kinds);
  va_copy(again, list);
  for (; *kinds; kinds++)
    sum += *kinds == 'i' ? va_arg(list, int) : *kinds == 'd' ? va_arg(list, double)
         : *kinds == 'L' ? va_arg(list, long double) : va_arg(list, struct big).a[2];
  vprintf("%d first, ", again);
  va_end(again);
  va_end(list);
  return sum;
}

static int trace(int n, int m[n][n]) {
  int sum = 0;
  for (int (*row)[n] = m; row < m + n; row++) sum += (*row)[row - m];
  return sum + sizeof *m;
}

static void unrolled(int count) {
  int rounds = (count + 2) / 3;
  switch (count % 3) {
  case 0: do { putchar('a');
  case 2:      putchar('b');
  case 1:      putchar('c'); } while (--rounds > 0);
  }
}

int main(int argc, char **argv) {
  T x = 2, *p = &x;
  { T T = (x) * *p; printf("%d ", T * x); }
  printf("%d %d %d\n", (T)-x, (x)-x, argc == 1 && !argv[1]);
  note(1) && note(0) && note(3), note(0) || note(5), (void)(note(0) ? note(7) : note(8));
  printf("%d\n", calls);
  printf("%d %d %d\n", apply(pick(1), (int[]){3, 4}), oldStyle(1, 2, 3.5), fibonacci(5));
  counter();
  printf("%d %d\n", counter(), declaredLater(2));
  printf("%g\n", total("idsL", 1, 2.5f, (struct big){{1, 2, 3}}, 0.25L));
  for (int n = 1; n < 4; n++) {
    int matrix[n][n];
    typedef char Row[n + 1];
    for (int i = 0; i < n * n; i++) matrix[i / n][i % n] = i;
    printf("%zu %zu %d, ", sizeof matrix, sizeof(Row), trace(n, matrix));
  }
  unrolled(7);
  for (int i = 0; i < 7; i++) {
    switch (i) {
      int skipped, *alias;
    default: putchar('?');
    case 1 ... 2: putchar('r'); break;
    case 3: alias = &skipped, *alias = 'k', putchar(skipped); continue;
    case 4: switch (x) case 2: if (0) { case 3: putchar('!'); }
    }
    putchar(',');
  }
  static void *const steps[] = {&&one, &&two, &&done};
  int step = 0;
one: putchar('1');
two: putchar('2');
  goto *steps[++step];
done:
  if (0) { inside: puts(" inside"); } else goto inside;
  int rounds = 0;
  while (rounds++ < 3) {
    if (rounds == 2) goto past;
    int kept[1];
  past:
    p = kept, *p = rounds, x += kept[0];
  }
  __typeof__(x) y = ({ __label__ out; int t = x; if (t > 3) goto out; t = 0; out: t * 2; });
  __auto_type z = y ?: note(9);
  printf("%d %d %d %d\n", z, __builtin_expect(z > 1, 0) ? 1 : 0, __builtin_types_compatible_p(T, int), __builtin_constant_p(2));
  1 ? (void)0 : ({ never: puts("never"); });
  x = 0 ? ({ while (x) { x--; } 1; }) : sizeof(x++);
  __asm__ volatile("" ::: "memory");
  printf("%d\n", x);
}

int declaredLater(int n) { return n * 2; }
