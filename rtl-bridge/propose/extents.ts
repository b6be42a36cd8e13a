// Chooses the size of each type: the parameter or number under which the most variables find a signal.
import { interval } from "../../src/model/combinatorics.js";
import type { Model } from "../../src/model/model.js";
import type { DataSort, IndexSort } from "../../src/model/sorts.js";
import { FAINT, type Matcher } from "./matcher.js";
import { sharesWord, wordsOf } from "./names.js";
import type { Axis } from "./netlist.js";
import type { Extent } from "./shapes.js";
import { isEqual, type Size, type Survey } from "./survey.js";

export interface Sized extends Extent {
  readonly why: string;
}

type Sort = IndexSort | DataSort;

const NODE_WORD = /^(node|core|cpu|client|agent|proc|processor|cache|master|hart|tile|requester)s?$/;
const SIGNALS_TRIED = 8;
const LARGEST = { index: 1000, data: 4096 } as const;

/** From 0 to 2: how much a parameter is named like the size of this type. */
export function merit(parameter: string, sort: Sort): number {
  const words = wordsOf(parameter).filter((word) => !/^(num|nr|nb|n|count|cnt|of|p)$/.test(word));
  const isWidth = (word: string): boolean => /^(width|bits|w|dw)$/.test(word);
  const rest = words.filter((word) => sort.kind === "index" || !isWidth(word));
  if (rest.length === 0) return Number(sort.kind === "index" || words.length > 0);
  if (rest.every((word) => sharesWord(word, sort.name))) return 2;
  return Number(rest.every((word) => (sort.kind === "index" ? NODE_WORD.test(word) : word === "data")));
}

/** A model keeps no bounds of its types, but a Murphi file shows them. */
function countsFromOne({ provenance }: Model, { name }: Sort): boolean {
  const bounds = [...(provenance?.text ?? "").matchAll(/(\w+)\s*:\s*1\s*\.\./g)];
  return name.startsWith("1..") || bounds.some((match) => match[1] === name);
}

/** Of the names that come numbered from 0 to `last`, whether the source mentions those with 0 least. */
function isZeroIdle(code: string, last: number): boolean {
  const families = new Map<string, Map<number, number>>();
  for (const [name] of code.matchAll(/\b[A-Za-z][\w$]*/g))
    for (const { 0: digits, index } of name.matchAll(/\d+/g)) {
      const key = `${name.slice(0, index)} ${name.slice(index + digits.length)}`;
      const counts = families.get(key) ?? new Map<number, number>();
      families.set(key, counts.set(Number(digits), (counts.get(Number(digits)) ?? 0) + 1));
    }
  const numbers = interval(0, last);
  const whole = [...families.values()].filter((one) => one.size === last + 1 && numbers.every((n) => one.has(n)));
  const [zero, ...rest] = numbers.map((n) => whole.reduce((total, one) => total + one.get(n)!, 0));
  return rest.every((count) => count > zero);
}

export function chooseExtents(model: Model, design: Survey, matcher: Matcher): Map<string, Sized> {
  const chosen = new Map<string, Sized>();
  const namesOf = (size: Size, sort: Sort): string[] =>
    [...design.parameters.keys()]
      .filter((name) => isEqual(design.parameters.get(name)!, size))
      .sort((a, b) => merit(b, sort) - merit(a, sort));

  const idle = new Map<number, boolean>();
  const skipsZero = (last: number): boolean =>
    idle.get(last) ?? idle.set(last, isZeroIdle(design.sources.code, last)).get(last)!;

  const fromAxis = (sort: IndexSort, { kind, low }: Axis, size: Size): Extent[] => {
    const less = size.map((one) => one - 1);
    const [parameter, lessOne] = kind === "name" ? [] : [namesOf(size, sort)[0], namesOf(less, sort)[0]];
    const isSpare = lessOne
      ? !parameter
      : kind === "name" && less[0] === model.declaredSizes?.get(sort.name) && skipsZero(less[0]);
    if (low === 0 && isSpare && countsFromOne(model, sort)) return [{ size: less, parameter: lessOne, base: 1 }];
    return low < 0 ? [] : [{ size, parameter, base: low }];
  };

  const optionsFor = (sort: Sort): Extent[] => {
    const parameters = [...design.parameters].map(([parameter, size]) => ({ size, parameter, base: 0 }));
    if (sort.kind === "data") {
      const best = matcher.choose(chosen).flatMap(({ variable, best }) => {
        const isOurs = variable.sort.kind === "data" && variable.sort.name === sort.name;
        return isOurs && best ? [{ size: best.width, parameter: namesOf(best.width, sort)[0], base: 0 }] : [];
      });
      return [...best, ...parameters];
    }
    const seen = [...matcher.named].flatMap(([{ indices, sort: held }, named]) => {
      const likely = named.filter(({ likeness }) => likeness >= FAINT).slice(0, SIGNALS_TRIED);
      return likely.flatMap(({ signal: { axes, counts, bits, width } }) =>
        indices.flatMap(({ name }, i) => {
          if (name !== sort.name) return [];
          if (i < axes.length) return fromAxis(sort, axes[i], counts[i]);
          return held.kind === "bool" && width[0] > 1 ? fromAxis(sort, { ...bits, kind: "packed" }, width) : [];
        }),
      );
    });
    if (sort.size === undefined) return [...seen, ...parameters];
    const numbers = [...seen, { size: design.fixed(sort.size), base: 0 }].filter(({ size }) => size[0] === sort.size);
    return numbers.map(({ size, base }) => ({ size, base }));
  };

  const sorts = model.sorts.filter((sort) => sort.kind !== "enum");
  for (const sort of [
    ...sorts.filter(({ kind }) => kind === "index"),
    ...sorts.filter(({ kind }) => kind === "data"),
  ]) {
    const key = ({ size, parameter, base }: Extent): string => [size, parameter, base].join();
    const options = [...new Map(optionsFor(sort).map((one) => [key(one), one])).values()];
    const [first, ...rest] = options
      .filter(({ size }) => size[0] >= 1 && size[0] <= LARGEST[sort.kind])
      .map((extent) => {
        const fitted = matcher.choose(new Map<string, Extent>([...chosen, [sort.name, extent]])).flatMap((choice) => {
          const { indices, sort: held } = choice.variable;
          // A pointer is wide enough for many sizes, so it is no evidence of one.
          const isOurs = [...indices, ...(held.kind === "data" ? [held] : [])].some(({ name }) => name === sort.name);
          return isOurs && choice.best ? [choice.best] : [];
        });
        const byName = extent.parameter ? merit(extent.parameter, sort) : Number("size" in sort && !!sort.size);
        return { extent, fitted, worth: fitted.reduce((total, { score }) => total + score, byName / 10) };
      })
      .filter(({ worth }) => worth > 0)
      .sort((a, b) => b.worth - a.worth);
    if (!first || first.worth === rest[0]?.worth) continue;
    const others = [...new Set(rest.map(({ extent }) => extent.parameter ?? extent.size[0]))];
    const why = [
      first.fitted.length > 0 ? `it fits ${first.fitted[0].expression}` : "by its name alone",
      ...(first.extent.base > 0 ? [`the nodes start at ${first.extent.base}`] : []),
      ...(others.length > 0 ? [`runners-up: ${others.slice(0, 3).join(", ")}`] : []),
    ];
    const isGiven = first.fitted.length === 0 && !first.extent.parameter;
    chosen.set(sort.name, { ...first.extent, why: isGiven ? "the model fixes it" : why.join("; ") });
  }
  return chosen;
}
