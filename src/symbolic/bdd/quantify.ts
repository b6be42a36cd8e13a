// Quantification, and the relational products that fuse it with conjunction and renaming.
// A set of variables is their conjunction, so its members lie along its high edges.
import { and, ite, or } from "./boolean.js";
import { AND_EXISTS, EXISTS, IMAGE, MISS, PREIMAGE, RENAME } from "./cache.js";
import { FALSE, TRUE, type Nodes } from "./nodes.js";

function dropAbove(nodes: Nodes, set: number, level: number): number {
  while (nodes.level(set) < level) set = nodes.high(set);
  return set;
}

export function exists(nodes: Nodes, f: number, variables: number): number {
  if (f === TRUE || f === FALSE) return f;
  const top = nodes.level(f);
  const set = dropAbove(nodes, variables, top);
  if (set === TRUE) return f;
  const known = nodes.cache.get(EXISTS | f, set, 0);
  if (known !== MISS) return known;
  nodes.step();
  const low = exists(nodes, nodes.low(f), set);
  let result: number;
  if (nodes.level(set) !== top) result = nodes.make(top, low, exists(nodes, nodes.high(f), set));
  else result = low === TRUE ? TRUE : or(nodes, low, exists(nodes, nodes.high(f), set));
  return nodes.cache.put(EXISTS | f, set, 0, result);
}

export function andExists(nodes: Nodes, a: number, b: number, variables: number): number {
  const f = a < b ? a : b;
  const g = a < b ? b : a;
  if (f === FALSE || f === (g ^ 1)) return FALSE;
  if (f === TRUE || f === g) return exists(nodes, g, variables);
  const top = Math.min(nodes.level(f), nodes.level(g));
  const set = dropAbove(nodes, variables, top);
  if (set === TRUE) return and(nodes, f, g);
  const known = nodes.cache.get(AND_EXISTS | f, g, set);
  if (known !== MISS) return known;
  nodes.step();
  const quantified = nodes.level(set) === top;
  const f1 = nodes.highAt(f, top);
  const g1 = nodes.highAt(g, top);
  const low = andExists(nodes, nodes.lowAt(f, top), nodes.lowAt(g, top), set);
  if (quantified && low === TRUE) return nodes.cache.put(AND_EXISTS | f, g, set, TRUE);
  const high = andExists(nodes, f1, g1, set);
  return nodes.cache.put(AND_EXISTS | f, g, set, quantified ? or(nodes, low, high) : nodes.make(top, low, high));
}

/** The states one step after (`IMAGE`) or before (`PREIMAGE`) these. It takes a bit and its next copy at a time. */
export function relate(
  nodes: Nodes,
  direction: typeof IMAGE | typeof PREIMAGE,
  states: number,
  relation: number,
  written: number,
): number {
  if (states === FALSE || relation === FALSE) return FALSE;
  if (relation === TRUE) return exists(nodes, states, written);
  const first = Math.min(nodes.level(states), nodes.level(relation));
  const top = first & ~1;
  const set = dropAbove(nodes, written, top);
  if (set === TRUE) return and(nodes, states, relation);
  const known = nodes.cache.get(direction | states, relation, set);
  if (known !== MISS) return known;
  nodes.step();
  const states0 = nodes.lowAt(states, top);
  const states1 = nodes.highAt(states, top);
  const from0 = nodes.lowAt(relation, top);
  const from1 = nodes.highAt(relation, top);
  let low: number;
  let high: number;
  if (nodes.level(set) === top) {
    const rest = nodes.high(set);
    const rises = nodes.highAt(from0, top + 1);
    const falls = nodes.lowAt(from1, top + 1);
    const forward = direction === IMAGE;
    low = relate(nodes, direction, states0, nodes.lowAt(from0, top + 1), rest);
    if (low !== TRUE) low = or(nodes, low, relate(nodes, direction, states1, forward ? falls : rises, rest));
    high = relate(nodes, direction, states1, nodes.highAt(from1, top + 1), rest);
    if (high !== TRUE) high = or(nodes, high, relate(nodes, direction, states0, forward ? rises : falls, rest));
  } else {
    if (first !== top) throw new Error(`level ${first} is the next copy of a bit that is not written`);
    low = relate(nodes, direction, states0, from0, set);
    high = relate(nodes, direction, states1, from1, set);
  }
  return nodes.cache.put(direction | states, relation, set, nodes.make(top, low, high));
}

export interface Renaming {
  /** Tells it from other renamings in the cache. */
  readonly id: number;
  /** The new level of each level, down to the last one that changes. */
  readonly levels: Int32Array;
}

export function rename(nodes: Nodes, f: number, renaming: Renaming): number {
  const top = nodes.level(f);
  if (top >= renaming.levels.length) return f;
  if (f & 1) return rename(nodes, f ^ 1, renaming) ^ 1;
  const known = nodes.cache.get(RENAME | f, renaming.id, 0);
  if (known !== MISS) return known;
  nodes.step();
  const level = renaming.levels[top];
  const low = rename(nodes, nodes.low(f), renaming);
  const high = rename(nodes, nodes.high(f), renaming);
  const inOrder = level < nodes.level(low) && level < nodes.level(high);
  const result = inOrder ? nodes.make(level, low, high) : ite(nodes, nodes.variable(level), high, low);
  return nodes.cache.put(RENAME | f, renaming.id, 0, result);
}
