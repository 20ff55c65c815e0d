#include <assert.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int(), weight = __VERIFIER_nondet_int();
  if (weight < 1 || weight > 10) return 0;
  int extra = (x % 2) * weight;
  if (3L * x == 210009) assert(extra == 0); // alarm
  return 0;
}
