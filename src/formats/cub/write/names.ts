// Gives everything in a model a valid and unique .cub name. A name that already is one stays as it is.
import type { Model, Variable } from "../../../model/model.js";
import type { EnumSort, Sort } from "../../../model/sorts.js";
import { LONGEST_TOKEN } from "../../cursor.js";
import { KEYWORDS } from "../syntax/lexer.js";

function identifier(text: string): string {
  if (/^[A-Za-z]\w*$/.test(text)) return text;
  const unaccented = text.normalize("NFKD").replace(/\p{M}/gu, "");
  const words = unaccented.match(/[A-Za-z0-9]+/g)?.join("_") ?? "";
  return /^[A-Za-z]/.test(words) ? words : `x${words}`;
}

function upper(text: string): string {
  return identifier(text).replace(/^./, (initial) => initial.toUpperCase());
}

export function lower(text: string): string {
  return identifier(text).replace(/^./, (initial) => initial.toLowerCase());
}

/** Adds to `taken` the first of `stem`, `stem_2`, ... that is free. */
export function claim(stem: string, taken: Set<string>): string {
  let name = stem.slice(0, LONGEST_TOKEN);
  for (let count = 2; taken.has(name) || KEYWORDS.has(name); count++) {
    name = `${stem.slice(0, LONGEST_TOKEN - 10)}_${count}`;
  }
  taken.add(name);
  return name;
}

/** Names that need no change choose first, so that a changed one never displaces them. */
function claimAll(names: readonly string[], stemOf: (name: string) => string, taken: Set<string>): Map<string, string> {
  const unique = [...new Set(names)];
  const changes = (name: string): number => Number(stemOf(name) !== name.replaceAll("[]", ""));
  return new Map(unique.sort((a, b) => changes(a) - changes(b)).map((name) => [name, claim(stemOf(name), taken)]));
}

export class Names {
  /** Variables and values share one namespace. */
  private readonly terms = new Set(["True", "False"]);
  private readonly variables: Map<string, string>;
  private readonly types: Map<string, string>;
  private readonly rules: Map<string, string>;
  private readonly values = new Map<string, string[]>();
  private readonly nones = new Map<string, Variable>();

  constructor(private readonly model: Model) {
    const nameOf = ({ name }: { name: string }): string => name;
    const types = model.sorts.filter(({ kind }) => kind !== "index");
    this.types = claimAll(types.map(nameOf), lower, new Set(["proc", "int", "real", "bool", "mbool"]));
    this.rules = claimAll(model.rules.map(nameOf), identifier, new Set());
    this.variables = claimAll(model.variables.map(nameOf), (name) => upper(name.replaceAll("[]", "")), this.terms);
    this.nameValues(model.sorts.filter((sort) => sort.kind === "enum"));
  }

  /** If one value of an enumeration clashes, all of them take its name as a prefix. */
  private nameValues(sorts: readonly EnumSort[]): void {
    const uses = new Map([...this.terms].map((name) => [name, 1]));
    for (const value of sorts.flatMap(({ values }) => values.map(upper))) uses.set(value, (uses.get(value) ?? 0) + 1);
    for (const { name, values } of sorts) {
      const prefix = values.some((value) => uses.get(upper(value))! > 1) ? `${name}_` : "";
      const claimed = values.map((value) => claim(upper(prefix + value), this.terms));
      this.values.set(name, claimed);
    }
  }

  type(sort: Sort): string {
    if (sort.kind === "enum" || sort.kind === "data") return this.types.get(sort.name)!;
    return sort.kind === "index" ? "proc" : sort.kind === "range" ? "int" : sort.kind;
  }

  value(sort: Sort, position: number): string {
    return sort.kind === "enum" ? this.values.get(sort.name)![position] : position ? "True" : "False";
  }

  variable({ name }: Variable): string {
    return this.variables.get(name)!;
  }

  rule(name: string): string {
    return this.rules.get(name)!;
  }

  /** A scalar that only the export has. */
  addVariable(stem: string, sort: Sort): Variable {
    const spelling = claim(upper(stem), this.terms);
    let name = spelling;
    // Variables are compared by name, and the model's own may be any text.
    const inputs = this.model.rules.flatMap((rule) => rule.inputs);
    while (this.variables.has(name) || inputs.some((input) => input.name === name)) name += "'";
    this.variables.set(name, spelling);
    return { name, indices: [], sort, optional: false, at: this.model.initialAt };
  }

  /** The variable that stands for `none` in a sort. */
  none(sort: Sort & { name: string }): Variable {
    if (!this.nones.has(sort.name)) this.nones.set(sort.name, this.addVariable(`No${upper(sort.name)}`, sort));
    return this.nones.get(sort.name)!;
  }
}
