import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BddLimit, BddManager, FALSE, TRUE } from "../../src/symbolic/bdd/manager.js";

const LEVELS = 8;
const levels = Array.from({ length: LEVELS }, (_, level) => level);
const evenLevels = levels.filter((level) => level % 2 === 0);
// A truth table has a row for each assignment: bit k of the row's number is the variable at level k.
const rows = Array.from({ length: 1 << LEVELS }, (_, row) => row);
const bit = (row, level) => (row >> level) & 1;
const maskOf = (some) => some.reduce((mask, level) => mask | (1 << level), 0);
const assignments = rows.map((row) => levels.map((level) => bit(row, level)));
const tableOf = (bdd, f) => assignments.map((assignment) => bdd.evaluate(f, assignment));
const restrict = (table, some) => rows.map((row) => table[row & maskOf(some)]);
const agreeing = (row, free) => rows.filter((other) => ((other ^ row) & ~free) === 0);
const project = (table, some) => rows.map((row) => agreeing(row, maskOf(some)).some((other) => table[other]));

function build(bdd, table, level = 0, row = 0) {
  if (level === LEVELS) return table[row] ? TRUE : FALSE;
  const high = build(bdd, table, level + 1, row | (1 << level));
  return bdd.ite(bdd.variable(level), high, build(bdd, table, level + 1, row));
}

const someLevels = fc.subarray(levels);
/** Sparse and dense functions of a few or all of the variables, the constants among them. */
const tables = fc
  .tuple(
    fc.array(fc.noBias(fc.nat(15)), { minLength: rows.length, maxLength: rows.length }),
    fc.constantFrom(1, 4, 8, 15),
    fc.oneof(someLevels, fc.constant(levels)),
  )
  .map(([draws, density, some]) =>
    restrict(
      draws.map((draw) => draw < density),
      some,
    ),
  );

/** One manager serves all runs of a property, so its tables grow, and freed nodes are reused under a warm cache. */
function holds(arbitraries, check) {
  const bdd = new BddManager(LEVELS);
  let kept = [];
  let [runs, mostNodes] = [0, 0];
  const is = (f, table) => {
    expect(tableOf(bdd, f)).toEqual(table);
    expect(f).toBe(build(bdd, table));
    kept.push({ f, table });
  };
  fc.assert(
    fc.property(...arbitraries, (...values) => {
      check(bdd, is, ...values);
      mostNodes = Math.max(mostNodes, bdd.liveNodes);
      if (++runs < 150 || runs % 7 !== 0) return;
      kept = kept.slice(-5);
      bdd.collect(kept.map(({ f }) => f));
      for (const { f, table } of kept) expect(build(bdd, table)).toBe(f);
    }),
    { numRuns: 300 },
  );
  expect(mostNodes).toBeGreaterThan(1024);
}

describe("against truth tables", () => {
  test("connectives", () =>
    holds([tables, tables, tables], (bdd, is, a, b, c) => {
      const [f, g, h] = [a, b, c].map((table) => build(bdd, table));
      const each = (value) => rows.map((row) => value(a[row], b[row], c[row]));
      const cases = [
        [bdd.not(f), (x) => !x],
        [bdd.and(f, g), (x, y) => x && y],
        [bdd.or(f, g), (x, y) => x || y],
        [bdd.xor(f, g), (x, y) => x !== y],
        [bdd.iff(f, g), (x, y) => x === y],
        [bdd.ite(f, g, h), (x, y, z) => (x ? y : z)],
        [bdd.ite(f, bdd.not(f), h), (x, _, z) => !x && z],
        [bdd.ite(f, g, bdd.not(f)), (x, y) => !x || y],
        [bdd.ite(f, g, bdd.not(g)), (x, y) => x === y],
      ];
      for (const [result, value] of cases) is(result, each(value));
    }));

  test("exists, andExists and intersects", () =>
    holds([tables, tables, someLevels], (bdd, is, a, b, some) => {
      const [f, g, set] = [build(bdd, a), build(bdd, b), bdd.varSet([...some, ...some])];
      const both = rows.map((row) => a[row] && b[row]);
      const before = bdd.liveNodes;
      expect(bdd.intersects(f, g)).toBe(both.includes(true));
      expect(bdd.intersects(f, bdd.not(f))).toBe(false);
      expect(bdd.liveNodes).toBe(before);
      is(bdd.exists(f, set), project(a, some));
      is(bdd.andExists(f, g, set), project(both, some));
    }));

  test("rename, also where the map reorders or merges levels", () =>
    holds([tables, fc.array(fc.tuple(fc.nat(LEVELS - 1), fc.nat(LEVELS - 1)))], (bdd, is, a, pairs) => {
      const map = new Map(pairs);
      const renamed = rows.map((row) => a[maskOf(levels.filter((level) => bit(row, map.get(level) ?? level)))]);
      is(bdd.rename(build(bdd, a), map), renamed);
    }));

  test("image and preimage", () =>
    holds([tables, tables, fc.subarray(evenLevels)], (bdd, is, a, b, written) => {
      const states = restrict(a, evenLevels);
      const relation = restrict(b, [...evenLevels, ...written.map((level) => level + 1)]);
      const [even, changed] = [maskOf(evenLevels), maskOf(written)];
      const steps = (from, to) => relation[(from & even) | ((to & even) << 1)];
      const successors = rows.map((to) => agreeing(to, changed).some((from) => states[from] && steps(from, to)));
      const predecessors = rows.map((from) => agreeing(from, changed).some((to) => states[to] && steps(from, to)));
      const operands = [build(bdd, states), build(bdd, relation), bdd.varSet(written)];
      is(bdd.image(...operands), successors);
      is(bdd.preimage(...operands), predecessors);
    }));

  test("count, pick, support and size", () =>
    holds([tables, tables], (bdd, is, a, b) => {
      const either = rows.map((row) => a[row] !== b[row]);
      const f = bdd.xor(build(bdd, a), build(bdd, b));
      is(f, either);
      const support = levels.filter((level) => rows.some((row) => either[row] !== either[row ^ (1 << level)]));
      const ones = BigInt(either.filter(Boolean).length);
      expect(bdd.support(f)).toEqual(support);
      expect(bdd.count(f, bdd.varSet(levels))).toBe(ones);
      expect(bdd.count(f, bdd.varSet(support))).toBe(ones >> BigInt(LEVELS - support.length));

      // There is a node for each cofactor that is not constant, up to negation.
      const cofactors = new Set();
      for (const level of levels) {
        for (let prefix = 0; prefix < 1 << level; prefix++) {
          const values = rows.map((row) => either[((row >> level) << level) | prefix] !== either[prefix]);
          if (values.includes(true)) cofactors.add(values.map(Number).join(""));
        }
      }
      expect(bdd.size(f)).toBe(cofactors.size);

      if (f === FALSE) return;
      const picked = bdd.pick(f);
      const completions = rows.filter((row) => picked.every((value, level) => value < 0 || value === bit(row, level)));
      expect(completions.map((row) => either[row])).toEqual(completions.map(() => true));
    }));
});

/** Two words are equal. With one word wholly above the other, it takes exponentially many nodes. */
function equalWords(bdd, width) {
  let f = TRUE;
  for (let i = 0; i < width; i++) f = bdd.and(f, bdd.iff(bdd.variable(i), bdd.variable(width + i)));
  return f;
}
const everyLevel = (bdd) => bdd.varSet(Array.from({ length: bdd.variableCount }, (_, level) => level));

test("counts are exact beyond 2^53", () => {
  const bdd = new BddManager(200);
  expect(bdd.count(bdd.not(everyLevel(bdd)), everyLevel(bdd))).toBe(2n ** 200n - 1n);
});

test.each(["workLimit", "nodeLimit"])("%s stops an operation and leaves the manager usable", (limit) => {
  const bdd = new BddManager(24);
  const small = equalWords(bdd, 3);
  bdd[limit] = 2000;
  expect(() => equalWords(bdd, 12)).toThrow(BddLimit);
  expect(limit === "workLimit" ? bdd.work - 1 : bdd.liveNodes).toBe(2000);
  bdd[limit] = Infinity;
  bdd.collect([small]);
  expect(equalWords(bdd, 3)).toBe(small);
  expect(bdd.count(equalWords(bdd, 12), everyLevel(bdd))).toBe(4096n);
});

test("collectIfCrowded waits until there are many nodes, or the limit is near", () => {
  const bdd = new BddManager(32);
  equalWords(bdd, 8);
  const before = bdd.liveNodes;
  bdd.collectIfCrowded(() => []);
  expect(bdd.liveNodes).toBe(before);
  equalWords(bdd, 16);
  bdd.collectIfCrowded(() => []);
  expect(bdd.liveNodes).toBe(32);
  equalWords(bdd, 8);
  bdd.nodeLimit = bdd.liveNodes + 10;
  bdd.collectIfCrowded(() => []);
  expect(bdd.liveNodes).toBe(32);
});

test("misuse is reported", () => {
  const bdd = new BddManager(4);
  expect(() => bdd.variable(4)).toThrow("no BDD variable 4");
  expect(() => bdd.pick(FALSE)).toThrow("no satisfying assignment");
  expect(() => bdd.count(bdd.variable(0), bdd.varSet([1]))).toThrow("not among those counted");
  expect(() => bdd.image(TRUE, bdd.variable(1), bdd.varSet([2]))).toThrow("not written");
  const stale = bdd.varSet([0, 1]);
  bdd.collect([]);
  expect(() => bdd.collect([stale])).toThrow("freed by an earlier collection");
});
