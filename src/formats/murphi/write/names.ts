// Gives everything in a model a valid and unique Murphi name. A name that already is one stays as it is.
import type { Model, Variable } from "../../../model/model.js";
import type { Sort } from "../../../model/sorts.js";

/** Of CMurphi and of rumur. They are reserved in any case. */
const KEYWORDS: ReadonlySet<string> = new Set(
  `alias array assert assume begin boolean by case choose clear const cover do else elsif end endalias endchoose
  endexists endfor endforall endfunction endif endprocedure endrecord endrule endruleset endstartstate endswitch
  endwhile enum error exists false for forall function if in interleaved invariant ismember isundefined liveness
  multiset multisetadd multisetcount multisetremove multisetremovepred of procedure process program put real record
  return rule ruleset scalarset startstate switch then to traceuntil true type undefine undefined union var
  while`.split(/\s+/),
);

function identifier(text: string): string {
  const plain = text.replaceAll("[]", "").normalize("NFKD").replace(/\p{M}/gu, "");
  const words = plain.match(/\w+/g)?.join("_") ?? "";
  const name = /^[A-Za-z]/.test(words) ? words : `x${words}`;
  return KEYWORDS.has(name.toLowerCase()) ? `${name}_` : name;
}

/** The first of `wanted`, `wanted_2`, ... that is free, as an identifier. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  const stem = identifier(wanted);
  let name = stem;
  for (let count = 2; isTaken(name); count++) name = `${stem}_${count}`;
  return name;
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
}

/** Murphi's dialects agree on no escapes, and rumur also ends a string at a curly quote. */
export function quoted(text: string): string {
  return `"${oneLine(text).replace(/["“”]/g, "'").replaceAll("\\", "/")}"`;
}

/** The names at the top level, where constants, types, values and variables share one namespace. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly given = new Map<string, string>();

  constructor({ sorts, variables }: Model) {
    const wishes = [
      ...variables.map(({ name }) => ({ key: `variable ${name}`, name })),
      ...sorts.map(({ name }) => ({ key: `type ${name}`, name })),
    ];
    const enumerations = sorts.filter((sort) => sort.kind === "enum");
    const uses = new Map<string, number>();
    for (const name of [...wishes.map((wish) => wish.name), ...enumerations.flatMap(({ values }) => values)]) {
      uses.set(identifier(name), (uses.get(identifier(name)) ?? 0) + 1);
    }
    for (const { name, values } of enumerations) {
      // If one value of an enumeration clashes, all of them take its name as a prefix.
      const prefix = values.some((value) => uses.get(identifier(value))! > 1 || /^[-\d]/.test(value)) ? `${name}_` : "";
      values.forEach((value, position) => wishes.push({ key: `value ${position} ${name}`, name: prefix + value }));
    }
    // Names that need no change choose first, so that a changed one never displaces them.
    const changes = ({ name }: { name: string }): number => Number(identifier(name) !== name.replaceAll("[]", ""));
    for (const { key, name } of wishes.sort((a, b) => changes(a) - changes(b))) this.claim(key, name);
    for (const sort of sorts) {
      if (sort.kind !== "enum") this.claim(`size ${sort.name}`, `${sort.name.toUpperCase()}_NUM`);
      if (sort.kind !== "index" || !sort.open) continue;
      this.claim(`outside ${sort.name}`, `${sort.name.toUpperCase()}_OUTSIDE`);
      this.claim(`open ${sort.name}`, `${sort.name}_or_outside`);
    }
    this.claim("arithmetic", "Arithmetic");
  }

  private claim(key: string, wanted: string): void {
    const name = freeName(wanted, (candidate) => this.has(candidate));
    this.taken.add(name);
    this.given.set(key, name);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** For an index sort, the processes alone. */
  type(sort: Sort): string {
    if (sort.kind === "range") return `${sort.low}..${sort.high}`;
    return "name" in sort ? this.given.get(`type ${sort.name}`)! : "boolean";
  }

  /** What a variable of this sort can hold. */
  storedType(sort: Sort): string {
    return sort.kind === "index" && sort.open ? this.given.get(`open ${sort.name}`)! : this.type(sort);
  }

  variableType({ indices, sort }: Variable): string {
    return indices.map((index) => `array [${this.type(index)}] of `).join("") + this.storedType(sort);
  }

  arithmeticType(): string {
    return this.given.get("arithmetic")!;
  }

  size(sort: { name: string }): string {
    return this.given.get(`size ${sort.name}`)!;
  }

  outside(sort: { name: string }): string {
    return this.given.get(`outside ${sort.name}`)!;
  }

  value(sort: Sort, position: number): string {
    return sort.kind === "enum" ? this.given.get(`value ${position} ${sort.name}`)! : String(position === 1);
  }

  variable({ name }: Variable): string {
    return this.given.get(`variable ${name}`)!;
  }
}
