// A rule's body runs once. Its statements are noted here, each with the branches and loops around it.
import { suggestion, type Position } from "../errors.js";
import { and, bound, forall, implies, not, read, TRUE } from "../expressions.js";
import type { Binder, Expr, Rule, Variable } from "../model.js";
import { formatRational, toNumber } from "../rational.js";
import { sortName } from "../sorts.js";
import { assignmentError } from "../typecheck.js";
import { bind, checkCallback, checkResult, refuseSurplus } from "./callbacks.js";
import { callSite, fail, refuse } from "./callsite.js";
import { lowerWrites, PARAMETER_PREFIX, positionAmong, unusedName, type Write } from "./lower.js";
import type { Observer } from "./observer.js";
import { checkScope } from "./scope.js";
import type { Shape } from "./shapes.js";
import { term, toCondition } from "./terms.js";
import type { Branches } from "./types.js";
import { allMarked } from "./uncalled.js";

/** The cells `variable[indices]`, for all values of the binders `over`. */
export interface Target {
  readonly variable: Variable;
  readonly indices: readonly Expr[];
  readonly over: readonly Binder[];
}

interface Block {
  readonly condition: Expr;
  readonly loops: readonly Binder[];
}

function boundsError({ name, sort }: Variable, value: Expr): string | undefined {
  if (sort.kind !== "range" || value.op !== "number") return undefined;
  const fits = sort.low <= toNumber(value.value) && toNumber(value.value) <= sort.high;
  return fits ? undefined : `${name} holds ${sortName(sort)}, which leaves out ${formatRational(value.value)}`;
}

class RuleDraft {
  private readonly parameters: Binder[] = [];
  private readonly inputs: Variable[] = [];
  private readonly guards: Expr[] = [];
  private readonly writes: Write[] = [];
  private readonly readable: Set<Variable>;
  private block: Block | undefined = { condition: TRUE, loops: [] };

  constructor(
    state: Iterable<Variable>,
    private readonly at: Position,
    private readonly recorder: Recorder,
  ) {
    this.readable = new Set(state);
  }

  addParameter(name: string, shape: Shape): object {
    if (shape.kind !== "scalar") fail(`the parameter ${name} cannot be a whole ${shape.kind}; use setAny() for that`);
    const { sort, optional } = shape;
    if (sort.kind !== "index" || optional) {
      return term(read(this.addInput({ name: PARAMETER_PREFIX + name, indices: [], sort, optional, at: this.at })));
    }
    const binder = { name, sort };
    this.parameters.push(binder);
    return term(bound(binder));
  }

  require(value: unknown): void {
    const { loops, condition } = this.block!;
    this.guards.push(forall(loops, implies(condition, this.inScope(toCondition(value)))));
  }

  write({ variable, indices, over }: Target, value: Expr): void {
    const { loops, condition } = this.block!;
    this.inScope(read(variable, indices), over);
    this.inScope(value, over);
    refuse(assignmentError(variable, value) ?? boundsError(variable, value));
    const stray = loops.find((loop) => positionAmong(indices, loop) < 0);
    if (stray) {
      fail(
        `every turn of forEach could write this cell of ${variable.name}; ` +
          `index it by ${stray.name} itself, or move the write out of the loop and use exists`,
      );
    }
    this.writes.push({ variable, indices, loops: [...loops, ...over], condition, value });
  }

  writeAny(target: Target): void {
    const { variable, indices, over } = target;
    // Each cell that is written gets a choice of its own.
    const loops = [...this.block!.loops, ...over];
    loops.sort((a, b) => positionAmong(indices, a) - positionAmong(indices, b));
    const stem = unusedName(`any ${variable.name.replaceAll("[]", "")}`, (taken) =>
      this.inputs.some(({ name }) => name.replaceAll("[]", "") === taken),
    );
    const name = stem + "[]".repeat(loops.length);
    const input = this.addInput({ ...variable, name, indices: loops.map(({ sort }) => sort), at: callSite() });
    this.write(target, read(input, loops.map(bound)));
  }

  /** Records a branch that is taken if `test` holds and no `earlier` branch of its chain is taken. */
  branch(owner: string, test: unknown, body: unknown, earlier: readonly Expr[] = []): Branches {
    const outer = this.block!;
    const holds = this.inScope(toCondition(test));
    const condition = and([outer.condition, ...earlier.map(not), holds]);
    this.within({ ...outer, condition }, () => this.recorder.runStatements(body, owner));
    let continued = false;
    const next = (nextOwner: string, nextTest: unknown, nextBody: unknown, extra: unknown[]): Branches => {
      refuseSurplus(nextOwner, extra);
      refuse((continued || this.block !== outer) && `${nextOwner} must directly follow its when or elseWhen`);
      continued = true;
      return this.branch(nextOwner, nextTest, nextBody, [...earlier, holds]);
    };
    return allMarked<Branches>({
      elseWhen: (nextTest, nextBody, ...extra: unknown[]) => next("elseWhen", nextTest, nextBody, extra),
      otherwise: (nextBody, ...extra: unknown[]) => void next("otherwise", term(TRUE), nextBody, extra),
    });
  }

  loop(types: unknown, body: unknown): void {
    const outer = this.block!;
    const { binders, operands } = bind(types, body, "forEach");
    this.within({ ...outer, loops: [...outer.loops, ...binders] }, () =>
      this.recorder.runStatements(body, "forEach", operands),
    );
  }

  finish(name: string): Rule {
    const { parameters, inputs, at } = this;
    this.block = undefined;
    return { name, parameters, inputs, guard: and(this.guards), updates: lowerWrites(this.writes, parameters), at };
  }

  private addInput(input: Variable): Variable {
    this.inputs.push(input);
    this.readable.add(input);
    return input;
  }

  private inScope(expr: Expr, over: readonly Binder[] = []): Expr {
    checkScope(expr, this.readable, [...this.parameters, ...this.block!.loops, ...over]);
    return expr;
  }

  private within(block: Block, run: () => void): void {
    const outer = this.block;
    this.block = block;
    try {
      run();
    } finally {
      this.block = outer;
    }
  }
}

/** Knows which rule is being recorded. A system and its variants share one. */
export class Recorder {
  private draft: RuleDraft | undefined;
  private sealed = false;
  private actions = 0;

  constructor(private readonly observer?: Observer) {}

  current(statement: string): RuleDraft {
    this.act();
    return (
      this.draft ??
      fail(`${statement} can only be used inside a rule of its own system; for the initial state, use initially`)
    );
  }

  seal(): void {
    this.sealed = true;
  }

  checkOutsideRule(declaration: string): void {
    this.act();
    refuse(this.sealed && `${declaration} comes too late: a model is built as its file runs, without await or timers`);
    refuse(this.draft && `${declaration} cannot be used inside a rule`);
  }

  record(name: string, state: Iterable<Variable>, parameters: ReadonlyMap<string, Shape>, body: unknown): Rule {
    const draft = new RuleDraft(state, callSite(), this);
    const values = [...parameters].map(([key, shape]) => [key, draft.addParameter(key, shape)]);
    const operands = new Proxy(Object.fromEntries(values), {
      get: (known, key) =>
        typeof key === "symbol" || parameters.has(key)
          ? known[key]
          : fail(`the rule "${name}" has no parameter "${key}"${suggestion(key, parameters.keys())}`),
    });
    this.draft = draft;
    try {
      this.runStatements(body, "a rule", [operands]);
    } finally {
      this.draft = undefined;
    }
    return draft.finish(name);
  }

  /** Runs a body that is there for its statements. */
  runStatements(body: unknown, owner: string, operands: readonly unknown[] = []): void {
    const callback = checkCallback(body, owner);
    const before = this.actions;
    const result = this.observer ? this.observer.runBody(() => callback(...operands)) : callback(...operands);
    checkResult(result, owner, this.actions > before);
  }

  private act(): void {
    this.actions++;
    this.observer?.acted();
  }
}
