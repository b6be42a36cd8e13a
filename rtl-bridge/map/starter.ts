// A map with an entry for everything in a model, for the user to fill in.
import { cellName, type Model, type Variable } from "../../src/model/model.js";
import { isFailureFlag } from "../../src/model/overflow.js";
import { sortName } from "../../src/model/sorts.js";
import { comment } from "../sv/text.js";
import { MAP_VERSION, ruleKey } from "./map.js";
import { indicesOf } from "./read.js";

type Line = readonly [key: string, value: string, note?: string];

function section(name: string, advice: readonly string[], lines: readonly Line[]): string {
  const entries = lines.map(([key, value, note], i) => {
    return `    ${JSON.stringify(key)}: ${value}${i < lines.length - 1 ? "," : ""}${note ? ` ${comment(note)}` : ""}`;
  });
  return [...advice.map((line) => `  // ${line}`), `  "${name}": {`, ...entries, "  }"].join("\n");
}

const cell = (variable: Variable): string => cellName(variable, ["i", "j"]);
const typeOf = ({ sort, optional }: Variable): string =>
  `${sortName(sort)}${optional ? ', or none where "valid" is false' : ""}`;

export function starterMap(model: Model): string {
  const types = model.sorts.map((sort): Line => {
    if (sort.kind === "data") return [sort.name, '{ "width": "W" }'];
    if (sort.kind === "index") return [sort.name, `{ "size": ${sort.size ?? '"N"'}, "base": 0 }`];
    return [sort.name, `{ "encoding": { ${sort.values.map((one, i) => `${JSON.stringify(one)}: ${i}`).join(", ")} } }`];
  });
  const rules = model.rules.map((rule): Line => {
    const names = [...indicesOf(rule).map(({ name }) => `\${${name}}`), ...rule.inputs.map(cell)];
    return [ruleKey(model, rule), "null", names.length ? `has ${names.join(", ")}` : undefined];
  });
  const sections = [
    `  "version": ${MAP_VERSION}`,
    section(
      "design",
      [],
      [
        ["module", '"top"'],
        ["files", '["top.sv"]'],
        ["parameters", model.sorts.some(({ kind }) => kind === "data") ? '{ "N": 2, "W": 8 }' : '{ "N": 2 }'],
        ["clock", '"clk"'],
        ["reset", '{ "signal": "rst_n", "active": "low" }'],
        ["ports", "{}", 'the other inputs, for the testbench: "req": "logic [N-1:0]"'],
      ],
    ),
    section("types", [], types),
    section(
      "variables",
      [
        'Each is an expression such as "state_q[${i}]", or "ghost" for the checker to keep it, or null to leave it out.',
      ],
      model.variables
        .filter((variable) => !isFailureFlag(variable))
        .map((variable) => [cell(variable), "null", `is ${typeOf(variable)}`]),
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
