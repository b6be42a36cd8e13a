// What a simulation says at its end: how often each check was evaluated, and whether any was.
import { block, comment } from "../sv/text.js";
import type { Check } from "./check.js";
import { simulated } from "./phases.js";

/** `optional` are the checks that BRAB_PROPERTIES_ONLY removes. */
export function tally(edge: string, basic: readonly Check[], optional: readonly Check[]): string[] {
  const conditionOf = ({ kind, cycles, trigger, raw }: Check): string =>
    [cycles, kind === "cover" ? raw!([]) : trigger].filter(Boolean).join(" && ");
  const phases = ["1'b1", "running", "tracking && in_step", "comparing"];
  const conditions = [...new Set([...phases, ...[...basic, ...optional].map(conditionOf)])];
  const counter = (condition: string): string => `tally_${conditions.indexOf(condition)}`;
  const [edges, running, tracking, comparing] = phases.map(counter);
  const line = (check: Check): string => {
    const [verb, count] = [check.kind === "cover" ? "happened" : "evaluated", counter(conditionOf(check))];
    const label = `"brab: ${check.name}`;
    return [
      `if (${count} == 0) $display(${label} never ${verb}");`,
      `else if (${count} == 1) $display(${label} ${verb} in 1 cycle");`,
      `else $display(${label} ${verb} in %0d cycles", ${count});`,
    ].join("\n");
  };
  const alarms = [
    [`${edges} == 0`, "the checks never ran: the clock never ticked"],
    ["!was_reset", "the checks never ran: no reset was seen"],
    [`${running} == 0`, "the checks never ran: the reset never ended"],
    [`${tracking} == 0`, "the checks never ran: design.matches was never true after reset"],
    [`${comparing} == 0`, "the checks of steps never ran: the design matched the model only once after a reset"],
    ...basic.flatMap((check) => (check.alarm ? [[`${counter(conditionOf(check))} == 0`, check.alarm]] : [])),
  ];
  return simulated([
    comment("How often each check was evaluated. A run in which none was is not a pass."),
    ...conditions.map((condition) => `longint ${counter(condition)} = 0;`),
    ...block(
      `always @(${edge} clk)`,
      conditions.map((condition) => `if (${condition}) ${counter(condition)} <= ${counter(condition)} + 1;`),
    ),
    ...block("final", [
      `$display("brab: %m checked %0d of %0d cycles", ${tracking}, ${edges});`,
      ...basic.map(line),
      "`ifndef BRAB_PROPERTIES_ONLY",
      ...optional.map(line),
      "`endif",
      ...alarms.map(([condition, text], i) => `${i > 0 ? "else " : ""}if (${condition}) $error("brab: ${text}");`),
    ]),
  ]);
}
