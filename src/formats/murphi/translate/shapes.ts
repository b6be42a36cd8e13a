// What the translation makes of the types that no model has.
import { memo } from "../../../model/combinatorics.js";
import { unsupported } from "../../cursor.js";
import { isSimple, type Interval, type Simple, type Type } from "../read/types.js";
import { flatten, type Body, type Declaration, type Program, type Term } from "../syntax/syntax.js";
import { LARGEST_COMPARED } from "./counts.js";

/** For the nodes that a number counts, or discounts: all of them, all but one, or so many. */
export type Room = "all" | "all but one" | number;

/** The factor of the number of nodes, and what is added. */
type Linear = readonly [number, number];

function roomUpTo([factor, added]: Linear): Room | undefined {
  if (factor === 0) return added >= 0 && added < LARGEST_COMPARED ? added : undefined;
  return factor < 1 || factor + added < 0 ? undefined : factor + added === 0 ? "all but one" : "all";
}

/** The one type of nodes that is translated for every size. */
export class NodeShapes {
  private readonly definitions: ReadonlyMap<string, Term>;
  /** The names that some rule or routine has a constant of its own for. */
  private readonly locals: ReadonlySet<string>;
  private readonly rooms = new Map<Type, ReturnType<NodeShapes["roomIn"]> | null>();
  private readonly rests = new Map<Type, Simple>();

  /** `constant` is the number of nodes, if the file has a name for that. */
  constructor(
    readonly nodes: Interval,
    readonly constant: string | undefined,
    { declarations, items }: Program,
  ) {
    const constantsIn = (some: readonly Declaration[]): [string, Term][] =>
      some.flatMap((one) =>
        one.kind === "const" ? one.names.map(({ text }): [string, Term] => [text, one.value]) : [],
      );
    const within = (body: object): readonly Declaration[] =>
      "declarations" in body ? (body as Body).declarations.flatMap((one) => [one, ...within(one)]) : [];
    this.definitions = new Map(constantsIn(declarations));
    const bodies = [...declarations, ...flatten(items).map(({ item }) => item)];
    this.locals = new Set(constantsIn(bodies.flatMap(within)).map(([name]) => name));
  }

  /** For a union of the nodes and some constants, the type of those constants. */
  constantsOf(type: Type): Simple | undefined {
    if (type.kind !== "union" || !type.members.includes(this.nodes)) return undefined;
    const members = type.members.filter((member) => member !== this.nodes);
    if (members.length === 0) unsupported(`a union of ${this.nodes.name} alone is not translated`, this.nodes.at);
    return memo(this.rests, type, (): Simple =>
      members.length === 1 ? members[0] : { kind: "union", name: type.name, members },
    );
  }

  /** Whether its upper bound is at least `N - 1` at every size, and its lower at most 0. */
  isCount(type: Type): type is Interval {
    return this.roomIn(type) !== undefined;
  }

  /** Whether such a number can be below zero, at some size. */
  isSigned(type: Type): boolean {
    return this.roomIn(type)?.minus !== 0;
  }

  /** How many nodes a number of this type can count and discount. */
  roomIn(type: Type): { readonly plus: Room; readonly minus: Room } | undefined {
    if (type.kind !== "range") return undefined;
    return (
      memo(this.rooms, type, () => {
        const [high, low] = [type.upper, type.lower!].map((term) => this.linear(term));
        const [plus, minus] = [high && roomUpTo(high), low && roomUpTo([0 - low[0], 0 - low[1]])];
        return typeof plus === "string" && minus !== undefined ? { plus, minus } : null;
      }) ?? undefined
    );
  }

  private linear(term: Term): Linear | undefined {
    const { text } = term.at;
    if (term.kind === "number") return [0, Number(text)];
    if (term.kind === "name") {
      if (this.locals.has(text)) return undefined;
      return text === this.constant
        ? [1, 0]
        : this.definitions.has(text)
          ? this.linear(this.definitions.get(text)!)
          : undefined;
    }
    const operands =
      term.kind === "negate"
        ? [[0, 0], this.linear(term.operand)]
        : term.kind === "binary"
          ? [this.linear(term.left), this.linear(term.right)]
          : [];
    const [a, b] = operands;
    if (!a || !b) return undefined;
    if (text === "*") return a[0] * b[0] === 0 ? [a[0] * b[1] + a[1] * b[0], a[1] * b[1]] : undefined;
    const sign = text === "+" ? 1 : text === "-" ? -1 : undefined;
    return sign && [a[0] + sign * b[0], a[1] + sign * b[1]];
  }

  /** Whether a bound that is computed from these constants changes with the number of nodes. */
  dependsOnNodes(constants: ReadonlySet<string>): boolean {
    return [...constants].some((name) => this.nodes.constants.has(name));
  }

  /** The id in a value as the interpreter spells it, if that is a node. */
  idOf(value: unknown): number | undefined {
    const [type, id] = String(value).split("#");
    return type === this.nodes.name && id ? Number(id) : undefined;
  }
}

export interface Field {
  readonly path: string;
  readonly names: readonly string[];
  readonly type: Simple;
}

/** The simple fields of an element, each with the names that lead to it. Nothing if it has an array or a multiset. */
export function fieldsOf(type: Type, names: readonly string[] = []): Field[] | undefined {
  if (isSimple(type)) return [{ path: names.map((name) => `.${name}`).join(""), names, type }];
  if (type.kind !== "record") return undefined;
  const parts = [...type.fields].map(([name, field]) => fieldsOf(field, [...names, name]));
  return parts.includes(undefined) ? undefined : parts.flatMap((part) => part!);
}
