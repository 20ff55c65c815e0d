// refused
static int divisor = 1;
static void early(void) { divisor = 0; }
__attribute__((section(".init_array"), used)) static void (*hook)(void) = early;
int main(void) {
  return 10 / divisor; // alarm
}
