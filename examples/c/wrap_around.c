#include <assert.h>

int main(void) {
  unsigned char level = 250;
  int ticks = 0;
  while (ticks < 10) {
    level = level + 1;
    ticks++;
  }
  assert(level >= 250);
  return 0;
}
