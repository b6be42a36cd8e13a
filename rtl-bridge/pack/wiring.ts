// Connects a checker to the design: it decodes the map's expressions into the checker's flat ports.
// The same wiring comes as a module with a `bind`, and as text to include where a tool has no `bind`.
import { clearValueOf } from "../../src/model/clear.js";
import type { Expr, Variable } from "../../src/model/model.js";
import type { Sort } from "../../src/model/sorts.js";
import type { Family, Signal } from "../map/map.js";
import { familiesOfSignal } from "../map/signals.js";
import type { Token } from "../map/template.js";
import { Layout } from "../sv/layout.js";
import { Procedure } from "../sv/procedure.js";
import { block, commaList, comment, fileText, indent, timescale, waiving } from "../sv/text.js";
import { packName } from "./checker.js";
import { helpersOf } from "./helpers.js";
import { Nets, wired, type Net } from "./nets.js";
import type { Vectors, Wire } from "./vectors.js";

/** From the design's module to the wiring, and on to the checker. */
export const WIRING_INSTANCE = "brab";
export const CHECKER_INSTANCE = "brab_checks";

/** The wire through which a testbench reads a constant of the design. */
export const shown = (name: string): string => wired(`name_${name.replace(/\W/g, (odd) => `_${odd.charCodeAt(0)}`)}`);

/** The map's expressions can have any width. */
const WAIVED = ["WIDTH", "UNUSED", "UNSIGNED", "CMPCONST", "SYNCASYNCNET", "TIMESCALEMOD", "UNOPTFLAT"];

function familiesOf(wire: Wire): Family[] {
  if ("condition" in wire) return [wire.condition, ...(wire.inWayOf ?? [])];
  if ("fits" in wire) return [wire.fits];
  return familiesOfSignal(wire.signal);
}

class Wiring {
  private readonly layout: Layout;
  private readonly nets: Nets;

  constructor(
    private readonly vectors: Vectors,
    private readonly rename: (name: Token) => string,
  ) {
    this.layout = new Layout(vectors.map.model, "brab_");
    this.nets = new Nets(vectors.map, this.layout, rename);
  }

  lines(constants: readonly string[]): string[] {
    const { map, wires, layout: inner } = this.vectors;
    const { clock, reset, resetIsLow, matches } = map.design;
    const name = (text: string, isConstant: boolean): string =>
      this.rename({ kind: "name", text, isBare: true, isConstant });
    const parameters = [...inner.parameters].map(([sort, formal]) => ({
      sort,
      formal,
      actual: this.layout.extent({ name: sort }),
    }));
    const ports = ["clk", "reset", "in_step", ...wires.map(({ vector }) => vector.name)];
    return [
      ...parameters.map(({ sort, actual }) => {
        const { size } = map.extents.get(sort)!;
        return `localparam int ${actual} = ${typeof size === "number" ? size : name(size, true)};`;
      }),
      ...this.decoders(),
      `wire ${wired("clk")} = ${this.nets.plain(clock)};`,
      `wire ${wired("reset")} = ${resetIsLow ? "~|" : "|"}${this.nets.plain(reset)};`,
      ...helpersOf(map, this.nets),
      `wire ${wired("in_step")} = ${matches ? `|${this.nets.plain(matches)}` : "1'b1"};`,
      ...constants.map((one) => `wire [$bits(${name(one, false)})-1:0] ${shown(one)} = ${name(one, false)};`),
      ...wires.flatMap((wire) => ["", ...this.wire(wire)]),
      "",
      `${packName(this.vectors, "_checker")} ${overrides(parameters.map(({ formal, actual }) => `.${formal}(${actual})`))}${CHECKER_INSTANCE} (`,
      ...commaList(ports.map((port) => `.${port}(${wired(port)})`)),
      ");",
    ];
  }

  private wire(wire: Wire): string[] {
    const { indices, vector, ghostCells, latency, holdsIfAbsent } = wire;
    const name = wired(vector.name);
    const absent = "signal" in wire ? this.absent(vector, wire.signal) : `1'b${Number(Boolean(holdsIfAbsent))}`;
    const net: Net = {
      name: latency ? `${name}$early` : name,
      indices,
      width: this.layout.width(vector.sort),
      families: familiesOf(wire),
      value: (text, nth) => (ghostCells?.includes(nth) ? ("fits" in wire ? "1'b1" : "'0") : this.source(wire, text)),
      absent,
    };
    if (!latency) return this.nets.lines(net);
    const [bits, stages] = [`(${this.nets.bits(net)})`, `${name}$stages`];
    return [
      ...this.nets.lines(net),
      `logic [${latency}*${bits}-1:0] ${stages} = '0;`,
      `always @(${this.vectors.map.design.edge} ${wired("clk")}) ${stages} <= ${wired("reset")} ? '0 : {${stages}, ${net.name}};`,
      `wire [${bits}-1:0] ${name} = ${stages}[${latency - 1}*${bits} +: ${bits}];`,
    ];
  }

  private absent({ sort, optional }: Variable, { absent }: Signal): string {
    if (!absent && !optional && sort.kind === "data") return this.layout.first(sort);
    return this.constant(absent ?? clearValueOf(sort));
  }

  private constant(value: Expr): string {
    return new Procedure(this.layout, this.vectors.map.file).value(value, new Map(), []);
  }

  private source(wire: Wire, text: (family: Family) => string): string {
    if ("condition" in wire) return `|${text(wire.condition)}`;
    // Yosys takes $bits of a part-select for a question about an array's dimensions.
    if ("fits" in wire) return `$bits($unsigned${text(wire.fits)}) < ${this.layout.width(wire.sort)}`;
    return this.decode(wire.vector, wire.signal, text);
  }

  private decode(vector: Variable, signal: Signal, text: (family: Family) => string): string {
    const value = this.value(vector.sort, signal, text);
    return signal.valid ? `|${text(signal.valid)} ? (${value}) : ${this.absent(vector, signal)}` : value;
  }

  private value(sort: Sort, signal: Signal, text: (family: Family) => string): string {
    const { layout } = this;
    if (signal.form === "constant") return this.constant(signal.value);
    const firstOf = (cases: readonly (readonly [number, string])[]): string => {
      const illegal = layout.sized(sort, sort.kind === "enum" ? sort.values.length : 0);
      return [...cases.map(([value, test]) => `\n  ${test} ? ${layout.sized(sort, value)} :`), ` ${illegal}`].join("");
    };
    if (signal.form === "cases") return firstOf(signal.cases.map(([value, family]) => [value, `|${text(family)}`]));

    const { encoding, signed } = signal;
    // The call makes the expression keep its own width, so that `~x` is not widened before it is inverted.
    const bits = `$unsigned${text(signal.bits)}`;
    switch (sort.kind) {
      case "bool":
        return `|${text(signal.bits)}`;
      case "enum":
        return firstOf(
          sort.values.flatMap((_, value): [number, string][] => {
            const oneHot = `${sort.values.length}'d1 << ${value}`;
            const standard = encoding === "binary" ? String(value) : `(${oneHot})`;
            const codes =
              typeof encoding === "string" ? [standard] : encoding[value].map((code) => this.nets.plain(code));
            return codes.map((code) => [value, `${bits} == ${code}`]);
          }),
        );
      case "data":
        return `{1'b1, ${layout.extent(sort)}'(${bits})}`;
      case "index":
        return this.node(sort, bits, encoding === "one-hot");
      default:
        return `64'(${signed ? `$signed(${bits})` : bits})`;
    }
  }

  private node(sort: Sort & { kind: "index" }, bits: string, isOneHot: boolean): string {
    const { layout } = this;
    const size = layout.extent(sort);
    const illegal = layout.sized(sort, `${size} + 1`);
    if (isOneHot) {
      const call = `${wired(`position_${size}`)}(${size}'(${bits}))`;
      return `(${bits} >> ${size}) == 0 ? ${layout.sized(sort, call)} : ${illegal}`;
    }
    const { base } = this.vectors.map.extents.get(sort.name)!;
    const id = layout.sized(sort, base === 0 ? bits : `${bits} - ${base}`);
    return sort.open ? id : `${bits} >= ${base} && ${bits} < ${size} + ${base} ? ${id} : ${illegal}`;
  }

  /** For each sort that needs it, a function from a one-hot vector to its position, or to an illegal id. */
  private decoders(): string[] {
    const sorts = this.vectors.wires.flatMap((wire) =>
      "signal" in wire &&
      wire.signal.form === "bits" &&
      wire.signal.encoding === "one-hot" &&
      wire.vector.sort.kind === "index"
        ? [this.layout.extent(wire.vector.sort)]
        : [],
    );
    return [...new Set(sorts)].flatMap((size) => {
      const [name, hot, i] = [`position_${size}`, "hot", "bit"].map(wired);
      return [
        `function automatic int ${name}(input logic [${size}-1:0] ${hot});`,
        `  ${name} = ${size} + 1;`,
        `  for (int ${i} = 0; ${i} < ${size}; ${i}++) if (${hot} == ${size}'(1) << ${i}) ${name} = ${i};`,
        "endfunction",
      ];
    });
  }
}

function overrides(assignments: readonly string[]): string {
  return assignments.length > 0 ? `#(${assignments.join(", ")}) ` : "";
}

/** `constants` are names of the design that a testbench wants to read. `paths` declare those that Yosys cannot. */
export function includeFile(vectors: Vectors, constants: readonly string[], paths: readonly string[]): string {
  const lines = new Wiring(vectors, ({ text }) => text).lines(constants);
  return fileText([
    comment(
      `Written by brab. Include this at the end of the module ${vectors.map.design.module}, for tools with no bind.`,
    ),
    ...(paths.length > 0
      ? [
          comment("Paths into instances, with their widths at the parameters of the SymbiYosys file."),
          "`ifdef BRAB_SBY",
          ...paths,
          "`endif",
        ]
      : []),
    ...waiving(WAIVED, block("if (1)", lines, WIRING_INSTANCE)),
  ]);
}

/**
 * A `bind` cannot hold loops, so it binds a module that does. That module reaches arrays and instances through the
 * design's name. It gets plain names as ports, because Verilator cannot reach an enumeration's value by a path.
 * A port has no sign, so where the sign could matter a name goes by its path after all, or in capitals as a parameter.
 */
export function bindFile(vectors: Vectors, constants: readonly string[]): string {
  const { design } = vectors.map;
  const [parameters, ports] = [new Set<string>(), new Set<string>()];
  const portOf = (name: string): string => wired(`p${[...ports.add(name)].indexOf(name)}_${name.replace(/\W/g, "")}`);
  const lines = new Wiring(vectors, ({ kind, text, isBare, isConstant, signMatters }) => {
    if (kind === "helper") return text;
    const isParameter = isConstant || design.parameters.has(text) || (signMatters && text === text.toUpperCase());
    if (!isBare || (signMatters && !isParameter)) return `${design.module}.${text}`;
    if (!isParameter) return portOf(text);
    parameters.add(text);
    return text;
  }).lines(constants);
  const widthOf = (name: string): string => `${portOf(name)}_bits`;
  const formals = [...parameters, ...[...ports].map(widthOf)].map((name) => `parameter ${name} = 1`);
  const actuals = [
    ...[...parameters].map((name) => `.${name}(${name})`),
    ...[...ports].map((name) => `.${widthOf(name)}($bits(${name}))`),
  ];
  const module = packName(vectors, "_bind");
  return fileText([
    comment(`Written by brab. Compile this beside the design to check every instance of ${design.module}.`),
    ...timescale(design.timescale),
    ...waiving(WAIVED, [
      ...(formals.length > 0 ? [`module ${module} #(`, ...commaList(formals), ") ("] : [`module ${module} (`]),
      ...commaList([...ports].map((name) => `input logic [${widthOf(name)}-1:0] ${portOf(name)}`)),
      ");",
      ...indent(lines),
      "endmodule",
      "",
      comment("A name that the design lacks must not become a new wire."),
      "`default_nettype none",
      ...(actuals.length > 0
        ? [`bind ${design.module} ${module} #(`, ...commaList(actuals), `) ${WIRING_INSTANCE} (`]
        : [`bind ${design.module} ${module} ${WIRING_INSTANCE} (`]),
      ...commaList([...ports].map((name) => `.${portOf(name)}(${name})`)),
      ");",
      "`default_nettype wire",
    ]),
  ]);
}
