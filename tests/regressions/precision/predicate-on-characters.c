#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
unsigned char __VERIFIER_nondet_uchar(void);
static bool in_field(char c) { return isprint((unsigned char)c) && c != ','; }
int main(void) {
  char line[40], *at = line;
  for (int i = 0; i < 39; i++) line[i] = __VERIFIER_nondet_uchar();
  line[39] = 0;
  while (__VERIFIER_nondet_uchar()) {
    while (in_field(*at)) at++; // safe
    if (*at == ',') at++;       // safe
    strtol(at, &at, 10);        // safe
  }
  return *at; // safe
}
