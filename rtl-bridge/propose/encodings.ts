// Finds the design's names for the values of an enumeration, among its enums, parameters and macros.
import type { EnumSort } from "../../src/model/sorts.js";
import { bitsFor } from "../design/uses.js";
import { isAlike, sharesWord, wordsOf } from "./names.js";
import type { Constant, Signal } from "./netlist.js";
import type { Survey } from "./survey.js";

/** Constants of one owner that are named alike but for the value, as `ST_IDLE` and `ST_BUSY` are. */
export interface Codes {
  readonly affix: string;
  readonly byValue: ReadonlyMap<string, Constant>;
  readonly missing: readonly string[];
}

export interface Verdict {
  readonly codes?: Codes;
  /** The source uses these codes with this signal. */
  readonly isTied?: boolean;
  /** Why there are no codes. With neither, the design names none. */
  readonly doubt?: string;
}

export const definedValues = ({ values }: EnumSort): string[] => values.filter((one) => !/^Undefined(_|$)/.test(one));

function qualityOf(value: readonly string[], words: readonly string[]): number {
  if (value.join("") === words.join("")) return 3;
  // A model puts a letter before a name that would start with a digit.
  if (/^[a-z]\d/.test(value[0] ?? "") && value.join("").slice(1) === words.join("")) return 2;
  return value.length === words.length && value.every((word, i) => isAlike(word, words[i])) ? 1 : 0;
}

/** The words of each value, also without a first word that all of them have. */
function spellings(values: readonly string[]): string[][][] {
  const all = values.map(wordsOf);
  const hasPrefix = all.every((words) => words.length > 1 && words[0] === all[0][0]);
  return all.map((words) => (hasPrefix ? [words, words.slice(1)] : [words]));
}

/** The fullest come first. */
function codesFor(sort: EnumSort, constants: readonly Constant[]): Codes[] {
  const values = definedValues(sort);
  const wanted = spellings(values);
  const groups = new Map<string, { value: string; constant: Constant; quality: number }[]>();
  for (const constant of constants) {
    const words = wordsOf(constant.name);
    for (let from = 0; from < words.length; from++)
      for (const to of [words.length, words.length - 1].filter((end) => end > from)) {
        const key = `${constant.owner} ${[...words.slice(0, from), "*", ...words.slice(to)].join("_")}`;
        values.forEach((value, i) => {
          const quality = Math.max(...wanted[i].map((one) => qualityOf(one, words.slice(from, to))));
          if (quality > 0) groups.set(key, [...(groups.get(key) ?? []), { value, constant, quality }]);
        });
      }
  }
  const all = [...groups].map(([affix, matches]): Codes => {
    const found = new Map<string, Constant>();
    for (const { value, constant } of matches.sort((a, b) => b.quality - a.quality))
      if (!found.has(value) && ![...found.values()].some((one) => one.value === constant.value))
        found.set(value, constant);
    const byValue = new Map(values.flatMap((value) => (found.has(value) ? [[value, found.get(value)!] as const] : [])));
    return { affix, byValue, missing: values.filter((value) => !found.has(value)) };
  });
  return all.sort((a, b) => a.missing.length - b.missing.length);
}

export const namesIn = ({ byValue }: Codes): string[] => [...byValue.values()].map(({ name }) => name);
export const someOf = (names: readonly string[]): string =>
  `${names.slice(0, 4).join(", ")}${names.length > 4 ? ", ..." : ""}`;

/** The only one, if all that are left give the same numbers. */
function agreed(options: readonly Codes[]): Codes | undefined {
  const numbers = ({ byValue }: Codes): string => [...byValue.values()].map(({ value }) => value).join();
  return new Set(options.map(numbers)).size === 1 ? options[0] : undefined;
}

const narrowed = <T>(all: readonly T[], test: (one: T) => boolean): readonly T[] =>
  all.some(test) ? all.filter(test) : all;

export class Encodings {
  private readonly groups = new Map<string, Codes[]>();
  /** For each word of the source, the constants that share a statement with it. */
  private readonly beside = new Map<string, Set<string>>();

  constructor(private readonly design: Survey) {
    const names = new Set(design.constants.map(({ name }) => name));
    for (const statement of design.sources.code.split(/;|\n|&&|\|\||\bbegin\b/)) {
      // What stands in brackets is a size or an index, and no code.
      const words = statement.replace(/\[[^[\]]*\]/g, " ").match(/[A-Za-z_][\w$]*/g) ?? [];
      for (const constant of words.filter((word) => names.has(word)))
        for (const word of words) this.beside.set(word, (this.beside.get(word) ?? new Set<string>()).add(constant));
    }
  }

  private of(sort: EnumSort): Codes[] {
    if (!this.groups.has(sort.name)) this.groups.set(sort.name, codesFor(sort, this.design.constants));
    return this.groups.get(sort.name)!;
  }

  /** For a type, with no signal to go by. */
  forType(sort: EnumSort): Codes | undefined {
    const whole = this.of(sort).filter(({ missing }) => missing.length === 0);
    return agreed(narrowed(whole, ({ affix }) => sharesWord(affix, sort.name)));
  }

  forSignal(sort: EnumSort, signal: Signal, width: number): Verdict {
    const fits = (one: Constant): boolean => bitsFor(one.value) <= width && (one.width ?? width) <= width;
    const isUsed = ({ name, owner }: Constant): boolean =>
      owner.split(/\.|::/).at(-1) === signal.typeName || Boolean(this.beside.get(signal.name)?.has(name));
    const isTied = ({ byValue }: Codes): boolean => [...byValue.values()].some(isUsed);
    const fitting = this.of(sort).filter(({ byValue }) => [...byValue.values()].every(fits));
    const used = this.design.constants.filter((one) => fits(one) && isUsed(one));
    const whole = fitting.filter((one) => one.missing.length === 0 && (used.length === 0 || isTied(one)));
    if (whole.length > 0) {
      const codes = agreed(narrowed(whole, ({ affix }) => sharesWord(affix, `${sort.name} ${signal.name}`)));
      if (codes) return { codes, isTied: isTied(codes) };
      return { doubt: `its codes may be ${whole.map((one) => someOf(namesIn(one))).join(" or ")}` };
    }
    const part = fitting.find((one) => (used.length > 0 ? isTied(one) : one.byValue.size > 1));
    if (part) return { doubt: `beside ${someOf(namesIn(part))}, no code was found for ${someOf(part.missing)}` };
    const others = used.length > 0 ? used : this.design.constants.filter((one) => one.width === width);
    if (others.length === 0) return {};
    return { doubt: `the design's codes have other names: ${someOf(others.map(({ name }) => name))}` };
  }
}
