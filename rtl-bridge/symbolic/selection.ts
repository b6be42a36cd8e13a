// The outer module of the symbolic checker. It has the ports of the usual one, picks a few nodes, and passes their cells on.
import { indexSorts, type Rule, type Variable } from "../../src/model/model.js";
import type { IndexSort } from "../../src/model/sorts.js";
import { packName } from "../pack/checker.js";
import type { Vectors, Wire } from "../pack/vectors.js";
import { block, commaList, comment } from "../sv/text.js";
import type { SymbolicLayout } from "./layout.js";
import { sharingRules } from "./locality.js";

export const FOLLOWED = "FOLLOWED";
export const ONE_AT_A_TIME = "shared_state_changes_once";
const PICK_BITS = 16;

function nested(counts: readonly string[], label: string, body: (indices: string[]) => string[]): string[] {
  const indices = counts.map((_, i) => `i${i}`);
  return indices.reduceRight(
    (inner, index, i) =>
      block(`for (genvar ${index} = 0; ${index} < ${counts[i]}; ${index}++)`, inner, `g${i}_${label}`),
    body(indices),
  );
}

export class Selection {
  constructor(
    private readonly vectors: Vectors,
    private readonly inner: SymbolicLayout,
  ) {}

  lines(): string[] {
    const { vectors } = this;
    const { map, layout, wires } = vectors;
    const nodes = indexSorts(map.model);
    const parameters = [...layout.parameters].map(([sort, name]) => {
      const own = nodes.find((one) => one.name === sort);
      return `.${name}(${own ? this.count(own) : name})`;
    });
    return [
      "`ifndef FORMAL",
      'initial $fatal(1, "brab: the symbolic checker is for formal tools; simulate with the usual one");',
      "`endif",
      ...nodes.flatMap((sort) => this.picks(sort)),
      ...wires.flatMap((wire) => this.selected(wire)),
      "",
      ...this.others(sharingRules(map)),
      "",
      `${packName(vectors, "_followed")} #(${parameters.join(", ")}) followed (`,
      ...commaList([
        ...["clk", "reset", "in_step", "outside"].map((port) => `.${port}(${port})`),
        ...wires.map(({ vector }) => `.${vector.name}(picked_${vector.name})`),
      ]),
      ");",
    ];
  }

  private count(sort: IndexSort): string {
    return `K_${this.vectors.layout.extent(sort)}`;
  }

  private pick(sort: IndexSort, position: string): string {
    return `picks_${this.vectors.layout.extent(sort)}[(${position})*${PICK_BITS} +: ${PICK_BITS}]`;
  }

  private picks(sort: IndexSort): string[] {
    const { layout, map } = this.vectors;
    const [size, count, width] = [layout.extent(sort), this.count(sort), this.inner.width(sort)];
    const declaration = `logic [${count}*${PICK_BITS}-1:0] picks_${size};`;
    const [pick, next] = [this.pick(sort, "k"), this.pick(sort, "k+1")];
    const other = `{1'b1, ${this.inner.idBits(sort)}'(node)}`;
    return [
      comment(`The nodes of ${sort.name} that are followed: any, in rising order, and the same in every cycle.`),
      `localparam int ${count} = ${size} < ${FOLLOWED} ? ${size} : ${FOLLOWED};`,
      "`ifdef YOSYS",
      `(* anyconst *) ${declaration}`,
      "`else",
      declaration,
      `picks_${size}_stay: assume property (@(${map.design.edge} clk) 1'b1 |=> $stable(picks_${size}));`,
      "`endif",
      `logic picks_${size}_rise;`,
      `logic [${size}-1:0] is_picked_${size};`,
      ...block("always @*", [
        `picks_${size}_rise = ${this.pick(sort, `${count}-1`)} < ${PICK_BITS}'(${size});`,
        `for (int k = 0; k < ${count}-1; k++) picks_${size}_rise = picks_${size}_rise && ${pick} < ${next};`,
        `is_picked_${size} = '0;`,
        `for (int k = 0; k < ${count}; k++) is_picked_${size} = is_picked_${size} | (${size}'(1) << ${pick});`,
      ]),
      `\`BRAB_ASSUME(picks_${size}_are_nodes, 1'b1, picks_${size}_rise, ("brab: picks_${size}_are_nodes failed"))`,
      `function automatic logic [${width}-1:0] renamed_${size}(input logic [${layout.width(sort)}-1:0] node, input logic [${count}*${PICK_BITS}-1:0] picks);`,
      `  renamed_${size} = ${sort.open ? other : `32'(node) < ${size} ? ${other} : ${width}'(32'(node) - ${size} + ${count})`};`,
      `  for (int k = 0; k < ${count}; k++) if (32'(node) == 32'(picks[k*${PICK_BITS} +: ${PICK_BITS}])) renamed_${size} = ${width}'(k);`,
      "endfunction",
      "",
    ];
  }

  /** A fact of the map holds at every node, and not just at those that are followed. */
  private selected({ vector, holdsIfAbsent: isFact }: Wire): string[] {
    const { layout } = this.vectors;
    const { name, sort, indices: sorts } = vector;
    const [counts, width] = [sorts.map((one) => this.count(one)), this.inner.width(sort)];
    const cell = (indices: string[]): string[] => {
      const offset = indices.reduce((outer, index, i) => `(${outer}*${counts[i]}+${index})`, "0");
      const bits = layout.cell(
        vector,
        indices.map((index, i) => `32'(${this.pick(sorts[i], index)})`),
      );
      const size = sort.kind === "index" && layout.extent(sort);
      const value = isFact ? `&${name}` : size ? `renamed_${size}(${bits}, picks_${size})` : bits;
      return [`assign picked_${name}[${offset}*${width} +: ${width}] = ${value};`];
    };
    return [`wire [${[...counts, width].join("*")}-1:0] picked_${name};`, ...nested(counts, name, cell)];
  }

  private others(rules: readonly Rule[]): string[] {
    const { layout, map } = this.vectors;
    const flags: Variable[] = rules.map((rule) => this.vectors.flag("fires", rule));
    if (flags.length === 0) return ["wire outside = 1'b0;"];
    const elsewhere = flags.flatMap((flag) => {
      const own = { ...flag, name: `outside_${flag.name}` };
      const sizes = flag.indices.map((sort) => layout.extent(sort));
      const cell = (indices: string[]): string[] => {
        const isPicked = indices.map((index, i) => `is_picked_${sizes[i]}[${index}]`).join(" && ");
        return [`assign ${layout.cell(own, indices)} = ${layout.cell(flag, indices)} && !(${isPicked});`];
      };
      return [`wire ${layout.range(own)} ${own.name};`, ...nested(sizes, own.name, cell)];
    });
    const bits = flags.map(({ indices }) => indices.map((sort) => layout.extent(sort)).join("*")).join("+");
    return [
      ...elsewhere,
      `wire outside = |{${flags.map(({ name }) => `outside_${name}`).join(", ")}};`,
      comment(`${ONE_AT_A_TIME}: between two matches, at most one firing writes beyond its own nodes.`),
      comment("If this fails, the design may be right, but it needs the usual checker."),
      `wire [${bits}-1:0] sharing = {${flags.map(({ name }) => name).join(", ")}};`,
      "logic was_reset = 1'b0, has_shared;",
      ...block(`always @(${map.design.edge} clk)`, [
        "if (reset) was_reset <= 1'b1;",
        "has_shared <= !reset && (|sharing || (has_shared && !in_step));",
      ]),
      "wire is_alone = (sharing & (sharing - 1'b1)) == '0 && !(|sharing && has_shared && !in_step);",
      `\`BRAB_ASSERT(${ONE_AT_A_TIME}, was_reset && !reset, is_alone, ("brab: ${ONE_AT_A_TIME} failed"))`,
    ];
  }
}
