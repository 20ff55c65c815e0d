// A callback that recurses while a node is held.
#include <stdlib.h>
void later(void (*callback)(void));
struct node { struct node *next; };

void step(void) {
  struct node *n = malloc(sizeof *n);
  if (!n) return;
  n->next = n;
  later(step);
  free(n);
  n->next = 0; // alarm
}

int main(void) { step(); }
