#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 8) return 0;
  unsigned char *marks = calloc(n, 1);
  if (!marks) return 0;
  marks[n - 1] = 1; // safe
  marks = realloc(marks, 16);
  if (!marks) return 0;
  int counts[2] = {0};
  return counts[marks[7]]; // alarm
}
