// The runs of a testbench as rows of bits, in the checker's encoding.
import type { CompiledMove } from "../../src/finite/compile.js";
import type { Slot } from "../../src/finite/instance.js";
import { memo } from "../../src/model/combinatorics.js";
import type { Rule, Variable } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import type { Sort } from "../../src/model/sorts.js";
import { cellOffset, cellsOf, NONE, type Sizes } from "../../src/model/trace.js";
import { Blanks } from "../pack/blanks.js";
import { startOf } from "../pack/start.js";
import type { Vectors } from "../pack/vectors.js";
import { bitsOf } from "../sv/layout.js";
import type { Run } from "./runs.js";
import type { Steering, Step } from "./steering.js";

/** Vectors side by side, the first lowest. */
export class Fields {
  readonly bits: number;
  private readonly offsets = new Map<string, number>();

  constructor(
    readonly variables: readonly Variable[],
    private readonly extents: Sizes,
  ) {
    let offset = 0;
    for (const variable of variables) {
      this.offsets.set(variable.name, offset);
      offset += this.width(variable);
    }
    this.bits = Math.max(1, offset);
  }

  cellWidth(sort: Sort): number {
    return bitsOf(sort, "name" in sort ? this.extents.get(sort.name) : undefined);
  }

  width(variable: Variable): number {
    return cellsOf(variable, this.extents).length * this.cellWidth(variable.sort);
  }

  offset(variable: Variable, indices?: readonly number[]): number {
    const inside = indices ? cellOffset(variable, indices, this.extents) * this.cellWidth(variable.sort) : 0;
    return this.offsets.get(variable.name)! + inside;
  }

  /** The part-select of a whole variable, or of one cell. */
  select(variable: Variable, indices?: readonly number[]): string {
    return `[${this.offset(variable, indices)} +: ${indices ? this.cellWidth(variable.sort) : this.width(variable)}]`;
  }

  pack(slots: readonly Slot[], values: ArrayLike<number>, code: (sort: Sort, value: number) => bigint): bigint {
    return slots.reduce((bits, { variable, indices }, slot) => {
      if (!this.offsets.has(variable.name)) return bits;
      const cell = BigInt.asUintN(this.cellWidth(variable.sort), code(variable.sort, values[slot]));
      return bits | (cell << BigInt(this.offset(variable, indices)));
    }, 0n);
  }
}

export interface Row {
  readonly step: Step;
  /** From 1 among `Table.moves`, or 0 for a reset. */
  readonly move: number;
  readonly fires: bigint;
  readonly values: bigint;
  readonly before: bigint;
  readonly after: bigint;
}

export class Table {
  readonly state: Fields;
  readonly fires: Fields;
  /** Those that the testbench makes happen. */
  readonly moves: CompiledMove[] = [];
  readonly rows: readonly Row[];
  readonly blanks: Blanks;
  private readonly inputs = new Map<Rule, Fields>();

  /** `extents` has the number of nodes of each index sort, and the width of each data sort. */
  constructor(
    private readonly vectors: Vectors,
    private readonly steering: Steering,
    readonly extents: Sizes,
    runs: readonly Run[],
    seed: number,
  ) {
    const { tied, free } = vectors.map;
    const flags = [...tied.map(({ rule }) => rule), ...free].map((rule) => vectors.flag("fires", rule));
    this.blanks = new Blanks(vectors, startOf(vectors));
    this.state = new Fields(vectors.tracked, extents);
    this.fires = new Fields(flags, extents);
    const random = new Random(seed);
    this.rows = runs.flatMap((run, i) => {
      const code = this.coder(run[0], i === 0 ? undefined : random);
      return run.map((step) => this.row(step, code));
    });
  }

  get slots(): readonly Slot[] {
    return this.steering.instance.slots;
  }

  valuesOf(rule: Rule): Fields {
    return memo(this.inputs, rule, () => new Fields(this.vectors.knownInputs(rule), this.extents));
  }

  ruleOf(move: CompiledMove): Rule {
    return this.vectors.map.model.rules[move.rule];
  }

  /** Its bit among `fires`. */
  bitOf(move: CompiledMove): number {
    return this.fires.offset(this.vectors.flag("fires", this.ruleOf(move)), move.args);
  }

  private row(step: Step, code: (sort: Sort, value: number) => bigint): Row {
    const { chosen, byItself, before, after } = step;
    const { slots } = this;
    if (chosen && !this.moves.includes(chosen.move)) this.moves.push(chosen.move);
    const firings = chosen ? [chosen, ...byItself] : byItself;
    return {
      step,
      move: chosen ? this.moves.indexOf(chosen.move) + 1 : 0,
      fires: firings.reduce((bits, { move }) => bits | (1n << BigInt(this.bitOf(move))), 0n),
      values: chosen ? this.valuesOf(this.ruleOf(chosen.move)).pack(chosen.move.inputs, chosen.inputs, code) : 0n,
      before: this.state.pack(slots, before, code),
      after: this.state.pack(slots, after, code),
    };
  }

  /** The value that the design holds after reset is 0. Others are all ones, or with `random` differ from run to run. */
  private coder(reset: Step, random: Random | undefined): (sort: Sort, value: number) => bigint {
    const patterns = new Map<string, Map<number, bigint>>();
    const code = (sort: Sort, value: number): bigint => {
      if (sort.kind !== "index" && sort.kind !== "data") return BigInt(Math.round(value));
      const extent = this.extents.get(sort.name)!;
      if (sort.kind === "index") return BigInt(value > 0 ? value - 1 : sort.open ? 2 ** 15 - value : extent);
      if (value === NONE) return 0n;
      const known = memo(patterns, sort.name, () => new Map());
      const pattern = memo(known, value, () => unusedPattern([...known.values()], extent, random));
      return (1n << BigInt(extent)) | pattern;
    };
    this.slots.forEach(({ variable }, slot) => {
      if (this.vectors.map.mapped.has(variable.name)) code(variable.sort, reset.before[slot]);
    });
    return code;
  }
}

function unusedPattern(used: readonly bigint[], width: number, random: Random | undefined): bigint {
  if (used.length === 0) return 0n;
  let pattern = 0n;
  for (let bit = 0; bit < width; bit++) pattern = (pattern << 1n) | BigInt(random?.below(2) ?? 1);
  while (used.includes(pattern)) pattern = BigInt.asUintN(width, pattern - 1n);
  return pattern;
}
