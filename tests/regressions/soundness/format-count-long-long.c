#include <assert.h>
#include <stdio.h>
int main(void) {
  long long x = -1;
  printf("%qn", &x);
  assert(x < 0); // alarm
  return 0;
}
