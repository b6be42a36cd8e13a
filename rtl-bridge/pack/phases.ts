// The part of a checker that knows where a run stands: in reset, waiting for a first match, or comparing.
import { block, comment, indent } from "../sv/text.js";
import type { Vectors } from "./vectors.js";

/** Lines for simulators only. */
export const simulated = (lines: readonly string[], otherwise: readonly string[] = []): string[] => [
  "`ifdef BRAB_SIMULATING",
  ...lines,
  ...(otherwise.length > 0 ? ["`else", ...otherwise] : []),
  "`endif",
];

/** A design whose reset is synchronous ignores such a pulse, so a later one counts only if the design shows it. */
function pulses(vectors: Vectors): string[] {
  const shown = vectors.mapped.map((one) => vectors.copy("design", one));
  const before = shown.map((one) => ({ ...one, name: `before_pulse_${one.name}` }));
  const changed = shown.map(({ name }, i) => `${name} !== ${before[i].name}`);
  return [
    comment("A reset that no clock edge sees counts if it is the first, or if the mapped signals change under it."),
    "int pulses = 0, pulses_met = 0;",
    "logic reset_was_clocked = 1'b0;",
    ...before.map((one) => `${vectors.declare(one)};`),
    comment("With only two states, reset cannot fall without having been high."),
    "`ifdef VERILATOR",
    "logic reset_rose = 1'b1;",
    "`else",
    "logic reset_rose = 1'b0;",
    "`endif",
    ...block("always @(posedge reset)", [
      "reset_rose <= reset === 1'b1;",
      ...shown.map(({ name }, i) => `${before[i].name} <= ${name};`),
    ]),
    "always @(negedge reset)",
    ...indent([
      "if (reset_rose && reset === 1'b0 && !reset_was_clocked && $realtime > 0)",
      `  if (${["!was_reset", ...changed].join(" || ")}) pulses <= pulses + 1;`,
    ]),
    ...block(`always @(${vectors.map.design.edge} clk)`, [
      "pulses_met <= pulses;",
      "reset_was_clocked <= reset === 1'b1;",
    ]),
    "assign pulsed = pulses != pulses_met;",
  ];
}

/** Where only some nodes are followed, `outside` says that another one changes what they share. */
function amongOthers({ map }: Vectors): string[] {
  return [
    comment("lost: a node that is not followed has changed the shared state since the design last matched the model."),
    "logic lost;",
    "wire losing = outside || (lost && !in_step);",
    `always @(${map.design.edge} clk) lost <= !reset && losing;`,
    "wire tracking = running && (in_step || (!fresh && !lost));",
    "wire stepping = tracking && !outside;",
    "wire comparing = running && in_step && !fresh && !lost;",
  ];
}

export function phases(vectors: Vectors, followsAll = true): string[] {
  return [
    comment("fresh: the design has not matched the model since reset."),
    "logic reset_seen = 1'b0;",
    "logic still_fresh;",
    "wire pulsed;",
    "wire was_reset = reset_seen || pulsed;",
    "wire fresh = still_fresh || pulsed;",
    ...block(`always @(${vectors.map.design.edge} clk)`, [
      "if (reset || pulsed) reset_seen <= 1'b1;",
      "still_fresh <= reset || (fresh && !in_step);",
    ]),
    ...simulated(pulses(vectors), ["assign pulsed = 1'b0;"]),
    "wire running = was_reset && !reset;",
    "wire starting = running && in_step && fresh;",
    "wire predicting = running && !fresh;",
    ...(followsAll
      ? ["wire tracking = running && (in_step || !fresh);", "wire comparing = running && in_step && !fresh;"]
      : amongOthers(vectors)),
    "`ifdef __ICARUS__",
    "logic has_failed = 1'b0; // Icarus runs on after an error, and ends with exit code 0.",
    "`endif",
    "`ifdef FORMAL",
    '`BRAB_ASSUME(reset_comes_first, !was_reset, reset, ("brab: reset_comes_first failed"))',
    "`endif",
  ];
}
