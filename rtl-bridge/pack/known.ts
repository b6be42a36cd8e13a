// The checks that no signal is unknown (X). Such a value could make a condition skip, or be masked by another operand.
import { TRUE } from "../../src/model/expressions.js";
import type { Variable } from "../../src/model/model.js";
import { ruleKey } from "../map/map.js";
import type { Blanks } from "./blanks.js";
import { any, atEachCell, cellOf, spelt, type Check, type Cycles } from "./check.js";
import { Sight, unknown } from "./sight.js";

/** Their names are not yet those of the checker. */
export function knownChecks(blanks: Blanks): Check[] {
  const { vectors } = blanks;
  const { layout, map } = vectors;
  const sight = new Sight(blanks);
  const checks: Check[] = [];
  const add = (name: string, what: string, more: Partial<Check>, cycles: Cycles): void => {
    const check = { binders: [], body: TRUE, isSimulated: true, ...more };
    checks.push({ ...check, name, kind: "encoding", meaning: `${what} has no unknown (X or Z) bit`, cycles });
  };
  const plain = (bits: string): Partial<Check> => ({ raw: () => `!${unknown(bits)}` });
  add("reset", "the reset", plain("reset"), "was_reset");
  if (map.design.matches) add("matches", "design.matches", plain("in_step"), "running");
  for (const variable of vectors.mapped.filter((one) => !map.transient.includes(one))) {
    const raw: Check["raw"] = (indices) => `!in_step || ${sight.isKnown(variable, indices)}`;
    add(
      variable.name,
      `the signal of ${spelt(variable)}`,
      { ...atEachCell(variable), raw, trigger: "in_step" },
      "running",
    );
  }
  for (const tied of map.tied) {
    const { rule, event } = tied;
    const [key, fires] = [ruleKey(map.model, rule), vectors.flag("fires", rule)];
    if (!event || tied === map.tied.find((one) => one.event === event))
      add(
        `fires_${event?.key ?? key}`,
        `the signal that ${event?.key ?? key} fires`,
        plain(vectors.signalOf(tied).name),
        "running",
      );
    for (const input of vectors.knownInputs(rule)) {
      const binders = [...rule.parameters, ...cellOf(input)];
      const raw: Check["raw"] = (indices) =>
        `!${layout.cell(fires, indices.slice(0, rule.parameters.length))} || !${unknown(layout.cell(vectors.value(rule, input), indices))}`;
      add(`${key}_${input.name}`, `as ${key} fires, ${spelt(input)}`, { binders, raw, trigger: any(fires) }, "running");
    }
  }
  for (const channel of [...map.inputs, ...map.outputs]) {
    const { variable, signal } = channel;
    const [when, carried] = [vectors.when(channel), vectors.carried(channel)];
    const ghost = vectors.copy(map.inputs.includes(channel) ? "now" : "next", variable);
    const hidden = blanks.hidden(variable, signal);
    const raw: Check["raw"] = (indices) => {
      const at = (vector: Variable): string => layout.cell(vector, indices);
      const ways = [
        `!${at(when)}`,
        `!${unknown(at(carried))}`,
        ...(hidden ? [`${at(ghost)} == ${sight.constant(hidden)}`] : []),
        ...sight.isCopied(variable, `${at(ghost)} == ${layout.first(variable.sort)}`),
      ];
      return `!${unknown(at(when))} && (${ways.join(" || ")})`;
    };
    add(carried.name, `the port of ${spelt(variable)}`, { ...atEachCell(variable), raw }, "tracking");
  }

  return checks;
}
