long __VERIFIER_nondet_long(void);
int main(void) {
  char buffer[8];
  long step = __VERIFIER_nondet_long();
  long end = (long)buffer + step; // alarm
  return end == 0;
}
