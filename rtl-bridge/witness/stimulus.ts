// The part of a testbench that drives. Every port is idle, but for those that make the move in hand happen.
import type { CompiledMove } from "../../src/finite/compile.js";
import type { Port, SignalMap } from "../map/map.js";
import { fill } from "../map/template.js";
import { startOf } from "../pack/start.js";
import { freeArguments } from "../pack/stepper.js";
import type { Vectors } from "../pack/vectors.js";
import { block, comment, indent } from "../sv/text.js";
import { driveStatements, reach } from "./drive.js";
import { inChecker, moveTitle } from "./spelling.js";
import type { Table } from "./table.js";

function idleStatement(map: SignalMap, { name, unpacked, idle }: Port): string {
  const value = idle ? fill(idle, String, (token) => reach(map, token)) : "'0";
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
  const arms = table.moves.flatMap((move, i) => {
    const tied = map.tied.find(({ rule }) => rule === table.ruleOf(move));
    const statements = tied ? driveStatements(map, table, tied, move) : freeChoice(vectors, table, move);
    return [
      comment(`Move ${moveTitle(map, move)}`),
      ...block(`${i + 1}: if (!brab_fired[${table.bitOf(move)}])`, statements),
    ];
  });
  return block("always @*", [
    ...map.design.ports.map((port) => idleStatement(map, port)),
    ...choices.map((name) => `${inChecker(name)} = '0;`),
    ...open.map((one) => `${inChecker(vectors.copy("open", one).name)} = brab_before${table.state.select(one)};`),
    "case (brab_move)",
    ...indent([...arms, "default: ;"]),
    "endcase",
  ]);
}
