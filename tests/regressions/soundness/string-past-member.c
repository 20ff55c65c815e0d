#include <string.h>
int main(void) {
  struct { char a[4]; char b[4]; } s;
  memset(s.a, 'x', 4);
  s.b[2] = 0;
  return strlen(s.a); // alarm
}
