#include <math.h>
double __VERIFIER_nondet_double(void);
int main(void) {
  double sample = __VERIFIER_nondet_double(), scale = INFINITY;
  double share = sample / scale;
  int bins[2] = {0}, at = 0;
  if (share == 0) at = 2;
  return bins[at]; // alarm
}
