// A struct marks both ends, and each node owns a buffer.
#include <stdlib.h>
int __VERIFIER_nondet_int(void);

struct item { struct item *next; char *text; };
struct queue { struct item *first, *last; };

static void enqueue(struct queue *queue) {
  struct item *item = calloc(1, sizeof *item);
  if (!item || !(item->text = malloc(8))) exit(1);
  if (queue->last)
    queue->last->next = item; // safe
  else
    queue->first = item;
  queue->last = item;
}

static void dequeue(struct queue *queue) {
  struct item *item = queue->first;
  queue->first = item->next; // safe
  if (!queue->first) queue->last = 0;
  item->text[0] = 0; // safe
  free(item->text); // safe
  free(item); // safe
}

int main(void) {
  struct queue queue = {0, 0};
  while (__VERIFIER_nondet_int())
    if (__VERIFIER_nondet_int())
      enqueue(&queue);
    else if (queue.first)
      dequeue(&queue);
  while (queue.first) dequeue(&queue);
  return 0;
}
