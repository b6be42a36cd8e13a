// A condition of the model as an English sentence, for the reviewer of an assertion.
import { memo } from "../../src/model/combinatorics.js";
import { bound, not, sameTerm } from "../../src/model/expressions.js";
import type { Binder, Expr, ExprOf, Model } from "../../src/model/model.js";
import { Printer } from "../../src/model/print.js";
import type { ShownSlot } from "../../src/model/protocol.js";
import { binding, freeBinders, mapChildren, substitute } from "../../src/model/traverse.js";
import { SELF } from "../extend/views.js";
import type { SignalMap } from "../map/map.js";

const ORDERS = { lt: ["is less than", "is at least"], le: ["is at most", "is greater than"] } as const;
const COUNTED = [
  [".plus[]", "counts", "does not count"],
  [".minus[]", "discounts", "does not discount"],
] as const;

const listed = (parts: readonly string[], word: string): string =>
  parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${word} ${parts.at(-1)}` : parts[0];
const term = (expr: Expr): string => new Printer(expr).text(expr);
const isDenial = (expr: Expr): boolean => expr.op === "not";

class Sentence {
  constructor(
    private readonly slots: readonly ShownSlot[],
    /** Those that nodes have so far. */
    private readonly names: Set<string>,
  ) {}

  /** `isNested` asks for brackets around anything that has an "and" or an "or" of its own. */
  say(expr: Expr, holds: boolean, isNested = false): string {
    if (expr.op === "not") return this.say(expr.operand, !holds, isNested);
    const compound = this.compound(expr, holds);
    if (compound) return isNested ? `(${compound})` : compound;
    return isNested && this.choices(expr) ? `(${this.atom(expr, holds)})` : this.atom(expr, holds);
  }

  private compound(expr: Expr, holds: boolean): string | undefined {
    if (expr.op === "forall" || expr.op === "exists") {
      const binders = expr.binders.map((binder) => this.named(binder));
      const body = this.say(substitute(expr.body, binding(expr.binders, binders.map(bound))), holds);
      const nodes = listed(
        binders.map(({ name, sort }) => `${sort.name} ${name}`),
        "and",
      );
      return `for ${(expr.op === "forall") === holds ? "every" : "some"} ${nodes}, ${body}`;
    }
    if (expr.op === "ite") {
      const [then, otherwise] = [expr.then, expr.otherwise].map((one) => this.say(one, holds, true));
      return `if ${this.say(expr.condition, true, true)}, then ${then}, and otherwise ${otherwise}`;
    }
    if ((expr.op !== "and" && expr.op !== "or") || this.choices(expr)) return undefined;
    const parts = expr.operands.map((operand) => (holds ? operand : not(operand)));
    const each = (some: readonly Expr[], wanted: boolean): string[] => some.map((part) => this.say(part, wanted, true));
    if ((expr.op === "and") === holds) return listed(each(parts, true), "and");
    if (!parts.some(isDenial)) return listed(each(parts, true), "or");
    const isAboutNodes = (part: Expr): boolean =>
      part.op === "eq" && part.left.op === "bound" && part.right.op === "bound";
    const conclusion = parts.findLast((part) => !isDenial(part) && !isAboutNodes(part)) ?? parts.at(-1)!;
    const premises = each(parts.toSpliced(parts.lastIndexOf(conclusion), 1), false);
    return `if ${listed(premises, "and")}, then ${this.say(conclusion, true)}`;
  }

  private atom(expr: Expr, holds: boolean): string {
    const choices = this.choices(expr);
    if (choices)
      return `${term(choices.cell)} is ${listed(choices.values.map(term), holds ? "or" : "and").replace(/^/, holds ? "" : "none of ")}`;
    if (expr.op === "lt" || expr.op === "le")
      return `${term(expr.left)} ${ORDERS[expr.op][holds ? 0 : 1]} ${term(expr.right)}`;
    if (expr.op === "eq") {
      const verb = expr.right.op === "read" ? (holds ? "equals" : "differs from") : holds ? "is" : "is not";
      return `${this.value(expr.left)} ${verb} ${this.value(expr.right)}`;
    }
    if (expr.op === "literal") return Boolean(expr.value) === holds ? "always" : "never";
    return (expr.op === "read" && this.aboutMessages(expr, holds)) || `${term(expr)} is ${holds}`;
  }

  /** `x = a || x = b`. */
  private choices(expr: Expr): { cell: Expr; values: Expr[] } | undefined {
    if (expr.op !== "or" || expr.operands[0].op !== "eq") return undefined;
    const cell = expr.operands[0].left;
    const values = expr.operands.flatMap((one) =>
      one.op === "eq" && sameTerm(one.left, cell) && one.right.op === "literal" ? [one.right] : [],
    );
    return values.length === expr.operands.length ? { cell, values } : undefined;
  }

  private message({ kind, key }: ShownSlot, copy: number, indices: readonly Expr[]): string {
    const ends = key.map((field, i) => ` ${kind.fields[field].name} ${term(indices[i])}`);
    return `${["", "second ", "third "][copy]}${kind.name}${ends.join("")}`;
  }

  private value(expr: Expr): string {
    return (expr.op === "read" && this.field(expr.variable.name, expr.indices)) || term(expr);
  }

  private field(name: string, indices: readonly Expr[]): string | undefined {
    for (const slot of this.slots)
      for (const [copy, { contents }] of slot.copies.entries()) {
        const field = contents.findIndex((one) => one?.name === name);
        if (field >= 0) return `the "${slot.kind.fields[field].name}" of the ${this.message(slot, copy, indices)}`;
      }
    return undefined;
  }

  private aboutMessages({ variable, indices }: ExprOf<"read">, holds: boolean): string | undefined {
    const { name } = variable;
    for (const [suffix, so, notSo] of this.slots.length > 0 ? COUNTED : []) {
      if (!name.endsWith(suffix)) continue;
      const counter = { ...variable, name: name.slice(0, -suffix.length) };
      return `${this.value({ op: "read", variable: counter, indices: indices.slice(0, -1) })} ${holds ? so : notSo} ${term(indices.at(-1)!)}`;
    }
    for (const slot of this.slots)
      for (const [copy, { present, behind }] of slot.copies.entries()) {
        const rival = behind.find(({ bits }) => bits.some((bit) => bit.name === name));
        if (present.name === name) return `${holds ? "some" : "no"} ${this.message(slot, copy, indices)} is in flight`;
        if (rival)
          return `${holds ? "some" : "no"} ${this.message(slot, copy, indices)} waits behind ${rival.kind.name}`;
      }
    return undefined;
  }

  private named(binder: Binder): Binder {
    let { name } = binder;
    for (let copy = 2; this.names.has(name); copy++) name = `${binder.name}${copy}`;
    this.names.add(name);
    return { ...binder, name };
  }
}

export function inWords({ lowering }: Model, holds: Expr): string {
  return `${new Sentence(lowering?.slots ?? [], new Set(freeBinders(holds).map(({ name }) => name))).say(holds, true).replace(/^(for|if|no|some|the) /, (word) => word[0].toUpperCase() + word.slice(1))}.`;
}

/** For printing only: with the node that the design is as `self`, and not as its number. */
export function namingSelf({ extents }: SignalMap, root: Expr): Expr {
  const done = new Map<Expr, Expr>();
  const selves = new Map<string, Expr>();
  const visit = (expr: Expr): Expr =>
    memo(done, expr, () =>
      expr.op === "process" && extents.get(expr.sort.name)!.self === expr.id
        ? memo(selves, expr.sort.name, () => bound({ name: SELF, sort: expr.sort }))
        : mapChildren(expr, visit),
    );
  return visit(root);
}
