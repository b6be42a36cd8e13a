// What the compiler knows of a name, and of the rule or routine that it is in. No text of the user's reaches the code.
import type { Position } from "../../../model/errors.js";
import { unsupported } from "../../cursor.js";
import type { Scope } from "../read/scope.js";
import type { Multiset, Type } from "../read/types.js";

/** `text` is JavaScript for a value or, if `owner` is set, for the address of a variable. */
export interface Code {
  readonly kind: "code";
  readonly type: Type;
  readonly text: string;
  readonly owner?: "state" | "argument" | "local";
  readonly isReadOnly?: boolean;
  /** Its declaration spells out a subrange, which to CMurphi is a type of its own. */
  readonly isUnnamed?: boolean;
  /** A value that may be undefined. */
  readonly isOptional?: boolean;
  /** Set for a position in a multiset of this type. */
  readonly chooses?: Multiset;
}

export interface Signature {
  readonly kind: "routine";
  readonly name: string;
  readonly formals: readonly { readonly type: Type; readonly byReference: boolean; readonly isNamed: boolean }[];
  readonly result?: Type;
  readonly frame: Frame;
}

export type Names = Scope<Code | Signature>;

export const MOST_WORDS = 1_000_000;

/** The local variables of a rule or routine. They lie after the state, and after those of its callers. */
export class Frame {
  size = 0;
  /** What it may change, itself or through a call. */
  readonly writes = new Set<Code["owner"]>();

  /** `base` is the variable that holds its first address, and `end` the one for the address after its last. */
  constructor(
    readonly base: string,
    readonly result?: Type,
  ) {}

  get end(): string {
    return `${this.base}_end`;
  }

  allocate(width: number, at: Position): string {
    this.size += width;
    if (this.size > MOST_WORDS) unsupported(`this has over ${MOST_WORDS} parts`, at);
    return `(${this.base}+${this.size - width})`;
  }
}
