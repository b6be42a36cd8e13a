// The signal map of a generated design. Every variable is mapped, and a testbench drives every rule.
import { cellName, type Variable } from "../../src/model/model.js";
import { indicesOf } from "../map/map.js";
import type { Plan } from "./controller.js";
import { isSigned } from "./shapes.js";

const VERSION = 1;
const INDICES = ["i", "j"];

const hole = (name: string): string => `\${${name}}`;

export function signalMap({ model, module, signals, shapes }: Plan, files: readonly string[]): string {
  const cell = (signal: Variable, names: readonly string[]): string =>
    shapes.cell(signal, names.slice(0, signal.indices.length).map(hole), true);
  const entry = (signal: Variable, names: readonly string[], valid?: Variable): string | object => {
    const bits = cell(signal, names);
    if (valid) return { signal: bits, valid: cell(valid, names) };
    return isSigned(signal.sort) ? { signal: bits, signed: true } : bits;
  };
  const types = model.sorts.flatMap((sort) => {
    if (sort.kind === "enum") return [];
    const extent = shapes.extent(sort);
    return [[sort.name, { [sort.kind === "data" ? "width" : "size"]: Number(extent) || extent }] as const];
  });
  const variables = [...signals.state.values()].map(
    ({ variable, value, valid }) => [cellName(variable, INDICES), entry(value.q, INDICES, valid?.q)] as const,
  );
  const rules = signals.rules.map(({ rule, key, enable, fire, choices }) => {
    const names = indicesOf(rule).map(({ name }) => name);
    const values = choices.map(({ input, port }) => [input.name, entry(port, names)] as const);
    const drives = choices.map(({ input, port }) => [cell(port, names), hole(input.name)] as const);
    const tied = {
      fires: cell(fire, names),
      values: values.length > 0 ? Object.fromEntries(values) : undefined,
      drive: Object.fromEntries([[cell(enable, names), "1'b1"], ...drives]),
    };
    return [key, tied] as const;
  });
  const inputs = signals.rules.flatMap(({ enable, choices }) => [enable, ...choices.map(({ port }) => port)]);
  const map = {
    version: VERSION,
    design: {
      module,
      files,
      parameters: Object.fromEntries(shapes.settable),
      clock: "clk",
      reset: { signal: "rst_n", active: "low" },
      ports: Object.fromEntries(inputs.map((port) => [port.name, shapes.type(port, true)])),
    },
    types: Object.fromEntries(types),
    variables: Object.fromEntries(variables),
    rules: Object.fromEntries(rules),
  };
  return `${JSON.stringify(map, null, 2)}\n`;
}
