int divisor = 1;
extern int other __asm__("divisor");
int main(void) {
  other = 0;
  return 10 / divisor; // alarm
}
