// flags: --without counterexamples
#include <assert.h>
#include <stdio.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char b[8] = "abc";
  int k = __VERIFIER_nondet_int();
  if (k < 0 || k > 20) return 0;
  printf("%30d%n%s", 1, &k, b + k);
  assert(k <= 8); // alarm
  return 0;
}
