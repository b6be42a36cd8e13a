// node kernel.js queens|swaps N: the workloads of buddy.c, call for call, on brab's kernel.
import { BddManager, FALSE, TRUE } from "../../dist/src/symbolic/bdd/manager.js";

const BITS = 4;
const upTo = (count) => Array.from({ length: count }, (_, i) => i);

/** The ways to place n queens. */
function queens(n) {
  const bdds = new BddManager(n * n);
  let board = TRUE;
  for (const row of upTo(n)) {
    let placed = FALSE;
    for (const column of upTo(n)) {
      let alone = TRUE;
      for (const square of upTo(n * n).reverse()) {
        const [down, across] = [Math.floor(square / n) - row, (square % n) - column];
        const variable = bdds.variable(square);
        if (down === 0 && across === 0) alone = bdds.and(alone, variable);
        else if (down === 0 || across === 0 || Math.abs(down) === Math.abs(across))
          alone = bdds.and(alone, bdds.not(variable));
      }
      placed = bdds.or(placed, alone);
    }
    board = bdds.and(board, placed);
    bdds.collectIfCrowded(() => [board]);
  }
  return bdds.count(board, bdds.varSet(upTo(n * n)));
}

/** The orders of n numbers, found breadth first by swapping neighbours. */
function swaps(n) {
  const bdds = new BddManager(2 * BITS * n);
  const now = (cell, bit) => 2 * (BITS * cell + bit);
  const levelsOf = (cells) => cells.flatMap((cell) => upTo(BITS).map((bit) => now(cell, bit)));
  const toNow = new Map(levelsOf(upTo(n)).map((level) => [level + 1, level]));
  const moves = upTo(n - 1).map((cell) => {
    let relation = TRUE;
    for (const bit of upTo(BITS)) {
      const [left, right] = [now(cell, bit), now(cell + 1, bit)];
      relation = bdds.and(relation, bdds.iff(bdds.variable(left + 1), bdds.variable(right)));
      relation = bdds.and(relation, bdds.iff(bdds.variable(right + 1), bdds.variable(left)));
    }
    return [relation, bdds.varSet(levelsOf([cell, cell + 1]))];
  });
  let reached = TRUE;
  for (const cell of upTo(n)) {
    for (const bit of upTo(BITS)) {
      const variable = bdds.variable(now(cell, bit));
      reached = bdds.and(reached, (cell >> bit) & 1 ? variable : bdds.not(variable));
    }
  }
  for (let before = FALSE; before !== reached;) {
    before = reached;
    for (const [relation, written] of moves) {
      reached = bdds.or(reached, bdds.rename(bdds.andExists(before, relation, written), toNow));
      bdds.collectIfCrowded(() => [before, reached, ...moves.flat()]);
    }
  }
  return bdds.count(reached, bdds.varSet(levelsOf(upTo(n))));
}

const [workload, size] = process.argv.slice(2);
console.log(String({ queens, swaps }[workload](Number(size))));
