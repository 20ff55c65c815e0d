#include <assert.h>

int table[100];
int read_key(void);

int find(int key) {
  int low = 0, high = 99;
  while (low <= high) {
    int middle = (low + high) / 2;
    if (table[middle] == key) return middle;
    if (table[middle] < key) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

int main(void) {
  int at = find(read_key());
  assert(at >= -1 && at < 100);
  return 0;
}
