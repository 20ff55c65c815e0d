// flags: --without counterexamples
// Each case has a fault that some run reaches.
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
#define ANY __VERIFIER_nondet_int()

struct node { struct node *next; int value; };

static struct node *build(void) {
  struct node *head = 0;
  do {
    struct node *node = calloc(1, sizeof *node);
    if (!node) exit(1);
    node->next = head;
    head = node;
  } while (ANY);
  return head;
}

static struct node *somewhereIn(struct node *node) {
  while (node->next && ANY) node = node->next; // safe
  return node;
}

static void destroy(struct node *head) {
  while (head) {
    struct node *rest = head->next;
    free(head);
    head = rest;
  }
}

#define DESTROY(head) for (struct node *rest; head; head = rest) rest = head->next, free(head)

int main(void) {
  struct node *a = build(), *b = build(), *kept, copy;
  switch (ANY) {
  case 0:
    for (; a; a = a->next) free(a); // alarm
    break;
  case 1: // a shared tail
    somewhereIn(b)->next = somewhereIn(a);
    DESTROY(a);
    DESTROY(b); // alarm
    break;
  case 2: // a cycle
    somewhereIn(a)->next = a;
    DESTROY(a); // alarm
    break;
  case 3: // freed, and still linked
    free(somewhereIn(a)->next);
    DESTROY(a); // alarm
    break;
  case 4:
    kept = somewhereIn(a);
    destroy(a);
    return kept->value; // alarm
  case 5: // a link is copied with its node
    copy = *a;
    destroy(a);
    return copy.next ? copy.next->value : 0; // alarm
  case 6: // or into another node
    *b = *a;
    DESTROY(a);
    DESTROY(b); // alarm
    break;
  case 7:
    memcpy(&kept, &a->next, sizeof kept);
    destroy(a);
    free(kept); // alarm
    break;
  case 8: return somewhereIn(a)->next->value; // alarm
  }
  return 0;
}
