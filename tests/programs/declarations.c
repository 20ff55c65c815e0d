#include <stdio.h>

#define ATTRIBUTE __attribute__((__noinline__))
typedef struct s s;
struct s { struct inner { int s; } s; } one = {{1}};
enum unknown *toUnknown;
struct never const *toNever;
int first(int), second(), object, *pointers[2], (*toArray)[2];
void qualified(int[const *], int[volatile 2], int[static restrict 1]);
void qualified(int a[const 5], int *b, int c[]) { a[0] = *b + *c; }
typedef int Function(int);
Function first, *(chooser)(void);
int first(int n) { return n + 1; }
int second(void) { return 2; }
Function *chooser(void) { return first; }
int viaTable(int (*[2])(int), int (int ()));
int viaTable(Function *table[2], int use(int (*)())) { return table[1](use(second)); }
static int callIt(int f()) { return f(); }
extern int definedLater;
const int constant = 4, *const toConstant = &constant;
int fromConstant = constant + 1, choice = sizeof(long) > 2 ? 3 : 1 / 0, truth = &object != 0 || 0;
struct wrapper { void *function; } wrappers[] = {((struct wrapper){first}), second};
static Function *const handlers[3] = {[0 ... 2] = &first, [1] = 0};
struct list { struct list *next; } ring[2] = {{ring + 1}, {&ring[0]}};
long distance = (char *)&ring[1] - (char *)ring;
char parenthesized[] = ("text"), letter = "text"[1];
unsigned long const static typedef_free = 5;
int typedef Late;
union { char c; long l; } __attribute__((packed)) packedUnion;

static void nothing(void) { return nothing == 0 ? nothing() : (void)0; }

static int scopes(int argc) {
  char sized[argc];
  struct s s = one;
  { struct s; struct s { char c[3]; } other; argc += sizeof other; }
  { enum { s = 10 }; argc += s; }
  { extern int definedLater; int one = definedLater; argc += one; }
  for (struct { int i; } it = {0}; it.i < 2; it.i++) { int it = 100; argc += it; }
  goto s;
  { int skipped[1 ? 2 : 1];
s:  skipped[1] = s.s.s, sized[0] = 1;
    return argc + skipped[1] + sized[0]; }
}
int definedLater = 1000;

int main(void) {
  Late n = 1, pair[2] = {2, 3};
  void *untyped = second;
  qualified(pair, &n, pair + 1);
  toArray = &pair;
  nothing();
  printf("%d %d %d\n", (*toArray)[0], chooser()(n), viaTable((Function *[]){0, first}, callIt));
  printf("%d %d\n", ((ATTRIBUTE int (*)(void))untyped)(), ((int (ATTRIBUTE *)(void))wrappers[1].function)());
  printf("%d %d %d %d %d\n", *toConstant, fromConstant, choice, truth, !handlers[1] + handlers[2](1));
  printf("%d %ld %s %c %d\n", ring->next->next == ring, distance, parenthesized, letter, scopes(1));
  printf("%zu %zu %d\n", sizeof(n ? untyped : (const void *)0), sizeof (int){1} + sizeof "ab", _Generic(first, Function *: 1, int: 2));
  untyped = pair, untyped += sizeof n;
  printf("%d %zu %zu\n", *(int *)untyped, __alignof__(packedUnion), sizeof(struct { char c; int flexible[]; }));
  return 0;
}
