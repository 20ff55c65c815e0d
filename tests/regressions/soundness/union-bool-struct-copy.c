#include <stdbool.h>
int __VERIFIER_nondet_int(void);
struct value { int tag; union { bool flag; int number; } as; };
int main(void) {
  struct value stack[2] = {{0, {.flag = true}}, {1, {.number = 200}}};
  struct value top = stack[__VERIFIER_nondet_int() & 1];
  int table[4] = {0};
  if (top.tag == 1) return table[top.as.number]; // alarm
  return 0;
}
