// How much a name in a design is like a name in a model.

/** What marks a register, and says nothing of its contents. */
const NOISE = new Set(["q", "r", "ff", "reg", "regs"]);
/** Words that one side often has and the other leaves out. */
const FILLERS = new Set(
  "cur curr current is flag set vec vector arr array mask bit bits list ram io o out u g gen inst".split(" "),
);
const FILLER_WEIGHT = 0.1;
/** Of an unmatched word in the name of an instance or block. */
const PATH_WEIGHT = 0.1;
const ABBREVIATED = 0.85;
/** Short forms that no rule finds, and the letters of the MOESIF states. */
const GLOSSARY = new Set(
  [
    "st state,ex excl,ex exclusive,rd read,wr write,ch chan,ch channel,val value",
    "i invalid,s shared,e exclusive,m modified,o owned,f forward",
  ].flatMap((line) => line.split(",")),
);

/** Digits stay with the letters before them, so that `chan1` is not `chan2`. */
export function wordsOf(name: string): string[] {
  return (name.match(/(?:[A-Z]+(?![a-z])|[A-Z]?[a-z]+)\d*|\d+/g) ?? []).map((word) => word.toLowerCase());
}

export function isAbbreviation(a: string, b: string): boolean {
  if (a[0] !== b[0] || a.replace(/\D/g, "") !== b.replace(/\D/g, "")) return false;
  const [short, long] = [a, b].map((word) => word.replace(/\d/g, "")).sort((x, y) => x.length - y.length);
  if (GLOSSARY.has(`${short} ${long}`)) return true;
  if (short.length < 3) return false;
  // "ready" and "reader" are other things than "read".
  if (long.startsWith(short)) return !/^(y|er|ers)$/.test(long.slice(short.length));
  return /^.[^aeiou]+$/.test(short) && new RegExp(`^${[...short].join(".*")}`).test(long);
}

/** For each word on either side, how well the other side has it, from 0 to 1. */
function align(ours: readonly string[], theirs: readonly string[]): [number[], number[]] {
  const [a, b] = [ours.map(() => 0), theirs.map(() => 0)];
  const pair = (quality: number, m: number, n: number, isSame: (x: string, y: string) => boolean): void => {
    for (let i = 0; i + m <= a.length; i++)
      for (let j = 0; j + n <= b.length; j++) {
        if (ours[i][0] !== theirs[j][0] || [...a.slice(i, i + m), ...b.slice(j, j + n)].some(Boolean)) continue;
        if (!isSame(ours.slice(i, i + m).join(""), theirs.slice(j, j + n).join(""))) continue;
        a.fill(quality, i, i + m);
        b.fill(quality, j, j + n);
      }
  };
  for (const m of [1, 2, 3]) for (const n of [1, 2, 3]) pair(1, m, n, (x, y) => x === y);
  pair(ABBREVIATED, 1, 1, isAbbreviation);
  return [a, b];
}

export interface Naming {
  readonly own: readonly string[];
  /** Of the instances and blocks that lead to it. */
  readonly path: readonly string[];
  /** Of the modules around it, which can only help. */
  readonly context: readonly string[];
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, one) => total + one, 0);
const weightOf = (word: string): number => (FILLERS.has(word) ? FILLER_WEIGHT : 1);

/** From 0 to 1. A word of the model that is missing costs most, then a word too many in the signal's own name. */
export function likeness(wanted: readonly string[], { own, path, context }: Naming): number {
  const all = [...own, ...path, ...context];
  const [found, used] = align(wanted, all);
  if (!own.some((_, i) => used[i] > 0)) return 0;
  const recall = sum(wanted.map((word, i) => weightOf(word) * found[i])) / sum(wanted.map(weightOf));
  const cost = (word: string, i: number): number =>
    used[i] > 0 || NOISE.has(word) ? 0 : i < own.length ? weightOf(word) : PATH_WEIGHT;
  const matched = used.filter(Boolean).length;
  return recall * (0.2 + (0.8 * matched) / (matched + sum([...own, ...path].map(cost))));
}

/** The same words in the same order, but for the mark of a register. */
export function isSameName(wanted: readonly string[], { own, path }: Naming): boolean {
  const joined = (words: readonly string[]): string => words.filter((word) => !NOISE.has(word)).join("");
  return [own, [...path, ...own]].some((words) => joined(words) === joined(wanted));
}

export const isAlike = (a: string, b: string): boolean => a === b || isAbbreviation(a, b);

/** Whether two names have a word in common. */
export function sharesWord(a: string, b: string): boolean {
  return wordsOf(a).some((word) => wordsOf(b).some((other) => isAlike(word, other)));
}
