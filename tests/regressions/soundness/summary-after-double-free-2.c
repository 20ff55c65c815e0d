#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int tally;
static void dispose(char *p) {
  for (int i = 0; i < 9; i++) for (int j = 0; j < 9; j++) for (int k = 0; k < 9; k++) tally = 0;
  free(p); // alarm
}
int main(void) {
  char *p = malloc(4), table[2];
  if (!p) return 0;
  if (__VERIFIER_nondet_int()) { free(p); dispose(p); return 0; }
  dispose(p);
  table[2] = 0; // alarm
  return 0;
}
