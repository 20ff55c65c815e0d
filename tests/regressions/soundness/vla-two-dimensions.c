int __VERIFIER_nondet_int(void);
int main(void) {
  int w = __VERIFIER_nondet_int();
  if (w < 1 || w > 8) return 0;
  int grid[4][w];
  grid[0][0] = 0; // safe
  grid[0][w] = 1; // alarm
  return 0;
}
