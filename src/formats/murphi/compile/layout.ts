// How values lie in the one array of integers that compiled code works on. A number is itself, a boolean 0 or 1, and
// each member of an enumeration or a scalarset has a code of its own, so that a union needs no conversion.
import { memo } from "../../../model/combinatorics.js";
import { isSimple, membersOf, sizeOf, type Simple, type Type } from "../read/types.js";

export const UNDEFINED = -(2 ** 30);

/** Each entry is a word that is 1 while the entry is in use, and then the element. */
export interface MultisetPlace {
  readonly offset: number;
  readonly capacity: number;
  readonly stride: number;
}

export class Layout {
  /** The name of each code, as the interpreter has it. */
  readonly names: string[] = [];
  private readonly firstCodes = new Map<Simple, number>();
  private readonly widths = new Map<Type, number>();

  least(type: Simple): number {
    if (type.kind === "range") return type.low;
    if (type.kind === "union") return this.least(type.members[0]);
    if (type.kind !== "enum" && type.kind !== "scalarset") return 0;
    return memo(this.firstCodes, type, () => {
      const first = this.names.length;
      for (let i = 0; i < sizeOf(type); i++)
        this.names.push(type.kind === "enum" ? type.values[i] : `${type.name}#${i + 1}`);
      return first;
    });
  }

  /** The values of a type, as runs of consecutive ones in their order. */
  runs(type: Simple): { low: number; high: number }[] {
    return membersOf(type).map((member) => ({
      low: this.least(member),
      high: this.least(member) + sizeOf(member) - 1,
    }));
  }

  width(type: Type): number {
    if (isSimple(type)) return 1;
    return memo(this.widths, type, () => {
      if (type.kind === "record") return [...type.fields.values()].reduce((sum, field) => sum + this.width(field), 0);
      const element = this.width(type.element);
      return type.kind === "array" ? sizeOf(type.index) * element : type.capacity * (element + 1);
    });
  }

  /** The type of each word, where a multiset's marks count as `undefined`. Multisets are noted, the inner ones first. */
  words(type: Type, into: (Simple | undefined)[] = [], multisets: MultisetPlace[] = []): (Simple | undefined)[] {
    const offset = into.length;
    if (isSimple(type)) into.push(type);
    else if (type.kind === "record") for (const field of type.fields.values()) this.words(field, into, multisets);
    else if (type.kind === "array")
      for (let i = 0; i < sizeOf(type.index); i++) this.words(type.element, into, multisets);
    else {
      for (let i = 0; i < type.capacity; i++) {
        into.push(undefined);
        this.words(type.element, into, multisets);
      }
      multisets.push({ offset, capacity: type.capacity, stride: this.width(type.element) + 1 });
    }
    return into;
  }

  /** What `clear` stores. */
  cleared(type: Type): number[] {
    const multisets: MultisetPlace[] = [];
    const values = this.words(type, [], multisets).map((word) => (word ? this.least(word) : UNDEFINED));
    for (const { offset, capacity, stride } of multisets) values.fill(UNDEFINED, offset, offset + capacity * stride);
    return values;
  }
}
