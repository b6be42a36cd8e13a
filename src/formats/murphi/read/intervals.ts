// The subranges and scalarsets of a file that a size can be given to. Those are the global ones with a name, and the
// subranges such as `1..N` that have none: all that are spelt alike are one type, with the first that has a name.
import { memo } from "../../../model/combinatorics.js";
import type { Declaration, Term } from "../syntax/syntax.js";
import type { Interval } from "./types.js";
import { isSimple, membersOf, type Type } from "./types.js";

/** Values for constants and sizes for types, by name, in place of those in the file. */
export interface Overrides {
  readonly constants: ReadonlyMap<string, number>;
  readonly sizes: ReadonlyMap<string, number>;
  /** Each unnamed subrange is a type of its own, at its declared size. */
  readonly fixesUnnamed?: boolean;
}

export const NO_OVERRIDES: Overrides = { constants: new Map(), sizes: new Map() };

interface Occurrence {
  readonly isNamed: boolean;
  readonly isGlobal: boolean;
  /** Of a subrange whose upper bound has a global constant. */
  readonly spelling?: string;
}

/** The bounds as text, unless they use a name that is not global, or more than arithmetic. */
export function spellingOf(
  { low, high }: { low: Term; high: Term },
  isGlobal: (name: string) => boolean = () => true,
): string | undefined {
  const spell = (term: Term, isInner: boolean): string | undefined => {
    if (term.kind === "number") return String(Number(term.at.text));
    if (term.kind === "name") return isGlobal(term.at.text) ? term.at.text : undefined;
    const operands = term.kind === "negate" ? [term.operand] : term.kind === "binary" ? [term.left, term.right] : [];
    const parts = operands.map((operand) => spell(operand, true));
    if (parts.length === 0 || parts.includes(undefined)) return undefined;
    const text = term.kind === "negate" ? `-${parts[0]}` : parts.join(term.at.text);
    return isInner ? `(${text})` : text;
  };
  const [from, to] = [spell(low, false), spell(high, false)];
  return from && to && `${from}..${to}`;
}

export class Intervals {
  readonly byName = new Map<string, Interval>();
  /** For a scalarset, by name, the constants that are the capacity of a multiset of its values. */
  readonly capacities = new Map<string, string[]>();
  private readonly namesOfSpellings = new Map<string, string>();

  constructor(
    declarations: readonly Declaration[],
    readonly overrides: Overrides,
  ) {
    for (const declaration of declarations) {
      if (declaration.kind !== "type" || declaration.type.kind !== "range") continue;
      const spelling = spellingOf(declaration.type);
      if (spelling && !this.namesOfSpellings.has(spelling))
        this.namesOfSpellings.set(spelling, declaration.names[0].text);
    }
  }

  noteSetOf(element: Type, { kind, at }: Term): void {
    if (kind !== "name" || !isSimple(element)) return;
    for (const { name } of membersOf(element)) memo(this.capacities, name, () => []).push(at.text);
  }

  typeFor(declared: Omit<Interval, "places">, { isNamed, isGlobal, spelling }: Occurrence): Interval {
    const isShared = !this.overrides.fixesUnnamed && spelling !== undefined;
    const name = isNamed ? isGlobal && declared.name : isShared && (this.namesOfSpellings.get(spelling) ?? spelling);
    if (name === false) return { ...declared, places: new Set([declared.at]) };
    const size = this.overrides.sizes.get(name);
    const high = size === undefined ? declared.high : declared.low + size - 1;
    const type = memo(this.byName, name, (): Interval => ({ ...declared, name, high, places: new Set() }));
    type.places.add(declared.at);
    return type;
  }
}
