// Reads the slots that a saved proof names. Any layout will do, since its guesses are proved with the rest, as long as it
// fits the file's types and no element fits two slots.
import type { Container, FieldRole, Order, SlotKind, Slots } from "../../../model/slots.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import type { Entry } from "../../json.js";
import { membersOf, valueNames, type Simple } from "../read/types.js";
import type { Seen } from "./observe.js";
import type { NodeShapes } from "./shapes.js";

/** `seen` has the file's multisets and queues. */
export function readSlots(entry: Entry, seen: ReadonlyMap<string, Seen>, shapes: NodeShapes): Slots {
  return new Map(
    [...seen].map(([name, one]) => [name, new ContainerReader(name, one, shapes).read(entry.field(name))]),
  );
}

function areApart(a: FieldRole, b: FieldRole): boolean {
  const isNode = (role: FieldRole): boolean => role.role === "index" || (role.role === "held" && role.isNode);
  if (a.role === "fixed" && b.role === "fixed") return a.value !== b.value;
  return (a.role === "fixed" && isNode(b)) || (b.role === "fixed" && isNode(a));
}

function listIn(entry: Entry): Entry[] {
  return entry.type === "array" ? entry.items() : entry.fail("expected a list");
}

class ContainerReader {
  constructor(
    private readonly name: string,
    private readonly seen: Seen,
    private readonly shapes: NodeShapes,
  ) {}

  read(entry: Entry): Container {
    const { length, isDrained: isSorted } = this.seen;
    const kinds: SlotKind[] = [];
    for (const item of listIn(entry.field("kinds"))) {
      const kind = this.kind(item);
      if (!kinds.every((other) => [...kind.fields].some(([path, role]) => areApart(role, other.fields.get(path)!))))
        item.fail("an element could be of this kind and of an earlier one");
      kinds.push(kind);
    }
    if (!length) return { kinds };
    return {
      kinds,
      queue: { length, isSorted, orders: listIn(entry.field("orders")).map((one) => this.order(one, kinds)) },
    };
  }

  private variable(entry: Entry, keys: number): string {
    const name = entry.string();
    const fits = name.startsWith(`${this.name}.`) && name.split("[]").length === 1 + this.seen.depth + keys;
    return fits && this.seen.depth + keys <= MOST_INDICES
      ? name
      : entry.fail(`this is no name for such a part of ${this.name}`);
  }

  private kind(entry: Entry): SlotKind {
    const { depth } = this.seen;
    const items = listIn(entry.field("keys"));
    const roles = entry.field("fields");
    const fields = new Map(
      this.seen.fields.map(({ path, type }) => [path, this.role(roles.field(path), type, depth + items.length)]),
    );
    const keys = items.map((item, i) => {
      const role = fields.get(item.string());
      return role?.role === "index" && role.position === depth + i
        ? item.string()
        : item.fail("this field is not that key");
    });
    return {
      name: this.variable(entry.field("name"), keys.length),
      keys,
      fields,
      repeats: entry.field("repeats").boolean(),
    };
  }

  private role(entry: Entry, type: Simple, indices: number): FieldRole {
    const isOfNodes = ({ name }: Simple): boolean => name === this.shapes.nodes.name;
    const role = entry.field("role").oneOf(["fixed", "index", "held"]);
    if (role === "fixed") {
      const value = entry.optionalField("value")?.value as number | boolean | string | undefined;
      const canHold = (member: Simple): boolean => {
        if (member.kind === "range")
          return (
            Number.isInteger(value) &&
            member.low <= Number(value) &&
            Number(value) <= member.high &&
            !(value && this.shapes.isCount(member))
          );
        if (member.kind === "boolean") return typeof value === "boolean";
        const names = valueNames(member).map((name) =>
          member.kind === "scalarset" ? name.replace(/_(?=\d+$)/, "#") : name,
        );
        return !isOfNodes(member) && names.some((name) => name === value);
      };
      return value === undefined || membersOf(type).some(canHold)
        ? { role, value }
        : entry.fail("the field cannot have this value");
    }
    const isNode = role === "index" || entry.field("isNode").boolean();
    if (isNode && !membersOf(type).some(isOfNodes)) entry.fail("the field holds no node");
    return role === "held" ? { role, isNode } : { role, position: entry.field("position").integer(0, indices - 1) };
  }

  private order(entry: Entry, kinds: readonly SlotKind[]): Order {
    const [earlier, later] = ["earlier", "later"].map((side) => entry.field(side).integer(0, kinds.length - 1));
    const counts = [earlier, later].map((i) =>
      kinds[i].repeats ? entry.fail("a kind that repeats has no order") : kinds[i].keys.length,
    );
    const sharedKeys = entry.field("sharedKeys").integer(0, Math.min(...counts));
    return { name: this.variable(entry.field("name"), counts[0] + counts[1] - sharedKeys), earlier, later, sharedKeys };
  }
}
