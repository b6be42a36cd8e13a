// A translation's invariants in the file's own messages and fields, where `formatInvariant` names our slots.
import { sameTerm } from "./expressions.js";
import { cellName, type Expr, type ExprOf } from "./model.js";
import type { Approximation } from "./original.js";
import { LEVEL, Printer, type Printed } from "./print.js";
import { SUFFIX, type FieldRole, type SlotKind } from "./slots.js";

type Read = ExprOf<"read">;

/** One slot, at some indices. */
interface Slot {
  readonly container: string;
  readonly kind: SlotKind;
  readonly indices: readonly Expr[];
}

/** That a field of the message in a slot has a value. */
interface Detail {
  readonly slot: Slot;
  readonly path: string;
  readonly value: Expr;
}

const RELATIONS = [
  [SUFFIX.plus, "counts", "does not count"],
  [SUFFIX.minus, "discounts", "does not discount"],
] as const;

const depthOf = (name: string): number => name.split("[]").length - 1;

const isUndefined = (expr: Expr): boolean =>
  expr.op === "none" ||
  (expr.op === "literal" && expr.sort.kind === "enum" && expr.sort.values[expr.value].startsWith("Undefined_"));

const isSameSlot = (a: Slot, b: Slot): boolean =>
  a.kind === b.kind && a.indices.every((index, i) => sameTerm(index, b.indices[i]));

const fixedValue = ({ value }: FieldRole & { role: "fixed" }): string => String(value).replace("#", "_");

/** A slot's name ends with the fields that set it apart from others of its message, as in `Data_src_node`. */
function labelOf({ container, kind }: Slot): { label: string; apart: string[] } {
  let label = kind.name.slice(container.length + 1).replaceAll("[]", "");
  const apart: string[] = [];
  for (const [path, role] of [...kind.fields].reverse()) {
    const suffix = `_${path.split(".").at(-1)}_${role.role === "fixed" ? fixedValue(role).replace("-", "_") : "node"}`;
    if (!label.endsWith(suffix)) continue;
    label = label.slice(0, -suffix.length);
    apart.push(path);
  }
  return { label, apart };
}

class Wording extends Printer {
  private readonly kinds: readonly Omit<Slot, "indices">[];

  constructor(
    root: Expr,
    private readonly approximation: Approximation,
  ) {
    super(root);
    this.kinds = [...approximation.slots].flatMap(([container, { kinds }]) =>
      kinds.map((kind) => ({ container, kind })),
    );
  }

  protected override render(expr: Expr): Printed {
    const phrase = this.phrase(expr, true);
    if (phrase) return [phrase, LEVEL.comparison];
    if (isUndefined(expr)) return ["undefined", LEVEL.atom];
    if (expr.op !== "read") return super.render(expr);
    const { name } = expr.variable;
    if (!name.endsWith(SUFFIX.constant)) return [this.cell(name, expr), LEVEL.atom];
    return [this.cell(name.slice(0, -SUFFIX.constant.length), expr) + SUFFIX.constant, LEVEL.atom];
  }

  protected override negation(expr: Expr): Printed {
    const phrase = this.phrase(expr, false);
    return phrase ? [phrase, LEVEL.comparison] : super.negation(expr);
  }

  /** "Has Inv" and "the fwd of Inv is j" become "has Inv(fwd = j)". */
  protected override conjunction(parts: readonly Expr[]): string[] {
    const slots = parts.map((part) => (part.op === "read" ? this.slotNamed(part.variable.name, part) : undefined));
    const details = parts.map((part) => {
      const detail = this.detailOf(part);
      return detail && slots.some((slot) => slot && isSameSlot(slot, detail.slot)) ? detail : undefined;
    });
    return parts.flatMap((part, i) => {
      const slot = slots[i];
      if (!slot) return details[i] ? [] : [this.text(part, LEVEL.and)];
      const own = details.filter((one): one is Detail => one !== undefined && isSameSlot(one.slot, slot));
      return [this.presence(slot, true, own)];
    });
  }

  private phrase(expr: Expr, holds: boolean): string | undefined {
    if (expr.op === "eq") return this.equality(expr, holds);
    if (expr.op !== "read") return undefined;
    const { name } = expr.variable;
    const slot = this.slotNamed(name, expr);
    if (slot) return this.presence(slot, holds);
    const without = (suffix: string): string => this.cell(name.slice(0, -suffix.length), expr);
    if (name.endsWith(SUFFIX.defined)) return `${without(SUFFIX.defined)} is ${holds ? "defined" : "undefined"}`;
    for (const [suffix, so, notSo] of RELATIONS)
      if (name.endsWith(suffix)) return `${without(suffix)} ${holds ? so : notSo} ${this.text(expr.indices.at(-1)!)}`;
    return this.order(expr, holds);
  }

  private equality(expr: Extract<Expr, { left: Expr }>, holds: boolean): string | undefined {
    const [left, right] = expr.left.op === "read" ? [expr.left, expr.right] : [expr.right, expr.left];
    if (left.op !== "read") return undefined;
    const { name, sort, optional } = left.variable;
    const detail = this.detailOf(expr);
    // Such a field is undefined while its slot is empty, so a value implies the message.
    const isBlankWhenEmpty = optional || (sort.kind === "enum" && name.endsWith(SUFFIX.constant));
    if (detail && isBlankWhenEmpty && right.op !== "read") return this.presence(detail.slot, holds, [detail]);
    if (name.endsWith(SUFFIX.constant) && right.op === "literal" && sort.kind === "enum") {
      const cell = this.cell(name.slice(0, -SUFFIX.constant.length), left);
      if (!isUndefined(right)) return `${cell} ${holds ? "=" : "!="} ${this.text(right)}`;
      const constants = sort.values.filter((_, value) => value !== right.value);
      if (constants.length === 1) return `${cell} ${holds ? "!=" : "="} ${constants[0]}`;
      return `${cell} ${holds ? "not in" : "in"} {${constants.join(", ")}}`;
    }
    if (right.op === "read" && sort.kind === "index") {
      // Only their nodes are compared, so a constant counts as undefined.
      const side = (read: Read): string =>
        this.text(read) + (this.isUnion(read.variable.name) ? ` as a ${sort.name}` : "");
      return `${side(left)} ${holds ? "=" : "!="} ${side(right)}`;
    }
    if (!isUndefined(right)) return undefined;
    if (sort.kind === "index" && this.isUnion(name))
      return `${this.text(left)} ${holds ? "not in" : "in"} ${sort.name}`;
    return `${this.text(left)} is ${holds ? "undefined" : "defined"}`;
  }

  private isUnion(name: string): boolean {
    return this.approximation.variables.some((variable) => variable.name === name + SUFFIX.constant);
  }

  private order(read: Read, holds: boolean): string | undefined {
    for (const [container, { kinds, queue }] of this.approximation.slots) {
      const order = queue?.orders.find(({ name }) => name === read.variable.name);
      if (!order) continue;
      const own = depthOf(kinds[order.later].name);
      const later = { container, kind: kinds[order.later], indices: read.indices.slice(0, own) };
      const shared = read.indices.slice(0, depthOf(container) + order.sharedKeys);
      const earlier = { container, kind: kinds[order.earlier], indices: [...shared, ...read.indices.slice(own)] };
      return `${this.message(later)} is ${holds ? "" : "not "}behind ${this.message(earlier)} in ${this.place(later)}`;
    }
    return undefined;
  }

  private slotNamed(name: string, { indices }: Read): Slot | undefined {
    const found = this.kinds.find(({ kind }) => kind.name === name);
    return found && { ...found, indices };
  }

  private fieldNamed(name: string, { indices }: Read): Omit<Detail, "value"> | undefined {
    const found = this.kinds.find(({ kind }) => name.startsWith(`${kind.name}.`));
    if (!found) return undefined;
    const slot = { ...found, indices: indices.slice(0, depthOf(found.kind.name)) };
    return { slot, path: name.slice(found.kind.name.length) };
  }

  private detailOf(expr: Expr): Detail | undefined {
    if (expr.op !== "eq") return undefined;
    const [left, value] = expr.left.op === "read" ? [expr.left, expr.right] : [expr.right, expr.left];
    if (left.op !== "read" || value.op === "read" || isUndefined(value)) return undefined;
    const field = this.fieldNamed(left.variable.name.replace(SUFFIX.constant, ""), left);
    return field && { ...field, value };
  }

  /** A variable of the file, or a field of a message. */
  private cell(name: string, read: Read): string {
    const field = this.fieldNamed(name, read);
    if (field) return `(${this.message(field.slot)} in ${this.place(field.slot)})${field.path}`;
    return this.filled(name, read.indices);
  }

  private filled(name: string, indices: readonly Expr[]): string {
    return cellName(
      { name },
      indices.map((index) => this.text(index)),
    );
  }

  private place({ container, indices }: Slot): string {
    return this.filled(container, indices);
  }

  private presence(slot: Slot, holds: boolean, details: readonly Detail[] = []): string {
    const verb = holds ? "has" : slot.kind.fields.has("") ? "lacks" : "has no";
    return `${this.place(slot)} ${verb} ${this.message(slot, details)}`;
  }

  /** With the fields that tell it from others, and the details. */
  private message(slot: Slot, details: readonly Detail[] = []): string {
    const { kind, indices } = slot;
    const valueOf = (path: string, role: FieldRole): string | undefined => {
      const detail = details.find((one) => one.path === path);
      if (detail) return this.text(detail.value);
      return role.role === "fixed"
        ? fixedValue(role)
        : role.role === "index"
          ? this.text(indices[role.position])
          : undefined;
    };
    const whole = kind.fields.get("");
    if (whole) return valueOf("", whole) ?? "an element";
    const { label, apart } = labelOf(slot);
    const shown = [...apart, ...kind.keys, ...details.map(({ path }) => path)];
    const fields = [...kind.fields]
      .filter(([path]) => kind.fields.size === 1 || shown.includes(path))
      .map(([path, role]) => `${path.slice(1)} = ${valueOf(path, role) ?? "a node"}`);
    return `${kind.fields.size === 1 ? "element" : label}${fields.length > 0 ? `(${fields.join(", ")})` : ""}`;
  }
}

export function inWords(holds: Expr, approximation: Approximation): string {
  return new Wording(holds, approximation).invariant(holds);
}
