// flags: --without counterexamples
// Each case has a fault that some run reaches.
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
#define ANY __VERIFIER_nondet_int()

struct tree { struct tree *left, *right; };

static struct tree *build(void) {
  if (ANY) return 0;
  struct tree *tree = malloc(sizeof *tree);
  if (!tree) exit(1);
  tree->left = build(); // safe
  tree->right = build(); // safe
  return tree;
}

static void destroy(struct tree *tree) {
  if (!tree) return;
  destroy(tree->left);
  destroy(tree->right);
  free(tree);
}

static void destroyEarly(struct tree *tree) {
  if (!tree) return;
  destroyEarly(tree->left);
  free(tree);
  destroyEarly(tree->right); // alarm
}

static void destroyLeftTwice(struct tree *tree) {
  if (!tree) return;
  destroyLeftTwice(tree->left); // alarm
  destroyLeftTwice(tree->left);
  free(tree);
}

static void destroyShared(struct tree *tree) {
  if (!tree) return;
  destroyShared(tree->left); // alarm
  destroyShared(tree->right);
  free(tree);
}

static void share(struct tree *tree) {
  if (!tree) return;
  if (ANY)
    share(tree->left);
  else
    tree->right = tree->left;
}

static void freeAbove(struct tree *tree, struct tree *top) {
  if (!tree) return free(top);
  freeAbove(tree->left, top);
  tree->right = 0; // alarm
}

int main(void) {
  struct tree *root = build(), *kept;
  switch (ANY) {
  case 0: destroyEarly(root); break;
  case 1: destroyLeftTwice(root); break;
  case 2:
    share(root);
    destroyShared(root);
    break;
  case 3: freeAbove(root, root); break;
  case 4:
    for (kept = root; kept && ANY;) kept = kept->right;
    destroy(root);
    return kept && kept->left; // alarm
  }
  return 0;
}
