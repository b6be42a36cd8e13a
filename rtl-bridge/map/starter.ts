// A map with an entry for everything in a model, for the user to fill in.
import { cellName, type Model, type Variable } from "../../src/model/model.js";
import { isFailureFlag } from "../../src/model/overflow.js";
import { sortName } from "../../src/model/sorts.js";
import { comment } from "../sv/text.js";
import { indicesOf, MAP_VERSION, ruleKey } from "./map.js";

/** `note` follows the entry on its line, and `reason` stands above it. */
export type Line = readonly [key: string, value: string | readonly Line[], note?: string, reason?: string];

/** The sections that depend on the design. */
export type Sections = Readonly<Record<"design" | "types" | "variables", readonly Line[]>>;

function object(lines: readonly Line[], indent: string): string {
  const entries = lines.flatMap(([key, value, note, reason], i) => {
    const text = typeof value === "string" ? value : value.length > 0 ? object(value, `${indent}  `) : "{}";
    const entry = `${JSON.stringify(key)}: ${text}${i < lines.length - 1 ? "," : ""}${note ? ` ${comment(note)}` : ""}`;
    const above = reason?.match(/\S.{0,108}(?=\s|$)|\S+/g) ?? [];
    return [...above.map(comment), entry].map((line) => `${indent}  ${line}`);
  });
  return ["{", ...entries, `${indent}}`].join("\n");
}

function section(name: string, advice: readonly string[], lines: readonly Line[]): string {
  return [...advice.map((line) => `  // ${line}`), `  "${name}": ${object(lines, "  ")}`].join("\n");
}

const cell = (variable: Variable): string => cellName(variable, ["i", "j"]);
const typeOf = ({ sort, optional }: Variable): string =>
  `${sortName(sort)}${optional ? ', or none where "valid" is false' : ""}`;

export const mappable = ({ variables }: Model): Variable[] => variables.filter((variable) => !isFailureFlag(variable));
export const unmapped = (variable: Variable): Line => [cell(variable), "null", `is ${typeOf(variable)}`];

export function mapText(model: Model, { design, types, variables }: Sections): string {
  const rules = model.rules.map((rule): Line => {
    const names = [...indicesOf(rule).map(({ name }) => `\${${name}}`), ...rule.inputs.map(cell)];
    return [ruleKey(model, rule), "null", names.length ? `has ${names.join(", ")}` : undefined];
  });
  const sections = [
    `  "version": ${MAP_VERSION}`,
    section("design", [], design),
    section("types", [], types),
    section(
      "variables",
      [
        'Each is an expression such as "state_q[${i}]", or "ghost" for the checker to keep it, or null to leave it out.',
      ],
      variables,
    ),
    section(
      "rules",
      [
        'Each is { "fires": "an expression" }, or "free" for a step that the design cannot see, or null to leave it out.',
      ],
      rules,
    ),
  ];
  return `{\n${sections.join(",\n")}\n}\n`;
}

export function starterMap(model: Model): string {
  const types = model.sorts.map((sort): Line => {
    if (sort.kind === "data") return [sort.name, '{ "width": "W" }'];
    if (sort.kind === "index") return [sort.name, `{ "size": ${sort.size ?? '"N"'}, "base": 0 }`];
    return [sort.name, `{ "encoding": { ${sort.values.map((one, i) => `${JSON.stringify(one)}: ${i}`).join(", ")} } }`];
  });
  const design: Line[] = [
    ["module", '"top"'],
    ["files", '["top.sv"]'],
    ["parameters", model.sorts.some(({ kind }) => kind === "data") ? '{ "N": 2, "W": 8 }' : '{ "N": 2 }'],
    ["clock", '"clk"'],
    ["reset", '{ "signal": "rst_n", "active": "low" }'],
    ["ports", "{}", 'the other inputs, for the testbench: "req": "logic [N-1:0]"'],
  ];
  return mapText(model, { design, types, variables: mappable(model).map(unmapped) });
}
