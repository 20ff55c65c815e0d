// flags: --without counterexamples
// A link that is not known as a pointer counts all the same.
#include <stdint.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);

struct node { struct node *next; };

int main(void) {
  struct node *head = 0;
  uintptr_t hidden = 0;
  while (__VERIFIER_nondet_int()) {
    struct node *node = malloc(sizeof *node);
    if (!node) exit(1);
    node->next = head;
    head = node;
    if (__VERIFIER_nondet_int()) hidden = ~(uintptr_t)node;
  }
  if (!head || !hidden) return 0;
  free((void *)~hidden);
  while (head) head = head->next; // alarm
  return 0;
}
