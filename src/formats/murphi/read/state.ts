// The model's variables: one for each leaf of a global, with room for "undefined" only where it can occur.
import { bound, enumValue, eq, ite, none, numeral, read, sameTerm } from "../../../model/expressions.js";
import type { Expr, Update, Variable } from "../../../model/model.js";
import type { EnumSort, Sort } from "../../../model/sorts.js";
import type { Contents, Leaf, Store } from "./memory.js";
import type { Run } from "./run.js";
import { foldCases, mayBeBlank, UNDEFINED } from "./terms.js";

const UNDEFINED_NAME = "Undefined";

export const BOOLEAN_OR_UNDEFINED: EnumSort = {
  kind: "enum",
  name: "boolean_or_undefined",
  values: ["False", "True", UNDEFINED_NAME],
};

interface Encoding {
  readonly variable: Variable;
  /** The value that stands for "undefined". */
  readonly blank?: Expr;
  readonly contents: Contents;
}

export class State {
  private readonly encodings = new Map<Leaf, Encoding>();
  private readonly blanks = new Map<EnumSort, Expr>();

  constructor(
    private readonly run: Run,
    readonly leaves: readonly Leaf[],
  ) {
    for (const leaf of leaves) this.encodings.set(leaf, this.encode(leaf));
  }

  get variables(): Variable[] {
    return [...this.encodings.values()].map(({ variable }) => variable);
  }

  /** The memory before a rule fires. */
  store(): Store {
    this.run.spend(this.leaves.length / 16);
    return new Map(this.leaves.map((leaf) => [leaf, this.encodings.get(leaf)!.contents]));
  }

  /** What it takes to get from the state to this memory. */
  updates(store: Store): Update[] {
    return this.leaves.flatMap((leaf) => {
      const { variable, contents } = this.encodings.get(leaf)!;
      if (store.get(leaf) === contents) return [];
      const cell = leaf.indices.map((sort, i) => ({ name: "jk"[i], sort }));
      const value = this.stored(leaf, store.get(leaf)!(cell.map(bound)));
      return sameTerm(value, read(variable, cell.map(bound))) ? [] : [{ variable, cell, value }];
    });
  }

  /** A value as the leaf's variable holds it. */
  stored(leaf: Leaf, value: Expr): Expr {
    const { plan } = this.run;
    const { variable, blank } = this.encodings.get(leaf)!;
    if (mayBeBlank(value)) plan.note(plan.findings.undefinable, leaf.name);
    const held = (part: Expr): Expr => {
      if (part === UNDEFINED) return blank ?? part;
      if (variable.sort !== BOOLEAN_OR_UNDEFINED) return part;
      return ite(part, enumValue(BOOLEAN_OR_UNDEFINED, 1), enumValue(BOOLEAN_OR_UNDEFINED, 0));
    };
    // "If x is blank then blank, else x" is x.
    const isCopy = (condition: Expr, a: Expr, b: Expr): boolean =>
      condition.op === "eq" && sameTerm(condition.right, a) && sameTerm(condition.left, b);
    return foldCases(value, held, ({ condition }, a, b) => (isCopy(condition, a, b) ? b : ite(condition, a, b)));
  }

  private encode({ name, type, indices, at }: Leaf): Encoding {
    const { plan, memory } = this.run;
    const plain = plan.sortOf(type);
    const [sort, blank] = plan.findings.undefinable.has(name) ? this.widened(plain) : [plain];
    const variable = { name, indices, sort, optional: blank?.op === "none", at };
    const contents: Contents = (cell) => {
      const held = read(variable, cell);
      if (!blank) return held;
      return ite(
        eq(held, blank),
        UNDEFINED,
        plain.kind === "bool" ? eq(held, enumValue(BOOLEAN_OR_UNDEFINED, 1)) : held,
      );
    };
    return { variable, blank, contents: memory.remembered(contents) };
  }

  private widened(sort: Sort): [Sort, Expr] {
    if (sort.kind === "index" || sort.kind === "data") return [sort, none(sort)];
    if (sort.kind === "range") return [{ ...sort, low: sort.low - 1 }, numeral(sort.low - 1)];
    if (sort.kind !== "enum") return [BOOLEAN_OR_UNDEFINED, enumValue(BOOLEAN_OR_UNDEFINED, 2)];
    if (!this.blanks.has(sort)) {
      // All variables of an enumeration share its sort, so that they can be compared.
      const values = sort.values as string[];
      let name = `${UNDEFINED_NAME}_${sort.name}`;
      while (values.includes(name)) name += "_";
      this.blanks.set(sort, enumValue(sort, values.push(name) - 1));
    }
    return [sort, this.blanks.get(sort)!];
  }
}
