// What a testbench does not compare: bits where the model has no value, and values that the design did not reset.
import type { Variable } from "../../src/model/model.js";
import { sameSort } from "../../src/model/sorts.js";
import { cellOffset } from "../../src/model/trace.js";
import type { Signal } from "../map/map.js";
import { Sight } from "../pack/sight.js";
import { comment } from "../sv/text.js";
import { inChecker } from "./spelling.js";
import type { Table } from "./table.js";

export class Leftovers {
  /** The mapped variables that start with data. The model cannot say with which bits. */
  private readonly seeded: readonly Variable[];

  constructor(private readonly table: Table) {
    const { blanks } = table;
    this.seeded = blanks.vectors.mapped.filter(
      (one) => one.sort.kind === "data" && (blanks.isFree(one) || !blanks.first(one)),
    );
  }

  /** For each variable that starts with data, whether this run found another value in it than the table has. */
  lines(): string[] {
    const { blanks, state } = this.table;
    return this.seeded.flatMap((variable) => {
      const name = this.flag(variable);
      const differs = `${inChecker(blanks.vectors.copy("now", variable).name)} !== brab_after${state.select(variable)}`;
      return [
        comment(`The design need not reset ${variable.name} to 0.`),
        `logic ${name}_before = 1'b0;`,
        `wire ${name} = brab_move == 0 ? ${differs} : ${name}_before;`,
        `always @(posedge brab_clock) ${name}_before <= ${name};`,
      ];
    });
  }

  /** The conditions under which the cell of a variable is not compared. */
  ofCell(variable: Variable, indices: readonly number[], nth: number): string[] {
    const { blanks } = this.table;
    const signal = blanks.vectors.map.mapped.get(variable.name);
    if (!signal) return [];
    const isUnset = blanks.isFree(variable) && variable.sort.kind !== "data";
    return [
      ...this.isUndefined(variable, indices, signal),
      ...(isUnset ? [`${inChecker("fresh")} || ${inChecker(blanks.vectors.unset(variable).name)}[${nth}]`] : []),
    ];
  }

  isUndefined(variable: Variable, indices: readonly number[], signal: Signal): string[] {
    const { blanks, state, extents } = this.table;
    const hidden = blanks.hidden(variable, signal);
    if (!hidden) return [];
    const { sort } = variable;
    const code =
      sort.kind === "index" ? extents.get(sort.name) : sort.kind === "data" ? 0 : new Sight(blanks).constant(hidden);
    return [`brab_after${state.select(variable, indices)} == ${code}`];
  }

  /** The table has 0 for the value after reset, which the checker then follows in the testbench's place. */
  ofData(variable: Variable, expected: string, actual: string): string[] {
    const width = this.table.state.cellWidth(variable.sort);
    const zero = `{1'b1, ${width - 1}'d0}`;
    return this.sources(variable).map(
      (source) => `${this.flag(source)} && ${expected} == ${zero} && ${actual} >= ${zero}`,
    );
  }

  /** The bits to drive for a cell of data. */
  driven(variable: Variable, indices: readonly number[], planned: string): string {
    const { blanks, state, extents } = this.table;
    const flags = this.sources(variable).map((source) => `${this.flag(source)}_before`);
    if (flags.length === 0) return planned;
    const width = state.cellWidth(variable.sort);
    const kept = inChecker(blanks.vectors.copy("kept", variable).name);
    return `(${flags.join(" || ")} ? ${kept}[${cellOffset(variable, indices, extents) * width} +: ${width - 1}] : ${planned})`;
  }

  private sources({ sort }: Variable): Variable[] {
    return this.seeded.filter((one) => sameSort(one.sort, sort));
  }

  private flag(variable: Variable): string {
    return `brab_unreset${this.seeded.indexOf(variable)}`;
  }
}
