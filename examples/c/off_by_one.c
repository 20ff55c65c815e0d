int read_count(void);

int main(void) {
  int samples[8];
  int count = read_count();
  if (count < 1 || count > 8) return 1;
  for (int i = 0; i <= count; i++)
    samples[i] = i;
  return 100 / count;
}
