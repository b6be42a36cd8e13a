// The views that no invariant may rule out: those that the oracle knows, the initial ones, and those that were learned.
import { compact, placings, type Cube } from "../cubes/cube.js";
import type { Atom, Literal } from "../cubes/literals.js";
import type { Oracle, Witness } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Census, Vocabulary } from "../cubes/vocabulary.js";
import { memo } from "../model/combinatorics.js";
import type { Describer } from "./describe.js";

/** The learned views of one census, with a bit for each in the column of every literal. */
class Table {
  private readonly rows: Witness[] = [];
  private readonly columns = new Map<Literal, { bits: bigint; length: number }>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly census: Census,
  ) {}

  add({ census, literals }: Cube): void {
    const masks = new Map<Atom, number>(literals.map(({ atom, mask }) => [atom, mask]));
    for (const placing of placings(this.vocabulary, this.census, census)) {
      this.rows.push((literal) => {
        const { atom, mask } = this.vocabulary.rename(literal, placing);
        return ((masks.get(atom) ?? 0) & mask) !== 0;
      });
    }
  }

  find(literals: readonly Literal[]): Witness | undefined {
    this.vocabulary.effort.spend(literals.length * (5 + (this.rows.length >> 8)));
    let rows = (1n << BigInt(this.rows.length)) - 1n;
    for (const literal of literals) if ((rows &= this.column(literal)) === 0n) break;
    return rows === 0n ? undefined : this.rows[rows.toString(2).length - 1];
  }

  private column(literal: Literal): bigint {
    const column = memo(this.columns, literal, () => ({ bits: 0n, length: 0 }));
    const news = this.rows.slice(column.length).map((holds) => Number(holds(literal)));
    this.vocabulary.effort.spent += 5 * news.length;
    if (news.length > 0) column.bits |= BigInt(`0b${news.reverse().join("")}`) << BigInt(column.length);
    column.length = this.rows.length;
    return column.bits;
  }
}

export class SeenViews {
  private readonly states: Cube[] = [];
  private readonly tables = new Map<string, Table>();

  constructor(
    private readonly system: CubeSystem,
    private readonly describer: Describer,
    private readonly oracle?: Pick<Oracle, "witness">,
  ) {}

  /** Learns every view of a description. */
  add(state: Cube): void {
    this.states.push(state);
    for (const table of this.tables.values()) table.add(state);
  }

  hasLearned(cube: Cube): boolean {
    return this.learned(cube) !== undefined;
  }

  /** A view in which the literals hold. It has only the processes that they mention. */
  witness(literals: readonly Literal[]): Witness | undefined {
    const { vocabulary } = this.system;
    const { cube, renaming } = compact(vocabulary, literals);
    const holds = this.learned(cube) ?? this.oracle?.witness(cube) ?? this.initial(cube);
    if (!holds) return undefined;
    return (literal) =>
      literal.atom.processes.every((one) => renaming[one] !== undefined) && holds(vocabulary.rename(literal, renaming));
  }

  private learned({ census, literals }: Cube): Witness | undefined {
    return memo(this.tables, String(census), () => {
      const table = new Table(this.system.vocabulary, census);
      for (const state of this.states) table.add(state);
      return table;
    }).find(literals);
  }

  private initial(cube: Cube): Witness | undefined {
    const part = this.system.initialPart(cube);
    if (part) this.add(this.describer.someStateOf(part));
    return part && this.learned(cube);
  }
}
