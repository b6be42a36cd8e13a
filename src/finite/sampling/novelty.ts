// Tells states that show something new from those that only repeat, with other ids or stale values, what was seen.
// A view of a state is the control of its scalars and of one, two or three of its processes: their booleans and
// enumerations. A state is new if a view is, or if some relation (a pointer points to the process, two data are equal,
// one number is below another) has not yet been seen to hold, or to fail, in that view. Relations count one at a time,
// since most are stale. This is the novelty of width-based planning, with views in place of tuples of atoms.
import { interval, subsets } from "../../model/combinatorics.js";
import { indexSorts } from "../../model/model.js";
import { sortName } from "../../model/sorts.js";
import type { Instance, Slot, State } from "../instance.js";

export const VIEWS = 3;
/** The table has room for this many bits of hash, and one more for each process in view. */
const LEAST_TABLE_BITS = 12;
const MOST_RELATIONS = 31;
/** Views of several processes are taken among this many. */
const MOST_IN_VIEW = 6;

interface Process {
  readonly sort: string;
  readonly id: number;
  readonly slots: readonly number[];
}

function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return hash ^ (hash >>> 16);
}

/** The JavaScript that sums up parts of a state `s`. Only numbers reach it. */
class SummaryCode {
  /** `pairs` are the slots with two indices. */
  constructor(
    private readonly slots: readonly Slot[],
    private readonly pairs: readonly number[],
  ) {}

  control(among: readonly number[], seed: number): string {
    const terms = among.filter((slot) => this.isControl(slot)).map((slot, i) => `s[${slot}]*${mix(seed + i + 1) >> 8}`);
    return `(${[seed, ...terms].join("+")})|0`;
  }

  /** Among these slots, and between them and the process. */
  within(among: readonly number[], process?: Process): string {
    const pairs = subsets(
      among.filter((slot) => !this.isControl(slot)),
      2,
    );
    return bits([
      ...(process ? this.pointing(among, process) : []),
      ...pairs.flatMap(([a, b]) => this.comparing(a, b)),
    ]);
  }

  /** Between the cells of one process and another, with the cells that have both as indices. */
  between(one: Process, other: Process): string {
    const links = this.pairs.flatMap((slot) => {
      const { variable, indices } = this.slots[slot];
      const isLink = [one, other].every(({ sort, id }, i) => indices[i] === id && variable.indices[i].name === sort);
      return isLink && this.isControl(slot)
        ? interval(this.slots[slot].low + 1, Math.min(this.slots[slot].high, 4)).map((value) => `s[${slot}]===${value}`)
        : [];
    });
    const pairs = one.slots.flatMap((a) => other.slots.flatMap((b) => this.comparing(a, b).slice(0, 1)));
    return bits([...this.pointing(one.slots, other), ...links, ...pairs]);
  }

  private pointing(among: readonly number[], { sort, id }: Process): string[] {
    return among
      .filter((slot) => sortName(this.slots[slot].variable.sort) === sort)
      .map((slot) => `s[${slot}]===${id}`);
  }

  private comparing(a: number, b: number): string[] {
    const [{ sort }, other] = [a, b].map((slot) => this.slots[slot].variable);
    if (sortName(sort) !== sortName(other.sort) || this.isControl(a) || sort.kind === "index") return [];
    return sort.kind === "data" ? [`s[${a}]===s[${b}]`] : [`s[${a}]<s[${b}]`, `s[${a}]>s[${b}]`];
  }

  private isControl(slot: number): boolean {
    return ["bool", "enum", "range"].includes(this.slots[slot].variable.sort.kind);
  }
}

function bits(tests: readonly string[]): string {
  return ["0", ...tests.slice(0, MOST_RELATIONS).map((test, i) => `(${test})<<${i}`)].join("|");
}

export class Novelty {
  /** For each view, by its hash, the relations seen to hold and those seen to fail. */
  private readonly seen: Int32Array;
  private readonly shift: number;
  private readonly scalars = new Int32Array(1);
  private readonly controls: Int32Array;
  /** For each process, a row with its relations to each other one. Its own are on the diagonal. */
  private readonly relations: Int32Array;
  private readonly summarize: (state: State, scalars: Int32Array, controls: Int32Array, relations: Int32Array) => void;

  constructor({ model, slots, sizes }: Instance, isWatched: (slot: Slot) => boolean) {
    const where = (keep: (slot: Slot) => boolean): number[] =>
      slots.flatMap((slot, i) => (isWatched(slot) && keep(slot) ? i : []));
    const scalars = where(({ indices }) => indices.length === 0);
    const processes = indexSorts(model).flatMap(({ name: sort }) =>
      interval(1, Math.min(sizes.get(sort)!, MOST_IN_VIEW)).map((id): Process => {
        const isOwn = ({ variable, indices }: Slot): boolean =>
          indices.length > 0 && indices.every((index, i) => index === id && variable.indices[i].name === sort);
        return { sort, id, slots: where(isOwn) };
      }),
    );
    const code = new SummaryCode(
      slots,
      where(({ indices }) => indices.length === 2),
    );
    const controls = processes.map((one) =>
      code.control(one.slots, 1000 * (1 + processes.findIndex(({ sort }) => sort === one.sort))),
    );
    const relations = processes.flatMap((one) =>
      processes.map((other) =>
        one === other ? code.within([...one.slots, ...scalars], one) : code.between(one, other),
      ),
    );
    const stores = [
      `g[0]=${code.control(scalars, 0)};`,
      ...controls.map((text, i) => `c[${i}]=${text};`),
      ...(processes.length > 0 ? relations : [code.within(scalars)]).map((text, i) =>
        text === "0" ? "" : `r[${i}]=${text};`,
      ),
    ];
    this.shift = 32 - LEAST_TABLE_BITS - Math.max(2, Math.min(processes.length, MOST_IN_VIEW));
    this.seen = new Int32Array(2 << (32 - this.shift));
    this.controls = new Int32Array(Math.max(1, processes.length));
    this.relations = new Int32Array(this.controls.length ** 2);
    this.summarize = new Function("s", "g", "c", "r", stores.join("")) as Novelty["summarize"];
  }

  /** Notes the state under `salt`. Gives the number of processes, less one, of the smallest new view, or `VIEWS`. */
  rank(state: State, salt: number): number {
    const { controls, relations } = this;
    const count = controls.length;
    controls[0] = 0;
    this.summarize(state, this.scalars, controls, relations);
    const scalars = mix(this.scalars[0] + mix(salt));
    for (let i = 0; i < count; i++) controls[i] = mix(scalars + mix(controls[i]));
    let rank = VIEWS;
    for (let i = 0; i < count; i++) {
      const own = relations[i * count + i];
      if (this.isNew(controls[i], own)) rank = 0;
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        // The rare relations between two processes tell pairs apart as their control does.
        const pair = (controls[i] + Math.imul(3, controls[j]) + mix(relations[i * count + j])) | 0;
        if (this.isNew(pair, own) && rank > 1) rank = 1;
        for (let k = 0; k < j && j < i; k++)
          if (this.isNew((controls[i] + controls[j] + controls[k]) | 0, 0) && rank > 2) rank = 2;
      }
    }
    return rank;
  }

  private isNew(view: number, relations: number): boolean {
    const { seen } = this;
    const at = (Math.imul(view, 0x9e3779b1) >>> this.shift) << 1;
    if (((relations & ~seen[at]) | (~relations & ~seen[at + 1])) === 0) return false;
    seen[at] |= relations;
    seen[at + 1] |= ~relations;
    return true;
  }
}
