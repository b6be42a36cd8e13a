// Those who can send and receive in a file: the nodes, and whatever shares a union with them.
import { isSimple, type Stored, type Type, type Value } from "./types.js";

function listsIn(type: Type): (readonly Value[])[] {
  if (isSimple(type)) return type.kind === "listed" ? [type.values] : [];
  if (type.kind === "record") return [...type.fields.values()].flatMap((field) => listsIn(field.type));
  return [...(type.kind === "array" ? listsIn(type.index) : []), ...listsIn(type.element)];
}

function scalarsetOf(value: Value): string | undefined {
  return /^(.*)#/.exec(String(value))?.[1];
}

export class Parties {
  /** The type whose members go by their ids alone. */
  readonly nodeType: string | undefined;
  private readonly names = new Map<Stored, string>();

  constructor(types: readonly Type[], nodeTypes: readonly string[]) {
    const lists = [...new Set(types.flatMap(listsIn))];
    const unions = lists.filter((values) => new Set(values.map(scalarsetOf)).size > 1);
    const having = (some: typeof lists, name?: string): typeof lists =>
      some.filter((values) => values.some((value) => scalarsetOf(value) === name));
    this.nodeType = [unions, lists].flatMap((some) => nodeTypes.filter((name) => having(some, name).length > 0)).at(0);
    for (const value of this.nodeType ? having(lists, this.nodeType).flat() : [])
      this.names.set(value, String(value).replace(`${this.nodeType}#`, "").replace("#", "_"));
  }

  get all(): string[] {
    return [...this.names.values()];
  }

  nameOf(value: Stored): string | undefined {
    return this.names.get(value);
  }
}
