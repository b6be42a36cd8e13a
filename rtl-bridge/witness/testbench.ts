// A self-checking testbench: a table of steps, and a loop that drives each one and compares the design with the model.
// It reads the design through the checker's ports, but its verdict rests on no assertion.
import type { CompiledMove } from "../../src/finite/compile.js";
import { cellName, type Variable } from "../../src/model/model.js";
import { cellsOf } from "../../src/model/trace.js";
import { ruleKey } from "../map/map.js";
import { fill, type Template } from "../map/template.js";
import { packName } from "../pack/checker.js";
import { startOf } from "../pack/start.js";
import { freeArguments } from "../pack/stepper.js";
import type { Vectors } from "../pack/vectors.js";
import { CHECKER_INSTANCE, WIRING_INSTANCE } from "../pack/wiring.js";
import { block, commaList, comment, fileText, indent, verbatim, waiving } from "../sv/text.js";
import { DESIGN_INSTANCE, driveStatements, reach } from "./drive.js";
import type { Table } from "./table.js";

const RESET_CYCLES = 2;
const PATIENCE = 200;

const inChecker = (name: string): string => [DESIGN_INSTANCE, WIRING_INSTANCE, CHECKER_INSTANCE, name].join(".");
const fail = (message: string, ...values: string[]): string =>
  `begin $display("witness: FAIL in step %0d, %0s: ${message}", ${["brab_row", "brab_title(brab_move)", ...values].join(", ")}); brab_failed <= 1'b1; end`;

class Testbench {
  constructor(
    private readonly vectors: Vectors,
    private readonly table: Table,
  ) {}

  title(move: CompiledMove): string {
    const rule = this.table.ruleOf(move);
    const ids = this.ids(
      rule.parameters.map(({ sort }) => sort),
      move.args,
    );
    return `${ruleKey(this.vectors.map.model, rule)}${ids.length > 0 ? `(${ids.join(", ")})` : ""}`;
  }

  /** The design, its ports and its clock. */
  design(parameters: ReadonlyMap<string, number>): string[] {
    const { module, clock, reset, resetIsLow, edge, ports } = this.vectors.map.design;
    const [clockName, resetName] = [clock, reset].map(portName);
    const names = [clockName, resetName, ...ports.map(({ name }) => name)];
    const overrides = [...parameters.keys()].map((name) => `.${name}(${name})`).join(", ");
    return [
      ...[...parameters].map(([name, value]) => `localparam ${name} = ${value};`),
      "",
      "logic brab_clock = 1'b0;",
      "always #5 brab_clock <= !brab_clock;",
      `wire ${clockName} = ${edge === "negedge" ? "!" : ""}brab_clock;`,
      `wire ${resetName} = ${resetIsLow ? "!" : ""}brab_resetting;`,
      ...ports.map(({ name, type, unpacked }) => `${type} ${name}${unpacked};`),
      `${module} ${overrides && `#(${overrides}) `}${DESIGN_INSTANCE} (`,
      ...commaList(names.map((name) => `.${name}(${name})`)),
      ");",
    ];
  }

  /** The table, and the fields of the row in hand. */
  steps(): string[] {
    const { table } = this;
    const valueBits = Math.max(1, ...table.moves.map((move) => table.valuesOf(table.ruleOf(move)).bits));
    const widths = { move: 20, fires: table.fires.bits, values: valueBits, after: table.state.bits };
    const fields = Object.entries(widths) as [keyof typeof widths, number][];
    const total = fields.reduce((sum, [, width]) => sum + width, 0);
    const rows = table.rows.map((row, i) => {
      const bits = fields.reduce((high, [name, width]) => (high << BigInt(width)) | BigInt(row[name]), 0n);
      const { chosen, byItself } = row.step;
      const titles = [chosen ? this.title(chosen.move) : "reset", ...byItself.map(({ move }) => this.title(move))];
      const start = chosen ? "" : ` brab_starts[${i}] = ${table.state.bits}'h${row.before.toString(16)};`;
      return `brab_table[${i}] = ${total}'h${bits.toString(16)};${start} ${comment(`Fires ${titles.join(", then ")}`.replace("Fires reset", "Reset"))}`;
    });
    const titles = table.moves.map(
      (move, i) => `${i + 1}: brab_title = "${verbatim(this.title(move)).replaceAll("%%", "%")}";`,
    );
    return [
      comment("A row has the move to make (0 resets), every firing to expect, the move's values, and the state after."),
      `localparam int BRAB_ROWS = ${rows.length};`,
      `logic [${total - 1}:0] brab_table [0:BRAB_ROWS-1];`,
      `logic [${table.state.bits - 1}:0] brab_starts [0:BRAB_ROWS-1];`,
      ...block("initial", rows),
      "",
      "int brab_row = 0;",
      "int brab_cycle = 0;",
      "logic brab_failed = 1'b0;",
      ...fields.map(([name, width]) => `wire [${width - 1}:0] brab_${name};`),
      `assign {${fields.map(([name]) => `brab_${name}`).join(", ")}} = brab_table[brab_row];`,
      `logic [${table.state.bits - 1}:0] brab_previous;`,
      `wire [${table.state.bits - 1}:0] brab_before = brab_move == 0 ? brab_starts[brab_row] : brab_previous;`,
      `logic [${table.fires.bits - 1}:0] brab_fired = '0;`,
      `wire brab_resetting = brab_move == 0 && brab_cycle < ${RESET_CYCLES};`,
      "",
      "function automatic string brab_title(input int move);",
      ...indent(["case (move)", ...indent([...titles, 'default: brab_title = "reset";']), "endcase"]),
      "endfunction",
    ];
  }

  /** Every port is idle, but for those that make the move in hand happen. */
  driving(): string[] {
    const { vectors, table } = this;
    const { map } = vectors;
    const open = startOf(vectors).definitions.filter(({ value }) => !value);
    const freeValues = map.free.flatMap((rule) =>
      vectors.knownInputs(rule).map((input) => vectors.value(rule, input).name),
    );
    const selectors = map.free.length > 0 ? ["free_rule", ...freeArguments(vectors), ...freeValues] : [];
    const idle = map.design.ports.flatMap(({ name, unpacked, idle: value }) => {
      const text = value ? fill(value, String, (token) => reach(map, token)) : "'0";
      if (!unpacked || text.startsWith("'{")) return [`${name} = ${text};`];
      const indices = unpacked.match(/\[/g)!.map((_, i) => `brab_i${i}`);
      return [`foreach (${name}[${indices.join(", ")}]) ${name}[${indices.join("][")}] = ${text};`];
    });
    const arms = table.moves.flatMap((move, i) => {
      const rule = table.ruleOf(move);
      const tied = map.tied.find((one) => one.rule === rule);
      const choice = (): string[] => [
        `${inChecker("free_rule")} = ${map.free.indexOf(rule) + 1};`,
        ...move.args.map((id, k) => `${inChecker(freeArguments(vectors)[k])} = ${id - 1};`),
        ...vectors
          .knownInputs(rule)
          .map(
            (input) =>
              `${inChecker(vectors.value(rule, input).name)} = brab_values${table.valuesOf(rule).select(input)};`,
          ),
      ];
      return [
        comment(`Move ${this.title(move)}`),
        ...block(
          `${i + 1}: if (!brab_fired[${table.bitOf(move)}])`,
          tied ? driveStatements(map, table, tied, move) : choice(),
        ),
      ];
    });
    return block("always @*", [
      ...idle,
      ...selectors.map((name) => `${inChecker(name)} = '0;`),
      ...open.map(
        ({ ghost }) => `${inChecker(vectors.copy("open", ghost).name)} = brab_before${table.state.select(ghost)};`,
      ),
      "case (brab_done ? 0 : brab_move)",
      ...indent([...arms, "default: ;"]),
      "endcase",
    ]);
  }

  checking(): string[] {
    const { vectors, table } = this;
    const flags = table.fires.variables.map(({ name }) => inChecker(name)).reverse();
    const rules = [...vectors.map.tied.map(({ rule }) => rule), ...vectors.map.free];
    const forEachRule = (bits: string, message: string): string[] =>
      rules.map((rule) => {
        const select = table.fires.select(vectors.flag("fires", rule));
        return `if (${bits}${select} !== '0) ${fail(`${verbatim(ruleKey(vectors.map.model, rule))} ${message} (at the nodes %b)`, `${bits}${select}`)}`;
      });
    const finish = [
      ...vectors.tracked.flatMap((variable) => this.comparison(variable)),
      "brab_previous <= brab_after;",
      "brab_fired <= '0;",
      "brab_sent <= '0;",
      "brab_cycle <= 0;",
      "if (brab_row < BRAB_ROWS - 1) brab_row <= brab_row + 1;",
      "else brab_done <= 1'b1;",
    ];
    const wait = [
      "brab_fired <= brab_fired | brab_firing;",
      ...this.outputs(),
      ...block(`if (brab_cycle > BRAB_PATIENCE)`, [
        `if (brab_missing == '0) ${fail("the design does not come to match the model")}`,
        ...forEachRule("brab_missing", "does not fire"),
      ]),
    ];
    return [
      `wire [${table.fires.bits - 1}:0] brab_firing = ${flags.length > 0 ? `{${flags.join(", ")}}` : "'0"};`,
      `wire [${table.fires.bits - 1}:0] brab_missing = brab_fires & ~brab_fired;`,
      `wire [${table.fires.bits - 1}:0] brab_stray = brab_firing & ~brab_missing;`,
      comment("Which cells the design's outputs have written in this step, and with what."),
      `logic [${table.state.bits - 1}:0] brab_sent = '0, brab_message;`,
      "logic brab_done = 1'b0;",
      "",
      ...block("always @(posedge brab_clock)", [
        "brab_cycle <= brab_cycle + 1;",
        'if (brab_failed) $fatal(1, "the design departs from the model");',
        ...block("else if (brab_done)", ['$display("witness: PASS, %0d steps", BRAB_ROWS);', "$finish;"]),
        ...block("else if (!brab_resetting)", [
          ...forEachRule("brab_stray", "fires, which the model's run does not"),
          ...block(`if (brab_missing == '0 && ${inChecker("in_step")})`, finish),
          ...block("else", wait),
        ]),
      ]),
    ];
  }

  private outputs(): string[] {
    const { vectors, table } = this;
    return vectors.map.outputs.flatMap((channel) =>
      cellsOf(channel.variable, table.extents).map((indices, nth) => {
        const { variable } = channel;
        const width = table.state.cellWidth(variable.sort);
        const carried = `${inChecker(vectors.carried(channel).name)}[${nth * width} +: ${width}]`;
        const note = `brab_sent[${table.state.offset(variable, indices)}] <= 1'b1; brab_message${table.state.select(variable, indices)} <= ${carried};`;
        return `if (${inChecker(vectors.when(channel).name)}[${nth}] !== 1'b0) begin ${note} end`;
      }),
    );
  }

  /** The design's state, or what its outputs have made of a ghost, against the model's. */
  private comparison(variable: Variable): string[] {
    const { vectors, table } = this;
    const { sort, optional } = variable;
    const isMapped = vectors.map.mapped.has(variable.name);
    const isOutput = vectors.map.outputs.some((channel) => channel.variable === variable);
    if (!isMapped && !isOutput) return [];
    const free = table.moves.flatMap((move, i) =>
      vectors.map.free.includes(table.ruleOf(move)) &&
      move.writes.some(({ slot }) => table.slots[slot].variable === variable)
        ? [`brab_move != ${i + 1}`]
        : [],
    );
    const lines = cellsOf(variable, table.extents).map((indices, nth) => {
      const [width, select] = [table.state.cellWidth(sort), table.state.select(variable, indices)];
      const expected = `brab_after${select}`;
      const sent = `brab_sent[${table.state.offset(variable, indices)}]`;
      const actual = isMapped
        ? `${inChecker(vectors.copy("design", variable).name)}[${nth * width} +: ${width}]`
        : `(${sent} ? brab_message${select} : brab_before${select})`;
      const nodes = sort.kind === "index" ? table.extents.get(sort.name)! : 0;
      const excuses = [
        ...(sort.kind === "index" && sort.open ? [`(${expected} >= ${nodes} && ${actual} >= ${nodes})`] : []),
        ...(!isMapped && optional ? [`(${sent} && ${expected} == ${nodes})`] : []),
      ];
      const name = verbatim(cellName(variable, this.ids(variable.indices, indices)));
      const differs = [`${actual} !== ${expected}`, ...excuses.map((excuse) => `${excuse} !== 1'b1`)].join(" && ");
      const spell = (bits: string): [string, string] =>
        sort.kind === "enum"
          ? ["%0s", `${this.namer(variable)}(${bits})`]
          : sort.kind === "data"
            ? ["'h%0h", `${width - 1}'(${bits})`]
            : ["%0d", bits];
      const [[format, is], [, should]] = [actual, expected].map(spell);
      return `if (${differs}) ${fail(`${isMapped ? "" : "by the outputs, "}${name} is ${format}, not ${format}`, is, should)}`;
    });
    return free.length > 0 && !isMapped ? block(`if (${free.join(" && ")})`, lines) : lines;
  }

  private namer({ sort }: Variable): string {
    return `brab_value_name${this.vectors.map.model.sorts.findIndex(({ name }) => "name" in sort && name === sort.name)}`;
  }

  /** For each enumeration, a function from a position to its name. */
  namers(): string[] {
    return this.vectors.map.model.sorts.flatMap((sort, i) => {
      if (sort.kind !== "enum") return [];
      const name = `brab_value_name${i}`;
      const arms = sort.values.map((value, k) => `${k}: ${name} = "${verbatim(value).replaceAll("%%", "%")}";`);
      return [
        `function automatic string ${name}(input int position);`,
        ...indent(["case (position)", ...indent([...arms, `default: ${name} = "an illegal code";`]), "endcase"]),
        "endfunction",
      ];
    });
  }

  private ids(sorts: readonly { readonly name: string }[], ids: readonly number[]): number[] {
    return ids.map((id, i) => id - 1 + this.vectors.map.extents.get(sorts[i].name)!.base);
  }
}

function portName({ tokens, entry }: Template): string {
  return tokens.length === 1 && tokens[0].kind === "name"
    ? tokens[0].text
    : entry.fail("a testbench needs the name of a port here");
}

export function testbenchModule(vectors: Vectors, table: Table, parameters: ReadonlyMap<string, number>): string {
  const bench = new Testbench(vectors, table);
  return fileText([
    comment(
      `Runs of the model ${vectors.map.model.name}, written by brab. Compile this with the design and its checker.`,
    ),
    comment('It prints "witness: PASS", or says where the design departs from the model and ends with $fatal.'),
    // The design's outputs are read through the checker, so they are left unconnected.
    ...waiving(
      ["WIDTH", "UNUSED", "PINMISSING", "TIMESCALEMOD", "SYNCASYNCNET", "UNOPTFLAT"],
      [
        `module ${packName(vectors, "_tb")};`,
        ...indent([
          comment("How many cycles a step may take."),
          `parameter int BRAB_PATIENCE = ${PATIENCE};`,
          "",
          ...[bench.steps(), bench.namers(), bench.design(parameters), bench.driving(), bench.checking()].flatMap(
            (part) => [...part, ""],
          ),
        ]),
        "endmodule",
      ],
    ),
  ]);
}
