// Lists of any length are built at either end, searched, reversed, edited and freed.
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
#define ANY __VERIFIER_nondet_int()

struct node { int value; struct node *next; };

static struct node *make(int value, struct node *next) {
  struct node *node = malloc(sizeof *node);
  if (!node) exit(1);
  node->value = value; // safe
  node->next = next; // safe
  return node;
}

static struct node *buildAtTail(void) {
  struct node *head = 0, *tail = 0;
  while (ANY) {
    struct node *node = make(ANY, 0);
    if (head)
      tail->next = node; // safe
    else
      head = node;
    tail = node;
  }
  return head;
}

static struct node *reverse(struct node *head) {
  struct node *reversed = 0;
  while (head) {
    struct node *rest = head->next; // safe
    head->next = reversed; // safe
    reversed = head;
    head = rest;
  }
  return reversed;
}

static void insertSorted(struct node **link, int value) {
  while (*link && (*link)->value < value) // safe
    link = &(*link)->next; // safe
  *link = make(value, *link); // safe
}

static struct node *removeAll(struct node *head, int value) {
  struct node *before = 0, *node = head;
  while (node) {
    if (node->value != value) { // safe
      before = node;
      node = node->next; // safe
      continue;
    }
    if (before)
      before->next = node->next; // safe
    else
      head = node->next; // safe
    free(node); // safe
    node = before ? before->next : head; // safe
  }
  return head;
}

static void dropLast(struct node *node) {
  if (!node || !node->next) return; // safe
  while (node->next->next) node = node->next; // safe
  free(node->next); // safe
  node->next = 0; // safe
}

int main(void) {
  struct node *head = buildAtTail();
  while (ANY) {
    if (ANY) head = make(ANY, head);
    if (ANY) head = reverse(head);
    if (ANY) insertSorted(&head, ANY);
    if (ANY) head = removeAll(head, ANY);
    if (ANY) dropLast(head);
  }
  while (head) {
    struct node *rest = head->next; // safe
    free(head); // safe
    head = rest;
  }
  return 0;
}
