// What a map adds beside the design: the followed address, helper wires and registers, and checks of handshakes.
import type { Entry } from "../../src/formats/json.js";
import type { IndexSort } from "../../src/model/sorts.js";
import type { Address, Fact, Family, Helper, Holes, Index, Types } from "./map.js";
import { checkHoles, readFamily, readIndexed, usesWay } from "./signals.js";
import { helperName, readTemplate, textWith, WAY, type Template } from "./template.js";

/** The helpers that an address brings. No map can declare a name with a `$`. */
export const [ADDRESS, RESIDENT, ONE_WAY] = ["address", "resident", "one$way"];
const RESERVED = [ADDRESS, RESIDENT, WAY, "entry", "kind"];

const PAYLOAD_BITS = 64;

const constant = (entry: Entry): Template => checkHoles(readTemplate(entry), []);

/** A width or a count stands in a declaration, so each name in it must be a parameter. */
function extent(entry: Entry): Template {
  if (entry.type === "number") entry.integer(1, 2 ** 16);
  const template = constant(entry);
  return { ...template, tokens: template.tokens.map((token) => ({ ...token, isConstant: true })) };
}

/** `${name}`, and the element at these indices. */
const holeFor = (name: string, indices: readonly Index[]): string =>
  `\${${name}}${indices.map((index) => `[\${${index.name}}]`).join("")}`;

export class HelperReader {
  readonly helpers: Helper[] = [];
  readonly facts: Fact[] = [];
  readonly address?: Address;
  readonly types: Types;
  private readonly names = new Set<string>();

  constructor(
    private readonly sorts: readonly IndexSort[],
    sizes: Omit<Types, keyof Holes>,
    address: Entry | undefined,
    declared: readonly Entry[],
  ) {
    this.types = { ...sizes, helpers: this.names };
    for (const entry of declared) {
      const { name } = readIndexed(entry, sorts);
      if (!/^[A-Za-z_]\w*$/.test(name)) entry.failAtKey("the name of a helper has only letters, digits and _");
      if (RESERVED.includes(name) || this.names.has(name)) entry.failAtKey(`the name ${name} is taken`);
      this.names.add(name);
    }
    this.address = address && this.readAddress(address);
    this.types = { ...this.types, wayNeeds: this.address?.lookup?.indices };
    for (const entry of declared) this.declare(entry);
    this.refuseLoops();
  }

  /** A wire of one bit, under a name that no map can have. It returns the hole that stands for it. */
  wire(entry: Entry, text: string): string {
    const name = this.freshName();
    const value = readFamily(entry.holding(text), [], this.types);
    this.helpers.push({ name, indices: [], width: extent(entry.holding(1)), value });
    return holeFor(name, []);
  }

  /** What is offered and not taken is offered again, unchanged. */
  handshake(entry: Entry): void {
    const { name, indices } = readIndexed(entry, this.sorts);
    const fields = entry.fields(["valid", "ready"], ["payload", "width", "environment"]);
    const text = (one: Entry): string => {
      if (usesWay(readFamily(one, indices, this.types), indices)) one.fail("a handshake cannot depend on ${way}");
      return `(${textWith(one)})`;
    };
    const register = (source: Entry, next: string, width: Template): string => {
      const own = this.freshName();
      const value = readFamily(source.holding(next), indices, this.types);
      this.helpers.push({ name: own, indices, width, value, reset: constant(source.holding(0)) });
      return holeFor(own, indices);
    };
    const waiting = register(entry, `${text(fields.valid)} && !${text(fields.ready)}`, extent(entry.holding(1)));
    // Icarus cannot size a register by `$bits`, so the map says how wide a signal may be.
    const width = fields.width ?? entry.holding(PAYLOAD_BITS);
    const payload = fields.payload?.items() ?? [];
    const unchanged = payload.map(
      (one) => ` && ${register(one, `$unsigned${text(one)}`, extent(width))} === $unsigned${text(one)}`,
    );
    const fits = payload.map((one) => `$bits($unsigned${text(one)}) <= (${textWith(width)})`);
    if (payload.length > 0)
      this.facts.push({
        kind: "width",
        name: `handshake_${name}`,
        indices,
        holds: readFamily(entry.holding(fits.join(" && ")), indices, this.types),
        meaning: `no signal in the payload of ${name} has more bits than its "width"`,
      });
    this.facts.push({
      kind: fields.environment?.boolean() ? "assume" : "assert",
      name: `handshake_${name}`,
      indices,
      holds: readFamily(
        entry.holding(`!${waiting} || (${text(fields.valid)}${unchanged.join("")})`),
        indices,
        this.types,
      ),
      meaning: `what ${name} offers stays offered, and unchanged, until it is taken`,
    });
  }

  /** A formal tool may take a loop of wires for an assumption. */
  private refuseLoops(): void {
    const resident = helperName(RESIDENT);
    const wires = new Map(this.helpers.flatMap(({ name, value, reset }) => (reset ? [] : [[helperName(name), value]])));
    const { lookup } = this.address ?? {};
    if (lookup) wires.set(resident, lookup.hit);
    const namedBy = (name: string, { tokens, holes }: Template): string[] => [
      ...tokens.flatMap(({ kind, text }) => (kind === "helper" ? [text] : [])),
      ...(holes.includes(WAY) && name !== resident ? [resident] : []),
    ];
    const isWaiting = ([name, value]: [string, Family]): boolean =>
      value.some((template) => namedBy(name, template).some((other) => wires.has(other)));
    for (let size = Infinity; wires.size < size;) {
      size = wires.size;
      for (const wire of wires) if (!isWaiting(wire)) wires.delete(wire[0]);
    }
    const [looped] = wires.values();
    looped?.[0].entry.fail('this depends on a wire that depends on itself; a register has "next" in place of "is"');
  }

  private freshName(): string {
    const name = `own$${this.names.size}`;
    this.names.add(name);
    return name;
  }

  private readAddress(entry: Entry): Address {
    const { width, simulated, ways, hit, per } = entry.fields(["width"], ["simulated", "ways", "hit", "per"]);
    this.names.add(ADDRESS);
    const address = { width: extent(width), simulated: constant(simulated ?? width.holding(0)) };
    if (!hit) return (ways ?? per)?.failAtKey('this goes with "hit"') ?? address;
    const sort = per && (this.sorts.find(({ name }) => name === per.value) ?? per.fail("expected a type of nodes"));
    const indices = sort ? [{ name: "i", sort }] : [];
    const lookup = {
      ways: extent(ways ?? hit.holding(1)),
      hit: readFamily(hit, indices, { ...this.types, wayNeeds: indices }),
      indices,
    };
    this.names.add(RESIDENT).add(ONE_WAY);
    const holds = readFamily(hit.holding(holeFor(ONE_WAY, indices)), indices, this.types);
    this.facts.push({ kind: "assert", name: "one_way", indices, holds, meaning: "the line is in at most one way" });
    const happens = readFamily(hit.holding(holeFor(RESIDENT, indices)), indices, this.types);
    this.facts.push({
      kind: "cover",
      name: RESIDENT,
      indices,
      holds: happens,
      meaning: "the line is in a way",
      alarm: "the checks saw nothing: the followed address was never resident",
    });
    return { ...address, lookup };
  }

  private declare(entry: Entry): void {
    const { name, indices } = readIndexed(entry, this.sorts);
    const fields = (entry.type === "object" ? entry : entry.holding({ is: entry.value ?? null })).fields(
      [],
      ["is", "next", "reset", "width"],
    );
    const { is, next, reset, width } = fields;
    if (Boolean(is) === Boolean(next)) entry.fail('expected either "is", for a wire, or "next", for a register');
    if (is) reset?.failAtKey('this goes with "next"');
    this.helpers.push({
      name,
      indices,
      width: extent(width ?? entry.holding(1)),
      isCondition: !width,
      value: readFamily((is ?? next)!, indices, this.types),
      reset: next && constant(reset ?? next.holding(0)),
    });
  }
}
