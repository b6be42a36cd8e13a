// What a declaration promises in our model but not in .cub, where it has to be said as a formula.
import { bound, conjuncts, eq, exists, forall, isTrue, ne, none, or, read } from "../../../model/expressions.js";
import { cellName, type Expr, type Model, type Variable } from "../../../model/model.js";
import { sortName } from "../../../model/sorts.js";
import { sortsWithNone, wellTyped } from "../../../model/typing.js";
import type { Names } from "./names.js";

export interface TypingFact {
  readonly text: string;
  readonly holds: Expr;
  /** The model's initial condition already implies it. */
  readonly initiallyKnown: boolean;
}

export class Typing {
  /** The variables that stand for `none`. */
  readonly nones: readonly Variable[];
  private readonly withNone: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    names: Names,
  ) {
    this.withNone = sortsWithNone(model);
    const sorts = model.sorts.filter(({ name }) => this.withNone.has(name));
    this.nones = sorts.map((sort) => names.none(sort));
  }

  /** That `variable` holds what its declaration allows. */
  of(variable: Variable): Expr {
    const { sort } = variable;
    if (sort.kind !== "index" || sort.open) return wellTyped(variable, this.withNone);
    const binders = variable.indices.map((index, i) => ({ name: "ij"[i], sort: index }));
    const cell = read(variable, binders.map(bound));
    const target = { name: "p", sort };
    const isProcess = exists([target], eq(cell, bound(target)));
    return forall(binders, variable.optional ? or([eq(cell, none(sort)), isProcess]) : isProcess);
  }

  facts(): TypingFact[] {
    const outside = this.nones.flatMap((variable): TypingFact[] => {
      const { sort } = variable;
      if (sort.kind !== "index") return [];
      const process = { name: "p", sort };
      const holds = forall([process], ne(read(variable), bound(process)));
      return [{ text: `none is no ${sort.name}`, holds, initiallyKnown: false }];
    });
    const cleared = clearedBy(this.model.initial);
    const declared = this.model.variables.map((variable) => ({
      text: `${cellName(variable, ["i", "j"])} ${promiseOf(variable)}`,
      holds: this.of(variable),
      initiallyKnown: variable.optional && cleared.has(variable.name),
    }));
    return [...outside, ...declared.filter(({ holds }) => !isTrue(holds))];
  }
}

function promiseOf({ sort, optional }: Variable): string {
  if (sort.kind === "range") return `is in ${sortName(sort)}`;
  return sort.kind === "index" ? `is some ${sort.name}${optional ? " or none" : ""}` : "is not none";
}

/** The names of the variables whose every cell is plainly `none` where `formula` holds. */
function clearedBy(formula: Expr, cleared = new Set<string>()): Set<string> {
  for (const part of conjuncts(formula)) {
    if (part.op === "forall") clearedBy(part.body, cleared);
    if (part.op !== "eq" || part.left.op !== "read" || part.right.op !== "none") continue;
    const { variable, indices } = part.left;
    const binders = new Set(indices.flatMap((index) => (index.op === "bound" ? [index.binder] : [])));
    if (binders.size === indices.length) cleared.add(variable.name);
  }
  return cleared;
}
