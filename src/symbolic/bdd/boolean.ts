// The connectives, by Shannon expansion on the top variable. Operands are normalized so that equal problems share a
// cache entry. `f ^ 1` is the negation of `f`.
import { AND, INTERSECTS, ITE, MISS, XOR } from "./cache.js";
import { FALSE, TRUE, type Nodes } from "./nodes.js";

export function and(nodes: Nodes, a: number, b: number): number {
  const f = a < b ? a : b;
  const g = a < b ? b : a;
  if (f === TRUE || f === g) return g;
  if (f === FALSE || f === (g ^ 1)) return FALSE;
  const known = nodes.cache.get(AND | f, g, 0);
  if (known !== MISS) return known;
  nodes.step();
  const top = Math.min(nodes.level(f), nodes.level(g));
  // Read before the recursion, while the two nodes are still at hand.
  const f1 = nodes.highAt(f, top);
  const g1 = nodes.highAt(g, top);
  const low = and(nodes, nodes.lowAt(f, top), nodes.lowAt(g, top));
  const high = and(nodes, f1, g1);
  return nodes.cache.put(AND | f, g, 0, nodes.make(top, low, high));
}

export function or(nodes: Nodes, f: number, g: number): number {
  return and(nodes, f ^ 1, g ^ 1) ^ 1;
}

export function xor(nodes: Nodes, a: number, b: number): number {
  const complement = (a ^ b) & 1;
  const f = Math.min(a, b) & ~1;
  const g = Math.max(a, b) & ~1;
  if (f === g) return FALSE ^ complement;
  if (f === TRUE) return g ^ 1 ^ complement;
  const known = nodes.cache.get(XOR | f, g, 0);
  if (known !== MISS) return known ^ complement;
  nodes.step();
  const top = Math.min(nodes.level(f), nodes.level(g));
  const low = xor(nodes, nodes.lowAt(f, top), nodes.lowAt(g, top));
  const high = xor(nodes, nodes.highAt(f, top), nodes.highAt(g, top));
  return nodes.cache.put(XOR | f, g, 0, nodes.make(top, low, high)) ^ complement;
}

export function ite(nodes: Nodes, f: number, g: number, h: number): number {
  if (f === TRUE || g === h) return g;
  if (f === FALSE) return h;
  if (g === TRUE || g === f) return or(nodes, f, h);
  if (g === FALSE || g === (f ^ 1)) return and(nodes, f ^ 1, h);
  if (h === FALSE || h === f) return and(nodes, f, g);
  if (h === TRUE || h === (f ^ 1)) return or(nodes, f ^ 1, g);
  if (g === (h ^ 1)) return xor(nodes, f, h);
  if (f & 1) return ite(nodes, f ^ 1, h, g);
  if (g & 1) return ite(nodes, f, g ^ 1, h ^ 1) ^ 1;
  const known = nodes.cache.get(ITE | f, g, h);
  if (known !== MISS) return known;
  nodes.step();
  const top = Math.min(nodes.level(f), nodes.level(g), nodes.level(h));
  const low = ite(nodes, nodes.lowAt(f, top), nodes.lowAt(g, top), nodes.lowAt(h, top));
  const high = ite(nodes, nodes.highAt(f, top), nodes.highAt(g, top), nodes.highAt(h, top));
  return nodes.cache.put(ITE | f, g, h, nodes.make(top, low, high));
}

export function intersects(nodes: Nodes, a: number, b: number): boolean {
  const f = a < b ? a : b;
  const g = a < b ? b : a;
  if (f === FALSE || g === FALSE || f === (g ^ 1)) return false;
  if (f === TRUE || f === g) return true;
  const known = nodes.cache.get(INTERSECTS | f, g, 0);
  if (known !== MISS) return known === TRUE;
  nodes.step();
  const top = Math.min(nodes.level(f), nodes.level(g));
  const meet =
    intersects(nodes, nodes.lowAt(f, top), nodes.lowAt(g, top)) ||
    intersects(nodes, nodes.highAt(f, top), nodes.highAt(g, top));
  nodes.cache.put(INTERSECTS | f, g, 0, meet ? TRUE : FALSE);
  return meet;
}
