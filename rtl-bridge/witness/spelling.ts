// How a testbench names things: the checker's signals, and the model's moves and values in its messages.
import type { CompiledMove } from "../../src/finite/compile.js";
import type { Model } from "../../src/model/model.js";
import type { EnumSort } from "../../src/model/sorts.js";
import { ruleKey, type SignalMap } from "../map/map.js";
import { CHECKER_INSTANCE, WIRING_INSTANCE } from "../pack/wiring.js";
import { indent, verbatim } from "../sv/text.js";

export const DESIGN_INSTANCE = "dut";

export const inWiring = (name: string): string => `${DESIGN_INSTANCE}.${WIRING_INSTANCE}.${name}`;
export const inChecker = (name: string): string => inWiring(`${CHECKER_INSTANCE}.${name}`);

/** Processes, numbered as the design numbers them. */
export function designIds(map: SignalMap, sorts: readonly { name: string }[], ids: readonly number[]): number[] {
  return ids.map((id, i) => id - 1 + map.extents.get(sorts[i].name)!.base);
}

export function moveTitle(map: SignalMap, move: CompiledMove): string {
  const rule = map.model.rules[move.rule];
  const sorts = rule.parameters.map(({ sort }) => sort);
  const ids = designIds(map, sorts, move.args);
  return `${ruleKey(map.model, rule)}${ids.length > 0 ? `(${ids.join(", ")})` : ""}`;
}

/** A function from a position to its text. */
export function namingFunction(name: string, texts: readonly string[]): string[] {
  const arms = texts.map((text, i) => `${i}: ${name} = "${verbatim(text).replaceAll("%%", "%")}";`);
  return [
    `function automatic string ${name}(input int position);`,
    ...indent(["case (position)", ...indent([...arms, `default: ${name} = "an illegal code";`]), "endcase"]),
    "endfunction",
  ];
}

export function valueNamer({ sorts }: Model, sort: EnumSort): string {
  return `brab_value_name${sorts.findIndex(({ name }) => name === sort.name)}`;
}
