// flags: --domain interval
struct handle { int *to; };
int any(void);
void use(int *), start(struct handle *), later(void (*)(void));
static void nothing(void) {}
static void lend(void) {
  int own = 0, *to = &own;
  if (any()) use(to);
}
int main(void) {
  struct handle handle;
  start(&handle);
  lend();
  later(nothing);
  return 1 / any(); // alarm
}
