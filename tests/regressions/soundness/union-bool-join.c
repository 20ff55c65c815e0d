#include <stdbool.h>
int __VERIFIER_nondet_int(void);
union value { bool flag; unsigned char byte; };
int main(void) {
  union value v;
  int table[4] = {0};
  int is_flag = __VERIFIER_nondet_int();
  if (is_flag) v.flag = true; else v.byte = 200;
  if (!is_flag) table[v.byte] = 1; // alarm
  return 0;
}
