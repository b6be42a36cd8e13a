// Questions about a BDD that build no nodes.
import { FALSE, TRUE, type Nodes } from "./nodes.js";

/** The uncomplemented BDD of each inner node under `f`. */
export function innerNodes(nodes: Nodes, f: number): Set<number> {
  const seen = new Set([f & ~1]);
  for (const node of seen) seen.add(nodes.low(node) & ~1).add(nodes.high(node));
  seen.delete(TRUE);
  return seen;
}

export function support(nodes: Nodes, f: number): number[] {
  const levels = new Set<number>();
  for (const node of innerNodes(nodes, f)) levels.add(nodes.level(node));
  return [...levels].sort((a, b) => a - b);
}

export function count(nodes: Nodes, root: number, set: number): bigint {
  const levels = support(nodes, set);
  const members = new Set(levels);
  const everything = 1n << BigInt(levels.length);
  // Each count is over the whole set, so a skipped level needs no correction and a node is the mean of its children.
  const counts = new Map<number, bigint>([[TRUE, everything]]);
  const visit = (f: number): bigint => {
    if (f & 1) return everything - visit(f ^ 1);
    let result = counts.get(f);
    if (result !== undefined) return result;
    if (!members.has(nodes.level(f))) throw new Error(`level ${nodes.level(f)} is not among those counted`);
    result = (visit(nodes.low(f)) + visit(nodes.high(f))) >> 1n;
    counts.set(f, result);
    return result;
  };
  return visit(root);
}

export function pick(nodes: Nodes, f: number): Int8Array {
  if (f === FALSE) throw new Error("FALSE has no satisfying assignment");
  const assignment = new Int8Array(nodes.variableCount).fill(-1);
  while (f !== TRUE) {
    const low = nodes.low(f);
    assignment[nodes.level(f)] = low === FALSE ? 1 : 0;
    f = low === FALSE ? nodes.high(f) : low;
  }
  return assignment;
}

export function evaluate(nodes: Nodes, f: number, assignment: ArrayLike<number>): boolean {
  while (f !== TRUE && f !== FALSE) f = assignment[nodes.level(f)] === 1 ? nodes.high(f) : nodes.low(f);
  return f === TRUE;
}
