#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char b[16];
  b[0] = 'a';
  b[8] = 0;
  int i = __VERIFIER_nondet_int() ? 0 : 8;
  return strlen(b + i) > 0; // alarm
}
