// What the translation makes of the types that no model has.
import { memo } from "../../../model/combinatorics.js";
import { unsupported } from "../../cursor.js";
import { isSimple, type Interval, type Simple, type Type } from "../read/types.js";

/** The one type of nodes that is translated for every size. */
export class NodeShapes {
  private readonly rests = new Map<Type, Simple>();

  /** `constant` is the number of nodes, if the file has a name for that. */
  constructor(
    readonly nodes: Interval,
    readonly constant: string | undefined,
  ) {}

  /** For a union of the nodes and some constants, the type of those constants. */
  constantsOf(type: Type): Simple | undefined {
    if (type.kind !== "union" || !type.members.includes(this.nodes)) return undefined;
    const members = type.members.filter((member) => member !== this.nodes);
    if (members.length === 0) unsupported(`a union of ${this.nodes.name} alone is not translated`, this.nodes.at);
    return memo(this.rests, type, (): Simple =>
      members.length === 1 ? members[0] : { kind: "union", name: type.name, members },
    );
  }

  /** Whether it is `0..N` or `-N..N`. */
  isCount(type: Type): type is Interval {
    if (type.kind !== "range" || type.limit === undefined || type.limit !== this.constant) return false;
    return type.lowConstants.size === 0
      ? type.low === 0
      : type.low === -type.high && [...type.lowConstants].every((name) => type.constants.has(name));
  }

  /** The same for a type of the file at any size. */
  mayCount(type: Type): boolean {
    return type.kind === "range" && type.limit !== undefined && type.limit === this.constant;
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
