#include <assert.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
void on_shutdown(void (*)(void));
int g = 1, k;
void h(void) { assert(g); } // alarm
#define P k = 1; k = 2; k = 3; k = 4; k = 5; k = 6; k = 7; k = 8; k = 9; k = 0;
void f(void) {
  P P P P P P P P P P
  if (__VERIFIER_nondet_int()) exit(0);
}
int main(void) {
  f();
  on_shutdown(h);
  g = 0;
  f();
  g = 1;
  return 0;
}
