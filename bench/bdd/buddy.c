// buddy queens|swaps N: the workloads of kernel.js, call for call, on BuDDy.
#include <bdd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BITS = 4, MOST_CELLS = 1 << BITS };

// BuDDy may collect during any call, so each result is held until it is replaced.
static void set(BDD *held, BDD value) {
  bdd_addref(value);
  bdd_delref(*held);
  *held = value;
}

static double queens(int n) {
  bdd_setvarnum(n * n);
  BDD board = bddtrue;
  for (int row = 0; row < n; row++) {
    BDD placed = bddfalse;
    for (int column = 0; column < n; column++) {
      BDD alone = bddtrue;
      for (int square = n * n - 1; square >= 0; square--) {
        int down = square / n - row, across = square % n - column;
        if (down == 0 && across == 0) set(&alone, bdd_and(alone, bdd_ithvar(square)));
        else if (down == 0 || across == 0 || abs(down) == abs(across)) set(&alone, bdd_and(alone, bdd_nithvar(square)));
      }
      set(&placed, bdd_or(placed, alone));
      bdd_delref(alone);
    }
    set(&board, bdd_and(board, placed));
    bdd_delref(placed);
  }
  return bdd_satcount(board);
}

static int now(int cell, int bit) { return 2 * (BITS * cell + bit); }

static BDD variables_of(int first_cell, int cells) {
  int levels[BITS * MOST_CELLS];
  for (int i = 0; i < BITS * cells; i++) levels[i] = now(first_cell, i);
  return bdd_addref(bdd_makeset(levels, BITS * cells));
}

static double swaps(int n) {
  bdd_setvarnum(2 * BITS * n);
  bddPair *to_now = bdd_newpair();
  for (int i = 0; i < BITS * n; i++) bdd_setpair(to_now, now(0, i) + 1, now(0, i));
  BDD relations[MOST_CELLS], written[MOST_CELLS], part = bddtrue;
  for (int cell = 0; cell < n - 1; cell++) {
    relations[cell] = bddtrue;
    for (int bit = 0; bit < BITS; bit++) {
      int left = now(cell, bit), right = now(cell + 1, bit);
      set(&part, bdd_biimp(bdd_ithvar(left + 1), bdd_ithvar(right)));
      set(&relations[cell], bdd_and(relations[cell], part));
      set(&part, bdd_biimp(bdd_ithvar(right + 1), bdd_ithvar(left)));
      set(&relations[cell], bdd_and(relations[cell], part));
    }
    written[cell] = variables_of(cell, 2);
  }
  BDD reached = bddtrue;
  for (int cell = 0; cell < n; cell++)
    for (int bit = 0; bit < BITS; bit++)
      set(&reached, bdd_and(reached, (cell >> bit) & 1 ? bdd_ithvar(now(cell, bit)) : bdd_nithvar(now(cell, bit))));
  for (BDD before = bddfalse; before != reached;) {
    set(&before, reached);
    for (int cell = 0; cell < n - 1; cell++) {
      set(&part, bdd_appex(before, relations[cell], bddop_and, written[cell]));
      set(&part, bdd_replace(part, to_now));
      set(&reached, bdd_or(reached, part));
    }
  }
  return bdd_satcountset(reached, variables_of(0, n));
}

int main(int argc, char **argv) {
  int n = argc == 3 ? atoi(argv[2]) : 0;
  if (n < 2 || n > MOST_CELLS) return 2;
  // Its defaults grow the table by 50,000 nodes at a time and never grow the caches, which would be no fair match.
  bdd_init(1 << 20, 1 << 18);
  bdd_setcacheratio(4);
  bdd_setmaxincrease(1 << 24);
  bdd_gbc_hook(NULL);
  printf("%.0f\n", strcmp(argv[1], "queens") == 0 ? queens(n) : swaps(n));
  return 0;
}
