// The part of a testbench that drives. Every port is idle, but for those that make the move in hand happen.
import type { CompiledMove } from "../../src/finite/compile.js";
import type { Port, SignalMap } from "../map/map.js";
import { fill, type Template } from "../map/template.js";
import { startOf } from "../pack/start.js";
import { freeArguments } from "../pack/stepper.js";
import type { Vectors } from "../pack/vectors.js";
import { block, comment, indent } from "../sv/text.js";
import { beatsOf, reach } from "./drive.js";
import { inChecker, moveTitle } from "./spelling.js";
import type { Table } from "./table.js";

const text = (map: SignalMap, template: Template): string => fill(template, String, (token) => reach(map, token));

function idleStatement(map: SignalMap, { name, unpacked, idle }: Port): string {
  const value = idle ? text(map, idle) : "'0";
  if (!unpacked.includes("[") || value.startsWith("'{")) return `${name} = ${value};`;
  const indices = unpacked.match(/\[/g)!.map((_, i) => `brab_i${i}`);
  return `foreach (${name}[${indices.join(", ")}]) ${name}[${indices.join("][")}] = ${value};`;
}

function freeChoice(vectors: Vectors, table: Table, move: CompiledMove): string[] {
  const rule = table.ruleOf(move);
  const values = table.valuesOf(rule);
  return [
    `${inChecker("free_rule")} = ${vectors.map.free.indexOf(rule) + 1};`,
    ...move.args.map((id, i) => `${inChecker(freeArguments(vectors)[i])} = ${id - 1};`),
    ...values.variables.map((one) => `${inChecker(vectors.value(rule, one).name)} = brab_values${values.select(one)};`),
  ];
}

export function stimulus(vectors: Vectors, table: Table): string[] {
  const { map } = vectors;
  const open = startOf(vectors).definitions.flatMap(({ ghost, value }) => (value ? [] : [ghost]));
  const values = map.free.flatMap((rule) => vectors.knownInputs(rule).map((one) => vectors.value(rule, one).name));
  const choices = map.free.length > 0 ? ["free_rule", ...freeArguments(vectors), ...values] : [];
  const drivers = table.moves.map((move) => {
    const tied = map.tied.find(({ rule }) => rule === table.ruleOf(move));
    const beats = tied ? beatsOf(map, table, tied, move) : [{ statements: freeChoice(vectors, table, move), ends: "" }];
    return { move, beats, isHeld: tied?.isHeld ?? true };
  });
  const arms = drivers.flatMap(({ move, beats, isHeld }, i) => [
    comment(`Move ${moveTitle(map, move)}`),
    ...(isHeld
      ? block(`${i + 1}: if (!brab_fired[${table.bitOf(move)}])`, beats[0].statements)
      : block(
          `${i + 1}:`,
          beats.flatMap(({ statements }, beat) => block(`if (brab_beat == ${beat})`, statements)),
        )),
  ]);
  const inBeat = drivers.flatMap(({ beats, isHeld }, i) =>
    isHeld ? [] : beats.map(({ ends }, beat) => ({ when: `brab_move == ${i + 1} && brab_beat == ${beat}`, ends })),
  );
  const anyOf = (conditions: readonly string[]): string => ["1'b0", ...conditions].join("\n  || ");
  const beats = [
    comment("How far a driver of several cycles has come."),
    "int brab_beat = 0;",
    `wire brab_driving = ${anyOf(inBeat.map(({ when }) => when))};`,
    `wire brab_beat_ends = ${anyOf(inBeat.map(({ when, ends }) => `${when} && ${ends}`))};`,
  ];
  return [
    ...beats,
    ...block("always @*", [
      ...map.design.ports.map((port) => idleStatement(map, port)),
      ...choices.map((name) => `${inChecker(name)} = '0;`),
      ...open.map((one) => `${inChecker(vectors.copy("open", one).name)} = brab_before${table.state.select(one)};`),
      "case (brab_move)",
      ...indent([...arms, "default: ;"]),
      "endcase",
      ...(map.design.resetDrive
        ? block(
            "if (brab_resetting)",
            map.design.resetDrive.map(({ port, value }) => `${text(map, port)} = ${text(map, value)};`),
          )
        : []),
    ]),
  ];
}
