// A self-checking testbench: a table of steps, the design, and a loop that drives each step and judges it.
import type { Design } from "../map/map.js";
import type { Template } from "../map/template.js";
import { packName } from "../pack/checker.js";
import type { Vectors } from "../pack/vectors.js";
import { block, commaList, comment, fileText, indent, timescale, waiving } from "../sv/text.js";
import { Leftovers } from "./leftovers.js";
import { Scoreboard } from "./scoreboard.js";
import { DESIGN_INSTANCE, moveTitle, namingFunction, valueNamer } from "./spelling.js";
import { stimulus } from "./stimulus.js";
import type { Table } from "./table.js";

const RESET_CYCLES = 2;
const PATIENCE = 200;
const MOVE_BITS = 20;

function portName({ tokens, entry }: Template): string {
  const isName = tokens.length === 1 && tokens[0].kind === "name";
  return isName ? tokens[0].text : entry.fail('a testbench needs the name of a port here, or for a reset a "drive"');
}

/** The table, and the fields of the row in hand. */
function steps({ map }: Vectors, table: Table): string[] {
  const valueBits = Math.max(1, ...table.moves.map((move) => table.valuesOf(table.ruleOf(move)).bits));
  const widths = { move: MOVE_BITS, fires: table.fires.bits, values: valueBits, after: table.state.bits };
  const fields = Object.entries(widths) as [keyof typeof widths, number][];
  const total = fields.reduce((sum, [, width]) => sum + width, 0);
  const state = `[${table.state.bits - 1}:0]`;
  const rows = table.rows.flatMap((row, i) => {
    const bits = fields.reduce((high, [name, width]) => (high << BigInt(width)) | BigInt(row[name]), 0n);
    const { chosen, byItself } = row.step;
    const titles = [chosen, ...byItself].map((one) => (one ? moveTitle(map, one.move) : "reset"));
    return [
      ...(chosen ? [] : [`brab_starts[${i}] = ${table.state.bits}'h${row.before.toString(16)};`]),
      `brab_table[${i}] = ${total}'h${bits.toString(16)}; ${comment(titles.join(", then "))}`,
    ];
  });
  return [
    comment("A row has the move to make (0 resets), every firing to expect, the move's values, and the state after."),
    `localparam int BRAB_ROWS = ${table.rows.length};`,
    `logic [${total - 1}:0] brab_table [0:BRAB_ROWS-1];`,
    `logic ${state} brab_starts [0:BRAB_ROWS-1];`,
    ...block("initial", rows),
    "",
    "int brab_row = 0;",
    "int brab_cycle = 0;",
    ...fields.map(([name, width]) => `wire [${width - 1}:0] brab_${name};`),
    `assign {${fields.map(([name]) => `brab_${name}`).join(", ")}} = brab_table[brab_row];`,
    `logic ${state} brab_previous;`,
    `wire ${state} brab_before = brab_move == 0 ? brab_starts[brab_row] : brab_previous;`,
    `logic [${table.fires.bits - 1}:0] brab_fired = '0;`,
    `wire brab_resetting = brab_move == 0 && brab_cycle < ${RESET_CYCLES};`,
  ];
}

function instance(design: Design, parameters: ReadonlyMap<string, number>): string[] {
  const { module, resetIsLow, edge, ports } = design;
  const [clock, ...resets] = [design.clock, ...(design.resetDrive ? [] : [design.reset])].map(portName);
  const overrides = [...parameters.keys()].map((name) => `.${name}(${name})`).join(", ");
  return [
    ...[...parameters].map(([name, value]) => `localparam ${name} = ${value};`),
    "",
    "logic brab_clock = 1'b0;",
    "always #5 brab_clock <= !brab_clock;",
    `wire ${clock} = ${edge === "negedge" ? "!" : ""}brab_clock;`,
    ...resets.map((reset) => `wire ${reset} = ${resetIsLow ? "!" : ""}brab_resetting;`),
    ...ports.map(({ name, type, unpacked }) => `${type} ${name}${unpacked};`),
    `${module} ${overrides && `#(${overrides}) `}${DESIGN_INSTANCE} (`,
    ...commaList([clock, ...resets, ...ports.map(({ name }) => name)].map((name) => `.${name}(${name})`)),
    ");",
  ];
}

export function testbenchModule(vectors: Vectors, table: Table, parameters: ReadonlyMap<string, number>): string {
  const { map } = vectors;
  const { model } = map;
  const parts = [
    [comment("How many cycles a step may take."), `parameter int BRAB_PATIENCE = ${PATIENCE};`],
    steps(vectors, table),
    namingFunction("brab_title", ["reset", ...table.moves.map((move) => moveTitle(map, move))]),
    ...model.sorts.map((sort) => (sort.kind === "enum" ? namingFunction(valueNamer(model, sort), sort.values) : [])),
    instance(map.design, parameters),
    new Leftovers(table).lines(),
    stimulus(vectors, table),
    new Scoreboard(vectors, table).lines(),
  ];
  return fileText([
    comment(`Runs of the model ${model.name}, written by brab. Compile this with the design and its checker.`),
    comment('It prints "witness: PASS", or says where the design departs from the model and ends with $fatal.'),
    ...timescale(map.design.timescale),
    // The design's outputs are read through the checker, so they are left unconnected.
    ...waiving(
      ["WIDTH", "UNUSED", "PINMISSING", "TIMESCALEMOD", "SYNCASYNCNET", "UNOPTFLAT", "BLKSEQ"],
      [`module ${packName(vectors, "_tb")};`, ...indent(parts.flatMap((part) => [...part, ""])), "endmodule"],
    ),
  ]);
}
