// How the checker sees the design where its bits say nothing, and where those bits may be unknown (X).
// In simulation the first value of its type stands in for an unknown value that the model left free.
import { InputError } from "../../src/model/errors.js";
import type { Expr, Variable } from "../../src/model/model.js";
import type { Channel } from "../map/map.js";
import { Procedure } from "../sv/procedure.js";
import type { Blanks } from "./blanks.js";
import type { Vectors } from "./vectors.js";

export const unknown = (bits: string): string => `\`BRAB_UNKNOWN(${bits})`;

export class Sight {
  private readonly vectors: Vectors;

  constructor(private readonly blanks: Blanks) {
    this.vectors = blanks.vectors;
  }

  /** What a port carries, as the checker sees it. */
  carried(channel: Channel): Variable {
    const raw = this.vectors.carried(channel);
    return this.blanks.sources(raw).length > 0 ? this.vectors.copy("seen", raw) : raw;
  }

  locals(): Variable[] {
    const { vectors, blanks } = this;
    return [
      ...this.altered().map((variable) => blanks.seen(variable)),
      ...this.channels().map((channel) => this.carried(channel)),
      ...blanks.free.flatMap((one) => [vectors.written(one), vectors.unset(one), vectors.startedUnknown(one)]),
    ];
  }

  /** The statements that compute what is seen. */
  statements(procedure: Procedure): string[] {
    const { vectors, blanks } = this;
    const { layout } = vectors;
    const eachCell = (target: Variable, value: (at: (vector: Variable) => string) => string): string[] => {
      const cell = target.indices.map((sort) => ({ name: "i", sort }));
      return procedure.loops(cell, new Map(), (scope) => {
        const indices = cell.map((one) => scope.get(one)!);
        return [`${layout.cell(target, indices)} = ${value((vector) => layout.cell(vector, indices))};`];
      });
    };
    const standIn = ({ sort }: Variable, bits: string): string => `${unknown(bits)} ? ${layout.first(sort)} : ${bits}`;
    return [
      ...this.altered().flatMap((variable) => [
        ...eachCell(blanks.seen(variable), (at) => {
          const [bits, hidden] = [at(vectors.copy("design", variable)), blanks.supplied(variable)];
          const shown = blanks.mayBeUnknown(variable) ? standIn(variable, bits) : bits;
          const value = hidden ? `${this.isUndefined(variable, at)} ? ${this.constant(hidden)} : ${shown}` : shown;
          if (!blanks.isAtTimesKept(variable)) return value;
          const first = blanks.first(variable);
          const choice = at(vectors.copy("open", variable));
          const open = `(${layout.legal({ ...variable, optional: false }, choice) ?? "1'b1"} ? ${choice} : ${layout.first(variable.sort)})`;
          const kept = `fresh ? ${first ? this.constant(first) : open} : ${at(vectors.copy("kept", variable))}`;
          return `${at(vectors.shown(variable))} ? (${value}) : ${kept}`;
        }),
        ...this.ghostCells(variable),
      ]),
      ...this.channels().flatMap((channel) =>
        eachCell(this.carried(channel), (at) => standIn(channel.variable, at(vectors.carried(channel)))),
      ),
    ];
  }

  /** The statements for each clock edge. */
  registers(): string[] {
    const { vectors } = this;
    return this.blanks.free.flatMap((variable) => {
      const [unset, written] = [vectors.unset(variable).name, vectors.written(variable).name];
      const design = vectors.copy("design", variable).name;
      return [
        `${unset} <= fresh ? ~${written} : ${unset} & ~${written};`,
        `if (fresh) ${vectors.startedUnknown(variable).name} <= ${unknown(design)};`,
      ];
    });
  }

  /** That a cell of a mapped variable has no unknown bit, or that the model does not say what it holds. */
  isKnown(variable: Variable, indices: readonly string[]): string {
    const { vectors, blanks } = this;
    const at = (vector: Variable): string => vectors.layout.cell(vector, indices);
    const wasStandIn = `${at(vectors.copy("kept", variable))} == ${vectors.layout.first(variable.sort)}`;
    const copied = this.isCopied(variable, blanks.isFollowed(variable) ? wasStandIn : "1'b1");
    return [
      `!${unknown(at(vectors.copy("design", variable)))}`,
      ...(blanks.hidden(variable, blanks.signal(variable)) ? [this.isUndefined(variable, at)] : []),
      ...(blanks.isAtTimesKept(variable) ? [`!${at(vectors.shown(variable))}`] : []),
      ...(blanks.isFree(variable) ? ["fresh", `(${at(vectors.unset(variable))} && ${wasStandIn})`] : []),
      ...copied.map((one) => `(!fresh && ${one})`),
    ].join(" || ");
  }

  /** The ways in which a value can be a copy of one that the design did not reset, given that `also` holds. */
  isCopied(variable: Variable, also: string): string[] {
    const { vectors } = this;
    return this.blanks.sources(variable).map((source) => {
      const [now, then] = [unknown(vectors.copy("design", source).name), vectors.startedUnknown(source).name];
      return `((fresh ? ${now} : ${then}) && ${also})`;
    });
  }

  constant(value: Expr): string {
    return new Procedure(this.vectors.layout, this.vectors.map.file).value(value, new Map(), []);
  }

  private isUndefined(variable: Variable, at: (vector: Variable) => string): string {
    const { vectors, blanks } = this;
    const hidden = this.constant(blanks.hidden(variable, blanks.signal(variable))!);
    return `(fresh ? 1'b${Number(blanks.startsHidden(variable))} : ${at(vectors.copy("kept", variable))} == ${hidden})`;
  }

  private ghostCells(variable: Variable): string[] {
    const { vectors, blanks } = this;
    const { ghostCells } = blanks.signal(variable);
    if (!ghostCells) return [];
    const first = blanks.first(variable);
    if (!first) {
      const cause = "a node can be a ghost only if the initial condition gives every cell the same constant";
      throw new InputError(`variables: ${cause}, and it does not for ${variable.name}`, vectors.map.at);
    }
    const width = vectors.layout.width(variable.sort);
    return ghostCells.map((nth) => {
      const [seen, kept] = [blanks.seen(variable), vectors.copy("kept", variable)].map(
        ({ name }) => `${name}[${nth}*${width} +: ${width}]`,
      );
      return `${seen} = fresh ? ${this.constant(first)} : ${kept};`;
    });
  }

  private altered(): Variable[] {
    return this.vectors.mapped.filter((one) => this.blanks.seen(one) !== this.vectors.copy("design", one));
  }

  private channels(): Channel[] {
    const { inputs, outputs } = this.vectors.map;
    return [...inputs, ...outputs].filter((channel) => this.carried(channel) !== this.vectors.carried(channel));
  }
}
