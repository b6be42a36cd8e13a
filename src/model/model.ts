// The one typed model that every reader produces and every engine consumes. It is plain data.
import type { Position } from "./errors.js";
import type { Provenance } from "./original.js";
import type { Lowering, Protocol } from "./protocol.js";
import type { Rational } from "./rational.js";
import type { DataSort, IndexSort, NamedSort, Sort } from "./sorts.js";

/** A scalar, or an array with one or two indices. Variables are compared by name. */
export interface Variable {
  /** As the user writes it, with `[]` for each index: `dirty`, `Cache[]`, `cache[].state`, `link[][]`. */
  readonly name: string;
  readonly indices: readonly IndexSort[];
  readonly sort: Sort;
  /** It may also hold `none`. Only for data sorts, and for index sorts that are not open. */
  readonly optional: boolean;
  /** Set for a counter of these nodes, which only a model with a `protocol` has. Its sort is `int`. */
  readonly counts?: IndexSort;
  readonly at: Position;
}

/** A name for a process, bound by a quantifier, a rule or an update. Binders are compared by identity. */
export interface Binder {
  readonly name: string;
  readonly sort: IndexSort;
}

export type Expr =
  /** A boolean (0 or 1), or the position of a value in its enumeration. */
  | { readonly op: "literal"; readonly sort: Sort; readonly value: number }
  | { readonly op: "number"; readonly sort: Sort; readonly value: Rational }
  /** What an optional variable holds when it is empty. It equals no process and no data value. */
  | { readonly op: "none"; readonly sort: DataSort | IndexSort }
  /** One process, from 1, of a sort with a fixed size. */
  | { readonly op: "process"; readonly sort: IndexSort; readonly id: number }
  | { readonly op: "bound"; readonly binder: Binder }
  /** Each index is certain to be a process: never `none`, never an outside id. */
  | { readonly op: "read"; readonly variable: Variable; readonly indices: readonly Expr[] }
  | { readonly op: "not"; readonly operand: Expr }
  | { readonly op: "and" | "or"; readonly operands: readonly Expr[] }
  | { readonly op: "ite"; readonly condition: Expr; readonly then: Expr; readonly otherwise: Expr }
  | { readonly op: "eq" | "lt" | "le" | "add" | "sub" | "mul"; readonly left: Expr; readonly right: Expr }
  /** The binders range over all processes and may coincide. */
  | { readonly op: "forall" | "exists"; readonly binders: readonly Binder[]; readonly body: Expr };

export type ExprOf<Op extends Expr["op"]> = Expr & { readonly op: Op };

/** The next value of every cell of a variable: `variable[cell] := value`, where `value` reads the old state. */
export interface Update {
  readonly variable: Variable;
  readonly cell: readonly Binder[];
  readonly value: Expr;
}

export interface Rule {
  /** Several rules may share a name. */
  readonly name: string;
  /** They may coincide unless the guard says otherwise. */
  readonly parameters: readonly Binder[];
  /** Values chosen freely at each firing: data parameters and nondeterministic updates. They are not state. */
  readonly inputs: readonly Variable[];
  /**
   * Where the source has a rule for each value of its parameters, as Murphi does: for each of those in order, its
   * position among `parameters` or the name of its input. Fairness is owed to each such rule.
   */
  readonly ruleset?: readonly (number | string)[];
  /** The inputs that stand for the last process of a loop. See `Model.exact`. */
  readonly lastOfLoops?: readonly string[];
  /** Whenever it fires it breaks a property, so it is meant never to. */
  readonly isForbidden?: boolean;
  readonly guard: Expr;
  /** Simultaneous, and at most one for each variable. */
  readonly updates: readonly Update[];
  readonly at: Position;
}

/** That a condition holds in every reachable state. */
export interface Claim {
  readonly name: string;
  readonly holds: Expr;
}

/** Its name is unique among a model's properties and lemmas. */
export interface Property extends Claim {
  readonly at: Position;
}

/** A claim that something good stays possible or is bound to happen. */
export interface ProgressClaim {
  /**
   * `canReach`: from every reachable state where `from` holds, some run gets to one where `to` does.
   * `leadsTo`: every weakly fair run does.
   */
  readonly kind: "canReach" | "leadsTo";
  readonly name: string;
  /** The claim is made for each choice of these. */
  readonly binders: readonly Binder[];
  readonly from: Expr;
  readonly to: Expr;
  readonly at: Position;
}

export interface Model {
  readonly name: string;
  readonly file: string;
  readonly sorts: readonly NamedSort[];
  readonly variables: readonly Variable[];
  /** Whatever it leaves open takes any value of its sort. */
  readonly initial: Expr;
  readonly initialAt: Position;
  readonly rules: readonly Rule[];
  readonly properties: readonly Property[];
  /** Claims that may help the proof. A false one is a warning, not an unsafe verdict. */
  readonly lemmas: readonly Property[];
  readonly progress?: readonly ProgressClaim[];
  /** The sizes that the source gives to index and data sorts, for exploring one instance. */
  readonly declaredSizes?: ReadonlyMap<string, number>;
  /** Types of the source that could be taken for parameters but keep their size, such as a subrange with arithmetic. */
  readonly fixedTypes?: ReadonlyMap<string, number>;
  /**
   * Set where this model allows more than its source does. It has the same variables, rules, inputs and properties in
   * the same positions, but exact guards, and a trace counts only if it replays there.
   */
  readonly exact?: Model;
  /** Sorts that one constant of the source sizes, with the sizes that it can give them, from the smallest. */
  readonly tiedSizes?: readonly {
    readonly constant: string;
    readonly sorts: readonly string[];
    readonly choices: readonly (readonly number[])[];
  }[];
  /** For types of the source whose values are told apart, a place and a reason. */
  readonly asymmetries?: ReadonlyMap<string, string>;
  /** Set where the model is a translation. No verdict is given without the file's own interpreter. */
  readonly provenance?: Provenance;
  /** Set where the model has networks or counters. It means nothing to an engine until it has been lowered. */
  readonly protocol?: Protocol;
  /** Set where it was lowered from such a model. */
  readonly lowering?: Lowering;
  /** What the reader has to say. */
  readonly warnings?: readonly string[];
}

export function indexSorts(model: Pick<Model, "sorts">): IndexSort[] {
  return model.sorts.filter((sort) => sort.kind === "index");
}

/** Whether some variable can hold an id that is no process. An instance has only a few such ids. */
export function hasOutsideIds({ variables }: Pick<Model, "variables">): boolean {
  return variables.some(({ sort }) => sort.kind === "index" && sort.open);
}

/** The user's spelling of one cell: `cache[].state` at `i` is `cache[i].state`. */
export function cellName(variable: Pick<Variable, "name">, indices: readonly (string | number)[]): string {
  let next = 0;
  return variable.name.replaceAll("[]", (brackets) => (next < indices.length ? `[${indices[next++]}]` : brackets));
}
