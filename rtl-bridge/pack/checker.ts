// The checker module. Its sizes are parameters and its ports are flat, and it knows nothing of the design's names.
import { cellName, type Model } from "../../src/model/model.js";
import type { Sort } from "../../src/model/sorts.js";
import { expressionsOf, subexpressions } from "../../src/model/traverse.js";
import { extend } from "../sv/procedure.js";
import { block, commaList, comment, fileText, identifier, indent, timescale, verbatim, waiving } from "../sv/text.js";
import type { Blanks } from "./blanks.js";
import type { Check } from "./check.js";
import { phases, simulated } from "./phases.js";
import type { Start } from "./start.js";
import { Stepper } from "./stepper.js";
import { tally } from "./tally.js";
import type { Vectors } from "./vectors.js";

const LONGEST_MESSAGE = 240;

/** The name of a module or file of the pack. */
export function packName({ map }: Vectors, part: string): string {
  return `${identifier(map.design.module).replace(/^(?=\d|$)/, "m")}${part}`;
}

/**
 * Icarus takes no label on an assertion and ignores covers. Yosys takes no action block, and no label inside a loop,
 * so there an instance carries the name, and its path the nodes.
 */
function macros(edge: string, checker: string): string[] {
  const concurrent = `@(${edge} clk) disable iff (reset)`;
  const forBoth = (body: (verb: string) => string): string[] =>
    ["assert", "assume"].map((verb) => `\`define BRAB_${verb.toUpperCase()}(NAME, WHEN, HOLDS, MESSAGE) ${body(verb)}`);
  return [
    "`ifdef YOSYS",
    "`elsif FORMAL",
    "`else",
    "  `define BRAB_SIMULATING",
    "`endif",
    ...simulated(["  `define BRAB_ONLY_IF(CONDITION) if (CONDITION)"], ["  `define BRAB_ONLY_IF(CONDITION)"]),
    "`ifdef VERILATOR",
    "  `define BRAB_UNKNOWN(BITS) 1'b0",
    "`elsif BRAB_SIMULATING",
    "  `define BRAB_UNKNOWN(BITS) ((^(BITS)) === 1'bx)",
    "`else",
    "  `define BRAB_UNKNOWN(BITS) 1'b0",
    "`endif",
    "`ifdef YOSYS",
    ...["assert", "assume"].map(
      (verb) =>
        `  module ${checker}_${verb} (input applies, holds); always @* if (applies) check: ${verb} (holds); endmodule`,
    ),
    ...indent(forBoth((verb) => `${checker}_${verb} NAME (WHEN, HOLDS);`)),
    "  `define BRAB_COVER(NAME, HAPPENS) always @* NAME: cover (HAPPENS);",
    "`elsif __ICARUS__",
    ...indent(
      forBoth(
        (verb) =>
          `always @(${edge} clk) if (WHEN) begin : NAME ${verb} (HOLDS) else begin $error MESSAGE; has_failed = 1; end end`,
      ),
    ),
    "  `define BRAB_COVER(NAME, HAPPENS)",
    "`elsif BRAB_IMMEDIATE",
    ...indent(forBoth((verb) => `always @(${edge} clk) if (WHEN) NAME: ${verb} (HOLDS) else $error MESSAGE;`)),
    `  \`define BRAB_COVER(NAME, HAPPENS) always @(${edge} clk) NAME: cover (HAPPENS);`,
    "`else",
    ...indent(forBoth((verb) => `NAME: ${verb} property (${concurrent} WHEN |-> HOLDS) else $error MESSAGE;`)),
    `  \`define BRAB_COVER(NAME, HAPPENS) NAME: cover property (${concurrent} HAPPENS);`,
    "`endif",
  ];
}

function coverLines({ map }: Vectors, { name, cycles, raw }: Check): string[] {
  return block(
    "if (1)",
    [
      `wire happens = ${cycles} && ${raw!([])};`,
      `\`BRAB_COVER(${name}, happens)`,
      "`ifndef FORMAL",
      "logic hit = 1'b0;",
      ...block(`always @(${map.design.edge} clk) if (happens && !hit)`, [
        "hit <= 1'b1;",
        `$display("brab: ${name} hit");`,
      ]),
      "`endif",
    ],
    `g_${name}`,
  );
}

/** It speaks of the state at the start of a cycle, which that cycle's inputs cannot change. */
function isAboutState({ kind, cycles, isSimulated }: Check): boolean {
  const isOfStep = ["assume", "cover", "guard", "output"].includes(kind);
  return !isOfStep && !isSimulated && ["starting", "comparing", "tracking"].includes(cycles);
}

/**
 * Such an assumption is waived in a cycle whose state is wrong. A handshake or a latency can force an event that the wrong
 * state does not allow, and the one cycle that shows the error would be assumed away.
 */
export function isAboutInputs({ kind, cycles }: Check): boolean {
  return kind === "assume" && (cycles === "tracking" || cycles === "stepping");
}

/** If `isNoted`, the vector `right_NAME` gets its outcome. */
function assertionLines(vectors: Vectors, check: Check, isNoted: boolean): string[] {
  const { layout, map } = vectors;
  const { name, kind, meaning, cycles, binders, body, raw, cell } = check;
  const scope = extend(new Map(), binders);
  const indices = binders.map((binder) => scope.get(binder)!);
  const procedure = vectors.procedure("own_");
  const before: string[] = [];
  const holds = raw?.(indices) ?? procedure.value(body, scope, before);

  const where = binders.map((binder) => `${verbatim(binder.name)} = %0d`).join(", ");
  const brief = meaning.length > LONGEST_MESSAGE ? `${meaning.slice(0, LONGEST_MESSAGE)}...` : meaning;
  const ids = binders.map(({ sort }, i) =>
    `, ${indices[i]} + ${map.extents.get(sort.name)!.base}`.replace(/ \+ 0$/, ""),
  );
  // The meaning speaks of any cell, and the message of the one that is wrong.
  const general = cell && verbatim(cellName(cell.variable, ["i", "j"]));
  const named = general && verbatim(brief).includes(general) ? cell : undefined;
  const text = named
    ? verbatim(brief).replace(general!, () => verbatim(named.variable.name).replaceAll("[]", "[%0d]"))
    : verbatim(brief);
  const args = [...ids, ...(named?.indices ?? []).map((index) => ids[binders.indexOf(index)])];
  const message = `("brab: ${name} failed${where && ` for ${where}`}: ${text}"${args.join("")})`;
  const applies = isAboutInputs(check) ? `(${cycles} && state_is_right)` : cycles;
  const offset = indices.reduce((outer, index, i) => `(${outer}*${layout.extent(binders[i].sort)}+${index})`, "0");
  const lines = [
    ...(before.length > 0
      ? ["logic holds;", ...procedure.finish([...before, `holds = ${holds};`])]
      : [`wire holds = ${holds};`]),
    `\`BRAB_${kind === "assume" ? "ASSUME" : "ASSERT"}(${name}, ${applies}, holds, ${message})`,
    ...(isNoted ? [`assign right_${name}[${offset}] = !${cycles} || holds;`] : []),
  ];
  if (binders.length === 0) return block("if (1)", lines, `g_${name}`);
  return binders.reduceRight((inner, { sort }, i) => {
    const head = `for (genvar ${indices[i]} = 0; ${indices[i]} < ${layout.extent(sort)}; ${indices[i]}++)`;
    return block(head, inner, i === 0 ? `g_${name}` : `by_${indices[i]}`);
  }, lines);
}

export function parametersOf({ map, layout }: Vectors): string[] {
  return [...layout.parameters].map(([sort, name]) => {
    const { size } = map.extents.get(sort)!;
    return `parameter int ${name} = ${typeof size === "number" ? size : (map.design.parameters.get(size) ?? 2)}`;
  });
}

/** `more` are ports of one bit. */
export function moduleLines(
  vectors: Vectors,
  name: string,
  parameters: readonly string[],
  more: readonly string[],
  body: readonly string[],
): string[] {
  const ports = [
    ...["clk", "reset", "in_step", ...more].map((port) => `logic ${port}`),
    ...vectors.wires.map(({ vector }) => vectors.declare(vector)),
  ];
  // Which bits are read, and which comparisons are constant, depends on the sizes and on the defines.
  return waiving(
    ["UNUSED", "UNSIGNED", "CMPCONST", "SYNCASYNCNET", "TIMESCALEMOD"],
    [
      `module ${name} ${parameters.length > 0 ? "#(" : "("}`,
      ...(parameters.length > 0 ? [...commaList(parameters), ") ("] : []),
      ...commaList(ports.map((port) => `input ${port}`)),
      ");",
      ...indent(body),
      "endmodule",
    ],
  );
}

export function valueNames(vectors: Vectors): string[] {
  const { layout, map } = vectors;
  const enumerations = [
    ...map.model.sorts,
    ...map.model.variables.map(({ sort }) => sort),
    ...sortsOfLiterals(map.model),
  ];
  const lines = enumerations.flatMap((sort) =>
    sort.kind === "enum"
      ? sort.values.map(
          (_, i) =>
            `localparam logic [${layout.width(sort)}-1:0] ${vectors.valueName(sort, i)} = ${layout.sized(sort, i)};`,
        )
      : [],
  );
  return [...new Set(lines)];
}

function sortsOfLiterals(model: Model): Sort[] {
  return [...subexpressions(expressionsOf(model))].flatMap((expr) => (expr.op === "literal" ? [expr.sort] : []));
}

/** `verdict` names a wire for whether those of them hold that are about the state. */
export function checkLines(vectors: Vectors, checks: readonly Check[], verdict?: string): string[] {
  const noted = verdict ? checks.filter(isAboutState) : [];
  const blocks = checks.flatMap((check) => {
    const { name, kind, meaning, words, binders, isSimulated } = check;
    const isNoted = noted.includes(check);
    const lines = kind === "cover" ? coverLines(vectors, check) : assertionLines(vectors, check, isNoted);
    const count = binders.map(({ sort }) => vectors.layout.extent(sort)).join("*") || "1";
    return [
      "",
      comment(`${name}: ${meaning}`),
      ...(words ? [comment(`In words: ${words}`)] : []),
      ...(isNoted ? [`wire [${count}-1:0] right_${name};`] : []),
      ...(isSimulated ? simulated(lines) : lines),
    ];
  });
  const all = commaList(["1'b1", ...noted.map(({ name }) => `right_${name}`)]);
  return verdict ? [...blocks, "", `assign ${verdict} = &{`, ...all, "};"] : blocks;
}

/** A file of modules that use the macros. */
export function checkerFile(
  vectors: Vectors,
  heading: readonly string[],
  modules: readonly string[],
  isSymbolic = false,
): string {
  const { design } = vectors.map;
  return fileText([
    ...heading.map(comment),
    "",
    `\`${isSymbolic ? "ifdef" : "ifndef"} BRAB_SYMBOLIC`,
    ...timescale(design.timescale),
    ...macros(design.edge, packName(vectors, "_checker")),
    "",
    ...modules,
    "",
    ...["ASSERT", "ASSUME", "COVER", "UNKNOWN", "ONLY_IF"].map((verb) => `\`undef BRAB_${verb}`),
    ...simulated(["`undef BRAB_SIMULATING"]),
    "`endif",
  ]);
}

export function checkerModule(vectors: Vectors, start: Start, blanks: Blanks, checks: readonly Check[]): string {
  const { model, design } = vectors.map;
  // What is proved of the model may be assumed only beside the assertions that the design follows it.
  const isBasic = ({ kind, cycles }: Check): boolean =>
    (kind === "assume" && cycles !== "predicting") || kind === "property" || kind === "cover";
  const [basic, optional] = [checks.filter(isBasic), checks.filter((check) => !isBasic(check))];
  const waives = checks.some(isAboutInputs);
  const heading = [
    `Assertions from the model ${model.name}, written by brab. index.md says what each one means.`,
    "An array is one flat vector, first cell lowest. Nodes count from 0, and the next number is none.",
    "Data has a valid bit on top.",
  ];
  const body = [
    ...valueNames(vectors),
    "",
    ...phases(vectors),
    "",
    ...new Stepper(vectors, start, blanks).lines(),
    ...(waives ? ["wire properties_hold, others_hold;", "wire state_is_right = properties_hold && others_hold;"] : []),
    ...checkLines(vectors, basic, waives ? "properties_hold" : undefined),
    "",
    "`ifndef BRAB_PROPERTIES_ONLY",
    ...checkLines(vectors, optional, waives ? "others_hold" : undefined),
    ...(waives ? ["`else", "assign others_hold = 1'b1;"] : []),
    "`endif",
    "",
    ...tally(design.edge, basic, optional),
  ];
  return checkerFile(
    vectors,
    heading,
    moduleLines(vectors, packName(vectors, "_checker"), parametersOf(vectors), [], body),
  );
}
