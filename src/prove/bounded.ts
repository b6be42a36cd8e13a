// For a file that cannot be proved for every size: a search for a bug at its declared sizes, and at smaller and larger
// ones. The sizes take turns, with twice the effort in each round, so that a cheap bug is found soon at whichever it is.
import { RandomSearch } from "../finite/written/random.js";
import { BreadthFirstSearch, type FailingRun } from "../finite/written/search.js";
import { shortened } from "../finite/written/shorten.js";
import { instancesOf } from "../formats/murphi/written.js";
import { interval } from "../model/combinatorics.js";
import { InputError } from "../model/errors.js";
import { Random } from "../model/random.js";
import type { Sizes } from "../model/trace.js";
import type { WrittenFile, WrittenInstances } from "../model/written.js";
import { interrupted, progressAt, undecided, type PropertyResult, type Result } from "../verdict/result.js";
import { WrittenVerdicts } from "../verdict/written.js";
import type { Host } from "./attempt.js";

const FIRST_EFFORT = 2e7;
const LARGER_SIZES = 2;
const MOST_BYTES = 1.2 * 2 ** 30;
/** A unit of `Settings.effort` takes about as long as this many here. */
const WORDS_PER_UNIT = 3;

interface Size {
  readonly instances: WrittenInstances;
  /** Dropped once it is over, to free its states. */
  search?: BreadthFirstSearch;
  readonly runs: RandomSearch;
  readonly isDeclared: boolean;
  safe?: PropertyResult[];
  overflows?: boolean;
}

/** The types whose size the file means to be any. A scalarset of one value is taken to be meant so. */
export function growingTypes({ nodeTypes, sizes, params }: WrittenFile): string[] {
  return nodeTypes.filter((name) => params?.length || sizes.get(name)! > 1);
}

/** The type that a translation gives every size. A file that has none to grow may still be right for any number of addresses. */
export function translatedType(file: WrittenFile): string | undefined {
  return growingTypes(file).at(0) ?? file.nodeTypes.at(0);
}

export class BoundedSearch {
  private readonly sizes: Size[];
  private bug: PropertyResult | undefined;
  private turn = FIRST_EFFORT;
  private spent = 0;

  constructor(
    private readonly file: WrittenFile,
    seed: number,
  ) {
    const random = new Random(seed);
    const [growing] = growingTypes(file);
    const declared = file.sizes.get(growing) ?? 0;
    const others = growing ? interval(1, declared + LARGER_SIZES) : [declared];
    this.sizes = others.flatMap((size) => {
      try {
        const instances = instancesOf(file, size === declared ? {} : { sizes: new Map([[growing, size]]) });
        return [
          {
            instances,
            runs: new RandomSearch(instances.compiled, random),
            isDeclared: size === declared,
            search: new BreadthFirstSearch(instances.compiled, MOST_BYTES / Math.min(3, others.length)),
          },
        ];
      } catch (error) {
        // A file may make no sense at another size, as where a subrange has no values left.
        if (error instanceof InputError && size !== declared) return [];
        throw error;
      }
    });
  }

  private get open(): Size[] {
    return this.sizes.filter(({ safe, overflows }) => !safe && !overflows);
  }

  get hasBug(): boolean {
    return this.bug !== undefined;
  }

  get isOver(): boolean {
    return this.bug !== undefined || this.open.length === 0;
  }

  /** Whole rounds, until it is over or has spent this much effort in all. */
  advance(effort: number, host: Host): void {
    while (!this.isOver && this.spent < effort * WORDS_PER_UNIT) {
      // The smallest open size gets most, since only a finished search establishes anything.
      this.open.forEach((size, i) => this.takeTurn(size, this.turn / 4 ** Math.min(i, 2), host));
      this.turn = Math.min(2 * this.turn, 50 * FIRST_EFFORT);
      host.established?.(this.result());
    }
  }

  private takeTurn(size: Size, effort: number, host: Host): void {
    const { instances, search, runs } = size;
    if (this.bug) return;
    const before = search?.effort ?? 0;
    search?.advance(before + effort, (states) => host.progress?.(progressAt(states)));
    const verdicts = new WrittenVerdicts(this.file, instances);
    if (search?.isComplete) size.safe = verdicts.exhausted(this.file.properties.map(({ name }) => name));
    const atRandom = size.safe ? 0 : this.turn / (size.isDeclared ? 2 : 8);
    const failure: FailingRun | undefined = search?.failure ?? runs.advance(runs.effort + atRandom);
    this.spent += (search?.effort ?? 0) - before + atRandom;
    // The file gives its networks room for its own size, so to fill them at another is no bug of the protocol.
    size.overflows = failure && !size.isDeclared && verdicts.overflows(failure);
    if (failure && !size.overflows) {
      // A shorter run may fail in another way.
      const short = search?.failure ?? shortened(instances.compiled, failure);
      this.bug = verdicts.failing(verdicts.overflows(short) === verdicts.overflows(failure) ? short : failure);
    }
    if (search?.isOver || size.overflows) size.search = undefined;
  }

  /** Takes a run that the file may have, as the keys of its states, and says whether it ends in a bug. */
  tryRun(sizes: Sizes, keys: readonly string[]): boolean {
    if (growingTypes(this.file).length === 0) return false;
    const verdicts = new WrittenVerdicts(this.file, instancesOf(this.file, { sizes }));
    this.bug ??=
      keys.length > 0
        ? verdicts.refute(
            keys.map((key) => (state) => state.key === key),
            false,
          )
        : undefined;
    return this.hasBug;
  }

  /** The sizes at which every state was seen, and nothing fails. */
  get checked(): Sizes[] {
    return this.sizes.flatMap(({ safe, instances }) => (safe ? [instances.sizes] : []));
  }

  /** In words, how far it came. */
  get findings(): string {
    return [this.established, ...this.overflow].join(", but ");
  }

  private get established(): string {
    const { checked } = this;
    const open = this.open.map(({ instances }) => instances.sizes);
    const where = growingTypes(this.file).length > 0 ? ` at ${this.listed(open)}` : "";
    return [
      ...(checked.length > 0 ? [`safe at ${this.listed(checked)}`] : []),
      ...(open.length > 0 ? [`no bug in a part of the states${where}`] : []),
    ].join(", and ");
  }

  private get overflow(): string[] {
    const full = this.sizes.flatMap(({ overflows, instances }) => (overflows ? [instances.sizes] : []));
    return full.length > 0 ? [`at ${this.listed(full)} a network runs out of the room that the file gives it`] : [];
  }

  private listed(some: readonly Sizes[]): string {
    const [growing] = growingTypes(this.file);
    return `${growing} = ${some.map((sizes) => sizes.get(growing)).join(", ")}`;
  }

  /** `obstacle` is why there is no proof. */
  result(obstacle = this.file.obstacle): Result {
    const { file, bug, checked } = this;
    const [growing] = growingTypes(file);
    const kept = new Map(
      [...file.sizes].filter(([name]) =>
        this.sizes.every(({ instances }) => instances.sizes.get(name) === file.sizes.get(name)),
      ),
    );
    const blank = { ...undecided(file, kept), unchecked: file.progress.length > 0 ? file.progress : undefined };
    if (bug) {
      const properties = blank.properties.map((one) => (one.name === bug.name ? bug : one));
      return interrupted({ ...blank, properties }, "the search stopped at the first bug");
    }
    if (!growing && this.sizes[0].safe) return interrupted({ ...blank, properties: this.sizes[0].safe }, "");
    const diagnosis = {
      safeUpTo: checked.filter((sizes, i) => sizes.get(growing) === i + 1).length,
      established: this.established,
      stuck: this.overflow,
      advice: this.open.length > 0 ? ["a longer --timeout, or brab explore at one size"] : [],
    };
    const reason = growing
      ? `there is no proof for every size: ${obstacle}`
      : "there are too many states to search, at the one size that the file has";
    return interrupted({ ...blank, diagnosis }, reason);
  }
}
