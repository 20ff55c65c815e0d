// A search tree is built, searched, cut and freed by recursion.
#include <stdlib.h>
int __VERIFIER_nondet_int(void);

struct tree { int key; struct tree *left, *right; };

static struct tree *insert(struct tree *tree, int key) {
  if (!tree) {
    tree = calloc(1, sizeof *tree);
    if (!tree) exit(1);
    tree->key = key; // safe
  } else if (key < tree->key) { // safe
    tree->left = insert(tree->left, key); // safe
  } else {
    tree->right = insert(tree->right, key); // safe
  }
  return tree;
}

static int has(const struct tree *tree, int key) {
  return tree && (tree->key == key || has(tree->left, key) || has(tree->right, key)); // safe
}

static struct tree *dropLeast(struct tree *tree) {
  if (tree->left) { // safe
    tree->left = dropLeast(tree->left); // safe
    return tree;
  }
  struct tree *rest = tree->right; // safe
  free(tree); // safe
  return rest;
}

static void destroy(struct tree *tree) {
  if (!tree) return;
  destroy(tree->left); // safe
  destroy(tree->right); // safe
  free(tree); // safe
}

int main(void) {
  struct tree *root = 0;
  while (__VERIFIER_nondet_int()) {
    root = insert(root, __VERIFIER_nondet_int());
    if (has(root, 7)) root = dropLeast(root);
  }
  destroy(root);
  return 0;
}
