// A loop over the processes, for any number of them. Its body is executed for one arbitrary process, and the effect on
// each leaf is generalized: every round keeps to its own cell, or the rounds accumulate a boolean, or the last wins.
import { memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { formatPlace } from "../../../model/errors.js";
import * as make from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import { binding, freeBinders, substitute } from "../../../model/traverse.js";
import { positionOf } from "../../cursor.js";
import type { Access, Contents, Leaf, Store } from "./memory.js";
import type { Exit, Fault, Run } from "./run.js";
import * as terms from "./terms.js";

/** What one round does. */
interface Trial {
  readonly store: Store;
  readonly accesses: readonly Access[];
  readonly faults: readonly Fault[];
  readonly exits: readonly Exit[];
}

/** Stands for whatever the earlier rounds left in a leaf that several rounds write. */
interface Carried {
  readonly value: Variable;
  readonly isUndefined: Variable;
  readonly contents: Contents;
}

const { and, bound, exists, forall, ite, not, or, read, FALSE, TRUE } = make;

export function loopOverProcesses(run: Run, binder: Binder, round: (id: Expr) => void, at: Position): void {
  const obstacle = new Loop(run, binder, round, at).summarize();
  if (obstacle === undefined) return;
  const { sort } = binder;
  const reason = `${obstacle} depends on the order or the number of this loop's rounds`;
  if (sort.size === undefined) run.plan.giveUp(run.plan.typeOf(sort), reason, at);
  run.plan.unrolled.set(sort.name, `${reason}, at ${formatPlace(at)}`);
  for (let id = 1; id <= sort.size && !run.isOver; id++) round({ op: "process", sort, id });
}

class Loop {
  private readonly before: Store;
  private readonly carried = new Map<Leaf, Carried>();
  private readonly accumulators: Leaf[] = [];
  private readonly winners = new Map<number, Expr>();

  constructor(
    private readonly run: Run,
    private readonly binder: Binder,
    private readonly round: (id: Expr) => void,
    private readonly at: Position,
  ) {
    this.before = run.memory.store;
  }

  /** Carries out the loop, or changes nothing and names what stands in the way. */
  summarize(): string | undefined {
    const { run, before, binder } = this;
    let trial = this.tryRound();
    const written = new Set(trial.accesses.flatMap(({ leaf, isWrite }) => (isWrite && before.has(leaf) ? [leaf] : [])));
    if (trial.exits.length > 0) return this.summarizeSearch(trial, written);
    // Forgetting a value can open a branch that was closed, so repeat until no more leaves turn out to be shared.
    for (let known = -1; known < this.carried.size;) {
      known = this.carried.size;
      for (const { leaf, isWrite } of trial.accesses) if (isWrite && before.has(leaf)) written.add(leaf);
      for (const leaf of written) {
        if (this.ownIndex(leaf, trial) < 0) memo(this.carried, leaf, () => this.carry(leaf));
      }
      if (known < this.carried.size) trial = this.tryRound();
    }
    if (trial.exits.length > 0) return "what is returned";
    const results: Store = new Map();
    for (const leaf of written) {
      const result = this.carried.has(leaf) ? this.shared(leaf, trial) : this.separate(leaf, trial);
      if (!result) return leaf.name;
      results.set(leaf, run.memory.remembered(result));
    }
    const faults = trial.faults.map((fault) => ({
      ...fault,
      when: terms.forSome(binder, this.onceDefined(fault.when)),
    }));
    const unsure = faults.find(({ when }) => this.isCarried(when));
    if (unsure) return `"${unsure.claim}"`;
    for (const [leaf, contents] of results) before.set(leaf, contents);
    this.commit(trial, faults);
    return undefined;
  }

  private commit({ accesses }: Trial, faults: readonly Fault[]): void {
    for (const fault of faults) if (!make.isFalse(fault.when)) this.run.faults.push(fault);
    for (const access of accesses) this.run.memory.accesses?.push(access);
  }

  private tryRound(): Trial {
    const { run } = this;
    const { memory, faults, exits, entry, stillRunning } = run;
    const { accesses } = memory;
    [memory.store, memory.accesses] = [memory.copyOfStore(), []];
    for (const [leaf, { contents }] of this.carried) memory.store.set(leaf, contents);
    Object.assign(run, { faults: [], exits: [], entry: run.path.length });
    run.within([this.binder], () => this.round(bound(this.binder)));
    const trial = { store: memory.store, accesses: memory.accesses, faults: run.faults, exits: run.exits };
    Object.assign(run, { faults, exits, entry, stillRunning, isOver: false });
    [memory.store, memory.accesses] = [this.before, accesses];
    return trial;
  }

  /** A loop that changes nothing until it returns, and returns the same whichever process it stops at. */
  private summarizeSearch(trial: Trial, written: ReadonlySet<Leaf>): string | undefined {
    const { run, before, binder } = this;
    const { store } = trial.exits[0];
    const when = or(trial.exits.map((exit) => exit.when));
    const isQuiet = (leaf: Leaf): boolean => {
      const cell = this.cellOf(leaf).map(bound);
      const values = trial.exits.map((exit) => exit.store.get(leaf)!(cell));
      return (
        (make.isTrue(when) || trial.store.get(leaf) === before.get(leaf)) &&
        run.shapes.unique(values).length === 1 &&
        !terms.hasBinder(values[0], binder)
      );
    };
    if (![...written].every(isQuiet)) return "what is returned";
    this.commit(trial, []);
    run.failInSearch(binder, trial.faults, when);
    run.branch(terms.forSome(binder, when), () => {
      for (const leaf of written) run.memory.store.set(leaf, store.get(leaf)!);
      run.leave();
    });
    return undefined;
  }

  /** The index at which every access to the leaf names the round's own process, or -1. */
  private ownIndex(leaf: Leaf, { accesses }: Trial): number {
    const own = accesses.filter((access) => access.leaf === leaf);
    const isOwn = (index?: Expr): boolean => index?.op === "bound" && index.binder === this.binder;
    return leaf.indices.findIndex((_, i) => own.every(({ indices }) => isOwn(indices[i])));
  }

  private cellOf({ indices }: Leaf): Binder[] {
    return indices.map((sort) => ({ name: "k", sort }));
  }

  private carry(leaf: Leaf): Carried {
    const { run } = this;
    const value = terms.placeholder(run.uniqueName(), run.plan.sortOf(leaf.type));
    const isUndefined = terms.placeholder(run.uniqueName());
    const contents: Contents = (cell) => ite(read(isUndefined, cell), terms.UNDEFINED, read(value, cell));
    return { value, isUndefined, contents: run.memory.remembered(contents) };
  }

  /** An accumulator starts defined and stays so, so reading it is no fault. */
  private onceDefined(fault: Expr): Expr {
    const markers = this.accumulators.map((leaf) => this.carried.get(leaf)!.isUndefined);
    return markers.reduce((when, marker) => terms.replaceVariable(when, marker, FALSE), fault);
  }

  private isCarried(expr: Expr): boolean {
    return terms.readsAny(
      expr,
      [...this.carried.values()].flatMap(({ value, isUndefined }) => [value, isUndefined]),
    );
  }

  private separate(leaf: Leaf, trial: Trial): Contents | undefined {
    const cell = this.cellOf(leaf).with(this.ownIndex(leaf, trial), this.binder);
    const value = trial.store.get(leaf)!(cell.map(bound));
    return this.isCarried(value) ? undefined : (indices) => substitute(value, binding(cell, indices));
  }

  private shared(leaf: Leaf, trial: Trial): Contents | undefined {
    const { binder } = this;
    const cell = this.cellOf(leaf);
    const old = this.before.get(leaf)!;
    const kept = this.carried.get(leaf)!.contents(cell.map(bound));
    const after = trial.store.get(leaf)!(cell.map(bound));
    const marker = read(terms.placeholder("(kept)"));
    const marked = terms.foldCases(
      after,
      (value) => value,
      (node, a, b) => (node === kept ? marker : ite(node.condition, a, b)),
    );
    const value = terms.withoutCase(marked, marker);
    if (!value) return old;
    const when = terms.whenCase(marked, (part) => part !== marker);
    if (this.isCarried(value) || this.isCarried(when)) return this.accumulated(leaf, after);
    if (!terms.hasBinder(value, binder)) {
      return (indices) => {
        const here = (expr: Expr): Expr => substitute(expr, binding(cell, indices));
        return ite(here(terms.forSome(binder, when)), here(value), old(indices));
      };
    }
    const { selections } = this.run;
    const isChoice = freeBinders(when).every((free) => free === binder || selections?.parameters.includes(free));
    // A search with symmetry can tell whether the choice changes a successor, but not whether it disables the rule.
    const canChoose = binder.sort.size === undefined || (this.run.plan.purpose.isAnyOrder && !this.run.isInGuard);
    if (!selections || !isChoice || !canChoose || terms.isProvisional(when)) return undefined;
    // The winner is only chosen if the leaf is read, which a temporary is not.
    return (indices) => {
      const values = binding([binder, ...cell], [this.winner(when), ...indices]);
      return ite(substitute(when, values), substitute(value, values), old(indices));
    };
  }

  /** A boolean that rounds can only set, or only reset. */
  private accumulated(leaf: Leaf, after: Expr): Contents | undefined {
    if (leaf.type.kind !== "boolean" || leaf.indices.length > 0) return undefined;
    const { value, isUndefined } = this.carried.get(leaf)!;
    const old = this.before.get(leaf)!([]);
    const next = terms.replaceVariable(after, isUndefined, FALSE);
    const [ifTrue, ifFalse] = [TRUE, FALSE].map((truth) => terms.replaceVariable(next, value, truth));
    const isPlain = (expr: Expr): boolean => !this.isCarried(expr) && make.isFalse(terms.whenUndefined(expr));
    if (![old, ifTrue, ifFalse].every(isPlain) || !(make.isTrue(ifTrue) || make.isFalse(ifFalse))) return undefined;
    this.accumulators.push(leaf);
    const result = make.isTrue(ifTrue)
      ? or([old, terms.forSome(this.binder, ifFalse)])
      : and([old, forall([this.binder], ifTrue)]);
    return () => result;
  }

  /** An input that satisfies the condition if any process does. In the exact model it is the last that does. */
  private winner(when: Expr): Expr {
    const { run, binder } = this;
    return memo(this.winners, run.shapes.of(when), () => {
      const { inputs, constraints, omissions } = run.selections!;
      const name = `last ${binder.name}${inputs.length ? ` ${inputs.length + 1}` : ""}`;
      const input = { name, indices: [], sort: binder.sort, optional: false, at: positionOf(this.at) };
      const chosen = read(input);
      inputs.push(input);
      constraints.push(or([substitute(when, binding([binder], [chosen])), not(exists([binder], when))]));
      omissions.push({
        input,
        sort: binder.sort,
        isLast: forall([binder], make.implies(when, make.le(bound(binder), chosen))),
      });
      return chosen;
    });
  }
}
