// The state of one symbolic execution: the memory, what is known on the current path, and how it can go wrong.
import { interval } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, bound, exists, FALSE, isFalse, isTrue, lt, not, or, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import type { ErrorKind, ErrorSite } from "../../../model/original.js";
import { Shapes } from "../../../model/shapes.js";
import { binding, substitute } from "../../../model/traverse.js";
import { MemoryWatch } from "../../budget.js";
import { positionOf, unsupported } from "../../cursor.js";
import { Memory, type Store } from "./memory.js";
import { boundsOf, type Bounds } from "./numbers.js";
import type { Plan } from "./plan.js";
import { forSome } from "./terms.js";
import type { Omission } from "./twin.js";

/** An error that Murphi would stop at. `claim` is the name of the property which says that it never happens. */
export interface Fault extends ErrorSite {
  readonly claim: string;
  readonly when: Expr;
}

/** A `return`. `when` counts from the start of the routine, and an earlier exit comes first. */
export interface Exit {
  readonly when: Expr;
  readonly store: Store;
}

/** The processes that a rule has to name beyond its parameters: where a loop ends, and where a cursor goes next. */
export interface Selections {
  readonly parameters: readonly Binder[];
  readonly inputs: Variable[];
  readonly constraints: Expr[];
  readonly omissions: Omission[];
  /** The next process of each cursor, by the shape of what it has passed. */
  readonly steps: Map<number, Expr>;
}

const MOST_WORK = 3_000_000;

export class Run {
  readonly shapes = new Shapes();
  readonly memory: Memory;
  /** The conditions of the branches taken so far. */
  path: readonly Expr[] = [];
  faults: Fault[] = [];
  exits: Exit[] = [];
  /** How much of the path lies before the current routine. */
  entry = 0;
  /** This path has returned. */
  isOver = false;
  /** That no earlier `return` was taken, in this routine or its callers. */
  stillRunning: readonly Expr[] = [];
  /** Set in a rule, the only place where something can be chosen. */
  selections?: Selections;
  /** The guard of a rule is being evaluated. */
  isInGuard = false;
  /** The binders of the loops and quantifiers around what is being executed. */
  enclosing: readonly Binder[] = [];
  readonly warnings = new Set<string>();
  private readonly heap = new MemoryWatch();
  work = 0;
  private names = 0;

  /** `at` is kept on what is being lowered, to blame if that proves too large. */
  constructor(
    readonly plan: Plan,
    public at: Position,
    private readonly mostWork = MOST_WORK,
    memoryOf = (run: Run): Memory => new Memory(run.plan, run.shapes, (work) => run.spend(work)),
  ) {
    this.memory = memoryOf(this);
  }

  spend(work: number): void {
    this.work += work;
    this.heap.check(this.at);
    if (this.work > this.mostWork)
      unsupported("the model is too large once its loops, calls and rulesets are expanded", this.at);
  }

  uniqueName(): string {
    return `(${this.names++})`;
  }

  bounds(value: Expr): Bounds {
    return boundsOf(value, value.op === "number" ? [] : this.path, this.shapes);
  }

  fail(kind: ErrorKind, condition: Expr, claim: string, at: Position): void {
    if (isFalse(condition)) return;
    const facts = [...this.path, ...this.stillRunning];
    this.spend(facts.length);
    const when = and([...facts, this.shapes.given(facts, condition)]);
    if (!isFalse(when)) this.faults.push({ kind, claim, when, at: positionOf(at) });
  }

  /**
   * Records the faults of one round of a search that ends at the first process where `stops` holds. Without an order
   * or a size, any process could be the first.
   */
  failInSearch(binder: Binder, faults: readonly Fault[], stops: Expr): void {
    if (faults.length === 0) return;
    const { sort } = binder;
    if (sort.size !== undefined && !sort.ordered && !this.plan.purpose.isAnyOrder) {
      const ids = interval(1, sort.size).map((id) => binding([binder], [{ op: "process", sort, id } as const]));
      const goesOn = ids.map((id) => not(substitute(stops, id)));
      for (const fault of faults) {
        const when = ids.reduceRight(
          (later, id, i) => or([substitute(fault.when, id), and([goesOn[i], later])]),
          FALSE,
        );
        if (!isFalse(when)) this.faults.push({ ...fault, when });
      }
      return;
    }
    const earlier = { ...binder };
    const stopsEarlier = and([
      lt(bound(earlier), bound(binder)),
      substitute(stops, binding([binder], [bound(earlier)])),
    ]);
    const isReached = binder.sort.ordered ? not(exists([earlier], stopsEarlier)) : TRUE;
    for (const fault of faults) this.faults.push({ ...fault, when: forSome(binder, and([fault.when, isReached])) });
  }

  assuming<T>(condition: Expr, body: () => T): T {
    const { path } = this;
    this.path = [...path, condition];
    const result = body();
    this.path = path;
    return result;
  }

  within<T>(binders: readonly Binder[], body: () => T): T {
    const { enclosing } = this;
    this.enclosing = [...enclosing, ...binders];
    const result = body();
    this.enclosing = enclosing;
    return result;
  }

  /** Gives the function that comes back to this point, as often as need be. */
  checkpoint(): () => void {
    const { memory, path, entry, isOver, stillRunning, selections, isInGuard, enclosing } = this;
    const [store, accesses, faults, exits] = [memory.copyOfStore(), memory.accesses, [...this.faults], [...this.exits]];
    return () => {
      Object.assign(this, { path, entry, isOver, stillRunning, selections, isInGuard, enclosing });
      [memory.store, memory.accesses, this.faults, this.exits] = [new Map(store), accesses, [...faults], [...exits]];
    };
  }

  /** Evaluates something that Murphi only evaluates if `condition` holds. It may call a function that assigns. */
  onlyIf<T>(condition: Expr, body: () => T, hasCall?: boolean): T {
    if (!hasCall) return this.assuming(condition, body);
    const before = this.memory.copyOfStore();
    const result = this.assuming(condition, body);
    this.memory.merge(not(condition), before);
    return result;
  }

  branch(condition: Expr, then: () => void, otherwise?: () => void): void {
    if (isTrue(condition)) return then();
    if (isFalse(condition)) return otherwise?.();
    const { memory } = this;
    const before = memory.copyOfStore();
    this.assuming(condition, then);
    const [taken, hasReturned] = [memory.store, this.isOver];
    [memory.store, this.isOver] = [before, false];
    if (otherwise) this.assuming(not(condition), otherwise);
    if (hasReturned) return;
    if (this.isOver) [memory.store, this.isOver] = [taken, false];
    else memory.merge(condition, taken);
  }

  leave(): void {
    const when = and(this.path.slice(this.entry));
    this.exits.push({ when, store: this.memory.copyOfStore() });
    if (!isTrue(when)) this.stillRunning = [...this.stillRunning, not(when)];
    this.isOver = true;
  }

  /** Runs the body of a routine or a rule, and joins the paths that returned. */
  routine(body: () => void): void {
    const { exits, entry, stillRunning } = this;
    [this.exits, this.entry] = [[], this.path.length];
    body();
    if (this.isOver) this.memory.store = this.exits.pop()!.store;
    for (const { when, store } of this.exits.reverse()) this.memory.merge(when, store);
    Object.assign(this, { exits, entry, stillRunning, isOver: false });
  }
}
