#include <assert.h>
int __VERIFIER_nondet_int(void);
long __VERIFIER_nondet_long(void);
int main(void) {
  long x = __VERIFIER_nondet_long();
  int y = __VERIFIER_nondet_int();
  if (x < -4000000000 || x > 4000000000 || y < 0 || y > 1) return 0;
  int p = (int)x * y;
  assert(3 * x != 210009); // alarm
  return p == 0;
}
