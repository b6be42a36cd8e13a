// The cells whose bits in the design say nothing: the model holds no value there, has left the first value free, or
// the node is a ghost.
import { interval, memo } from "../../src/model/combinatorics.js";
import { enumValue, FALSE, isConstant, none, numeral, sameTerm, TRUE } from "../../src/model/expressions.js";
import type { Expr, Variable } from "../../src/model/model.js";
import { sameSort } from "../../src/model/sorts.js";
import { children, variablesRead } from "../../src/model/traverse.js";
import { SELF } from "../extend/views.js";
import type { Signal } from "../map/map.js";
import { equations, firstValueOf, type Clause } from "./clauses.js";
import type { Start } from "./start.js";
import type { Vectors } from "./vectors.js";

const same = (a: Expr | undefined, b: Expr | undefined): boolean => Boolean(a && b && sameTerm(a, b));

/** Whether a clause says only that a cell has a value. A start state for each value reads as a list of them all. */
function allowsAnyValue({ body }: Clause): boolean {
  if (body.op === "not") return body.operand.op === "eq" && body.operand.right.op === "none";
  if (body.op !== "or") return false;
  const options = body.operands.map((operand) => equations({ binders: [], body: operand })[0]);
  const [[cell]] = options;
  if (cell.op !== "read" || !options.every(([other, value]) => sameTerm(other, cell) && isConstant(value)))
    return false;
  const { sort } = cell.variable;
  const isListed = (wanted: Expr): boolean => options.some(([, value]) => sameTerm(value, wanted));
  if (sort.kind === "enum")
    return sort.values.every((name, i) => /^Undefined(_|$)/.test(name) || isListed(enumValue(sort, i)));
  if (sort.kind === "range")
    return (
      sort.high - sort.low < options.length && interval(sort.low, sort.high).every((one) => isListed(numeral(one)))
    );
  return sort.kind === "bool" && [TRUE, FALSE].every(isListed);
}

export class Blanks {
  /** The mapped variables that may start with any value, so that the design need not reset them. */
  readonly free: readonly Variable[];
  private readonly firsts = new Map<string, Expr | undefined>();

  constructor(
    readonly vectors: Vectors,
    { asserted, assumed }: Start,
  ) {
    const binding = [...asserted, ...assumed].filter(
      (one) => !allowsAnyValue(one) && vectors.missing(one.body).length === 0 && !this.unshowable(one.body, true),
    );
    const bound = variablesRead(binding.map(({ body }) => body)).map(({ name }) => name);
    this.free = vectors.mapped.filter((variable) => {
      const { reset, form, ghostCells } = this.signal(variable);
      return !reset && !ghostCells && form !== "constant" && !bound.includes(variable.name);
    });
  }

  signal({ name }: Variable): Signal {
    return this.vectors.map.mapped.get(name)!;
  }

  isFree({ name }: Variable): boolean {
    return this.free.some((one) => one.name === name);
  }

  /** The free variables whose first value can be copied into this one. */
  sources({ sort }: Variable): Variable[] {
    return sort.kind === "data" ? this.free.filter((one) => sameSort(one.sort, sort)) : [];
  }

  /** The value that stands for "undefined", if the map gives the signal no way to show it. */
  hidden({ name, sort, optional }: Variable, signal: Signal): Expr | undefined {
    if (signal.form === "constant") return undefined;
    if (sort.kind === "data" || sort.kind === "index") return optional && !signal.valid ? none(sort) : undefined;
    // The rest are how a Murphi file is read: one less than a subrange, and one more value of an enumeration.
    const { provenance } = this.vectors.map.model;
    if (!provenance) return undefined;
    if (sort.kind === "range") {
      const canBe = provenance.undefinable.has(name.replaceAll(`[${SELF}]`, "[]"));
      return canBe && signal.form === "bits" ? numeral(sort.low) : undefined;
    }
    if (sort.kind !== "enum") return undefined;
    const last = sort.values.length - 1;
    if (!sort.values[last].startsWith(sort.name === "boolean_or_undefined" ? "Undefined" : `Undefined_${sort.name}`))
      return undefined;
    const hasCode =
      signal.form === "cases"
        ? signal.cases.some(([value]) => value === last)
        : typeof signal.encoding !== "string" && signal.encoding[last].length > 0;
    return hasCode ? undefined : enumValue(sort, last);
  }

  /** The same for a mapped variable of which the checker always knows whether it is undefined. */
  supplied(variable: Variable): Expr | undefined {
    return this.isFollowed(variable) ? this.hidden(variable, this.signal(variable)) : undefined;
  }

  startsHidden(variable: Variable): boolean {
    return same(this.first(variable), this.hidden(variable, this.signal(variable)));
  }

  /** Whether the checker sees every write to a variable, and so always knows what the model holds there. */
  isFollowed({ name }: Variable): boolean {
    const { vectors } = this;
    return vectors.map.model.rules.every((rule) =>
      rule.updates.every(
        ({ variable, value }) =>
          variable.name !== name ||
          (vectors.map.tied.some((one) => one.rule === rule) && vectors.missing(value, rule).length === 0),
      ),
    );
  }

  /** A variable that this condition needs to be undefined, though neither the design nor the checker can tell. */
  unshowable(condition: Expr, atStart: boolean): Variable | undefined {
    const visited = [new Set<Expr>(), new Set<Expr>()];
    const visit = (expr: Expr, wanted: boolean): Variable | undefined => {
      if (visited[Number(wanted)].has(expr)) return undefined;
      visited[Number(wanted)].add(expr);
      if (expr.op === "not") return visit(expr.operand, !wanted);
      if (
        wanted &&
        expr.op === "eq" &&
        expr.left.op === "read" &&
        this.vectors.map.mapped.has(expr.left.variable.name)
      ) {
        const { variable } = expr.left;
        const signal = this.signal(variable);
        // A standard encoding has a code for it, which a design may use.
        const mayShow = variable.sort.kind === "enum" && signal.form === "bits" && typeof signal.encoding === "string";
        const isLost = this.startsHidden(variable) && !this.isFollowed(variable) && (atStart || !mayShow);
        if (isLost && same(expr.right, this.first(variable))) return variable;
      }
      return children(expr).reduce<Variable | undefined>((found, child) => found ?? visit(child, wanted), undefined);
    };
    return visit(condition, true);
  }

  /** The constant that the initial condition gives to every cell. */
  first(variable: Variable): Expr | undefined {
    return memo(this.firsts, variable.name, () => firstValueOf(this.vectors.map.model, variable));
  }

  /** A mapped variable as the checker sees it: with a value of the model's where the design's bits say nothing. */
  seen(variable: Variable): Variable {
    const differs =
      this.supplied(variable) ||
      this.mayBeUnknown(variable) ||
      this.signal(variable).ghostCells ||
      this.isAtTimesKept(variable);
    return this.vectors.copy(differs ? "seen" : "design", variable);
  }

  /** Whether there are cycles in which the checker keeps the value, since the design has no copy. */
  isAtTimesKept(variable: Variable): boolean {
    const { shown, isShownOnlyInWay } = this.signal(variable);
    if (shown && !this.isFollowed(variable))
      shown[0].entry.fail('the checker keeps the value meanwhile, so each rule that writes it needs "fires"');
    return Boolean(shown ?? isShownOnlyInWay) && this.isFollowed(variable);
  }

  mayBeUnknown(variable: Variable): boolean {
    return this.isFree(variable) || this.sources(variable).length > 0;
  }
}
