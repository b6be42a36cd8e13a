// The part of a testbench that judges. It waits for the firings of the step in hand, then compares the design's state
// and outputs with the model's. It reads the design through the checker's ports, but needs none of its assertions.
import { cellName, type Variable } from "../../src/model/model.js";
import { cellsOf } from "../../src/model/trace.js";
import { ruleKey } from "../map/map.js";
import { Sight } from "../pack/sight.js";
import type { Vectors } from "../pack/vectors.js";
import { block, comment, verbatim } from "../sv/text.js";
import { Leftovers } from "./leftovers.js";
import { designIds, inChecker, valueNamer } from "./spelling.js";
import type { Table } from "./table.js";

function failIf(condition: string, message: string, ...values: string[]): string {
  const args = ["brab_row", "brab_step", ...values].join(", ");
  const report = `$display("witness: FAIL in step %0d, %0s: ${message}", ${args});`;
  return `if (${condition}) begin ${report} brab_failed <= 1'b1; end`;
}

export class Scoreboard {
  private readonly sight: Sight;
  private readonly leftovers: Leftovers;

  constructor(
    private readonly vectors: Vectors,
    private readonly table: Table,
  ) {
    this.sight = new Sight(table.blanks);
    this.leftovers = new Leftovers(table);
  }

  lines(): string[] {
    const { vectors, table } = this;
    const flags = table.fires.variables.map(({ name }) => inChecker(name)).reverse();
    const firings = `wire [${table.fires.bits - 1}:0]`;
    const finish = [
      ...vectors.mapped.flatMap((variable) => this.held(variable, "")),
      ...vectors.ghosts.flatMap((variable) => [...this.sent(variable), ...this.held(variable, "the ghost ")]),
      "brab_previous <= brab_after;",
      "brab_sent <= '0;",
      "brab_cycle <= 0;",
      "if (brab_row == BRAB_ROWS - 1) brab_done <= 1'b1;",
      ...block("else", ["brab_row <= brab_row + 1;", "brab_beat <= 0;", "brab_fired <= '0;"]),
    ];
    const wait = [
      "brab_fired <= brab_fired | brab_firing;",
      "if (brab_beat_ends) brab_beat <= brab_beat + 1;",
      ...block("if (brab_cycle > BRAB_PATIENCE)", [
        failIf("brab_driving", "its drive waits for a condition that does not come true"),
        failIf("brab_missing == '0 && !brab_driving", "the design does not come to match the model"),
        ...this.failForRules("brab_missing", "does not fire"),
      ]),
    ];
    return [
      `${firings} brab_firing = ${flags.length > 0 ? `{${flags.join(", ")}}` : "'0"};`,
      `${firings} brab_missing = brab_fires & ~brab_fired;`,
      `${firings} brab_stray = brab_firing & ~brab_missing;`,
      comment("Which cells the design's outputs have written in this step, and with what."),
      `logic [${table.state.bits - 1}:0] brab_sent = '0, brab_message;`,
      "logic brab_failed = 1'b0, brab_done = 1'b0;",
      "string brab_step;",
      "",
      ...block("always @(posedge brab_clock)", [
        // Called once: Verilator inlines a function into every message that calls it.
        "brab_step = brab_title(brab_move);",
        "brab_cycle <= brab_cycle + 1;",
        'if (brab_failed) $fatal(1, "the design departs from the model");',
        ...block("else if (brab_done)", [
          "`ifdef __ICARUS__",
          `if (${inChecker("has_failed")}) $fatal(1, "witness: FAIL, since an assertion failed"); else`,
          "`endif",
          '$display("witness: PASS, %0d steps", BRAB_ROWS);',
          "$finish;",
        ]),
        ...block("else if (!brab_resetting)", [
          ...this.failForRules("brab_stray", "fires, which the model's run does not"),
          ...block(`if (brab_missing == '0 && !brab_driving && ${inChecker("in_step")})`, finish),
          ...block("else", wait),
          ...this.noteOutputs(),
        ]),
      ]),
    ];
  }

  private failForRules(bits: string, message: string): string[] {
    const { vectors, table } = this;
    const { model, tied, free } = vectors.map;
    return [...tied.map(({ rule }) => rule), ...free].map((rule) => {
      const own = `${bits}${table.fires.select(vectors.flag("fires", rule))}`;
      return failIf(`${own} !== '0`, `${verbatim(ruleKey(model, rule))} ${message} (a bit for each node: %b)`, own);
    });
  }

  private noteOutputs(): string[] {
    const { vectors, table } = this;
    return vectors.map.outputs.flatMap((channel) =>
      cellsOf(channel.variable, table.extents).flatMap((indices, nth) =>
        block(`if (${inChecker(vectors.when(channel).name)}[${nth}] !== 1'b0)`, [
          `brab_sent[${table.state.offset(channel.variable, indices)}] <= 1'b1;`,
          `brab_message${table.state.select(channel.variable, indices)} <= ${this.cell(this.sight.carried(channel), nth)};`,
        ]),
      ),
    );
  }

  private held(variable: Variable, prefix: string): string[] {
    const vector = this.vectors.copy("now", variable);
    return cellsOf(variable, this.table.extents).map((indices, nth) =>
      this.expect(variable, indices, this.cell(vector, nth), prefix, this.leftovers.ofCell(variable, indices, nth)),
    );
  }

  /** What the design's outputs have made of a ghost, in a step that is not the environment's own. */
  private sent(variable: Variable): string[] {
    const { vectors, table } = this;
    if (!vectors.map.outputs.some((channel) => channel.variable === variable)) return [];
    const { sort, optional } = variable;
    const lines = cellsOf(variable, table.extents).map((indices) => {
      const [select, isSent] = [
        table.state.select(variable, indices),
        `brab_sent[${table.state.offset(variable, indices)}]`,
      ];
      const none = sort.kind === "index" ? table.extents.get(sort.name) : 0;
      const anyBitsDo = optional ? [`${isSent} && brab_after${select} == ${none}`] : [];
      const actual = `(${isSent} ? brab_message${select} : brab_before${select})`;
      const blank = vectors.map.outputs
        .filter((channel) => channel.variable === variable && !optional)
        .flatMap(({ signal }) =>
          this.leftovers.isUndefined(variable, indices, signal).map((one) => `${isSent} && ${one}`),
        );
      return this.expect(variable, indices, actual, "by the outputs, ", [...anyBitsDo, ...blank]);
    });
    const others = table.moves.flatMap((move, i) => {
      const writesIt = move.writes.some(({ slot }) => table.slots[slot].variable.name === variable.name);
      return writesIt && vectors.map.free.includes(table.ruleOf(move)) ? [`brab_move != ${i + 1}`] : [];
    });
    return others.length > 0 ? block(`if (${others.join(" && ")})`, lines) : lines;
  }

  private expect(
    variable: Variable,
    indices: number[],
    actual: string,
    prefix: string,
    excuses: string[] = [],
  ): string {
    const { table } = this;
    const { map } = this.vectors;
    const { sort } = variable;
    const expected = `brab_after${table.state.select(variable, indices)}`;
    const nodes = sort.kind === "index" && sort.open ? table.extents.get(sort.name) : undefined;
    const bothOutside = nodes === undefined ? [] : [`${expected} >= ${nodes} && ${actual} >= ${nodes}`];
    const differs = [
      `${actual} !== ${expected}`,
      ...[...excuses, ...bothOutside, ...this.leftovers.ofData(variable, expected, actual)].map(
        (one) => `(${one}) !== 1'b1`,
      ),
    ];
    const spell = (bits: string): string => {
      if (sort.kind === "enum") return `${valueNamer(map.model, sort)}(${bits})`;
      if (sort.kind === "index") return `${bits} + ${map.extents.get(sort.name)!.base}`;
      if (sort.kind === "data") return `${table.state.cellWidth(sort) - 1}'(${bits})`;
      return sort.kind === "bool" ? bits : `$signed(${bits})`;
    };
    const format = sort.kind === "enum" ? "%0s" : sort.kind === "data" ? "'h%0h" : "%0d";
    const name = verbatim(cellName(variable, designIds(map, variable.indices, indices)));
    return failIf(differs.join(" && "), `${prefix}${name} is ${format}, not ${format}`, spell(actual), spell(expected));
  }

  private cell(vector: Variable, nth: number): string {
    const width = this.table.state.cellWidth(vector.sort);
    return `${inChecker(vector.name)}[${nth * width} +: ${width}]`;
  }
}
