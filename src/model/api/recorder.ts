// A rule's body runs once. Its statements are noted here, each with the branches and loops around it.
import { memo } from "../combinatorics.js";
import type { Position } from "../errors.js";
import { and, bound, exists, forall, implies, isTrue, not, read, TRUE } from "../expressions.js";
import type { Binder, Expr, Variable } from "../model.js";
import { FAILURE_PREFIX, isFailureFlag } from "../overflow.js";
import type { Message, MessageKind, Send } from "../protocol.js";
import { formatRational, toNumber } from "../rational.js";
import { BOOL, sortName } from "../sorts.js";
import { assignmentError } from "../typecheck.js";
import { bind, checkCallback, checkResult, refuseSurplus } from "./callbacks.js";
import { callSite, fail, refuse } from "./callsite.js";
import { storedCountError } from "./counts.js";
import { lowerWrites, PARAMETER_PREFIX, positionAmong, unusedName, type Recorded, type Write } from "./lower.js";
import { Arrival, strictly } from "./messages.js";
import type { Observer } from "./observer.js";
import { checkScope } from "./scope.js";
import { namedShapes, type Shape } from "./shapes.js";
import { term, toCondition } from "./terms.js";
import type { Branches } from "./types.js";
import { allMarked } from "./uncalled.js";

/** The cells `variable[indices]`, for all values of the binders `over`, if the condition holds. */
export interface Target {
  readonly variable: Variable;
  readonly indices: readonly Expr[];
  readonly over: readonly Binder[];
  readonly condition: Expr;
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

function storeError(variable: Variable, value: Expr): string | undefined {
  return assignmentError(variable, value) ?? boundsError(variable, value) ?? storedCountError(variable, value);
}

class RuleDraft {
  private readonly parameters: Binder[] = [];
  private readonly inputs: Variable[] = [];
  private readonly guards: Expr[] = [];
  private readonly writes: Write[] = [];
  private readonly sends: Send[] = [];
  private receives: Message | undefined;
  private readonly flags = new Map<string, Variable>();
  private readonly readable: Set<Variable>;
  private block: Block | undefined = { condition: TRUE, loops: [] };

  constructor(
    state: Iterable<Variable>,
    private readonly at: Position,
    private readonly recorder: Recorder,
  ) {
    this.readable = new Set(state);
  }

  addParameter(name: string, shape: Shape): Expr {
    if (shape.kind !== "scalar") fail(`the parameter ${name} cannot be a whole ${shape.kind}; use setAny() for that`);
    refuse(shape.counts && `the parameter ${name} cannot be a counter`);
    return this.addOperand({ name, indices: [], sort: shape.sort, optional: shape.optional, at: this.at });
  }

  /** The fields of the message become the rule's parameters. */
  receive(kind: MessageKind): [string, Expr][] {
    const values = kind.fields.map((field) => this.addOperand(field));
    this.receives = { kind, values };
    return kind.fields.map(({ name }, i) => [name, values[i]]);
  }

  /** One message for each choice of `over` that meets `only`. */
  send({ kind, values }: Message, over: readonly Binder[] = [], only = TRUE): void {
    const { loops, condition } = this.block!;
    kind.fields.forEach((field, i) =>
      refuse(storeError({ ...field, name: `${kind.name}.${field.name}` }, this.inScope(values[i], over))),
    );
    const stray = loops.find((loop) => positionAmong(values, loop) < 0);
    refuse(stray && `every turn of forEach could send this same ${kind.name}; make ${stray.name} one of its fields`);
    this.sends.push({
      kind,
      values,
      loops: [...loops, ...over],
      condition: and([condition, this.inScope(only, over)]),
    });
  }

  /** Raises a flag, which the property of this name forbids. */
  never(property: string): void {
    const { loops, condition } = this.block!;
    const flag = { name: FAILURE_PREFIX + property, indices: [], sort: BOOL, optional: false, at: callSite() };
    const variable = memo(this.flags, property, () => flag);
    this.writes.push({ variable, indices: [], loops: [], condition: exists(loops, condition), value: TRUE });
  }

  require(value: unknown): void {
    const { loops, condition } = this.block!;
    this.guards.push(forall(loops, implies(condition, this.inScope(toCondition(value)))));
  }

  write({ variable, indices, over, condition: isChosen }: Target, value: Expr): void {
    const { loops } = this.block!;
    const condition = and([this.block!.condition, this.inScope(isChosen)]);
    this.inScope(read(variable, indices), over);
    this.inScope(value, over);
    refuse(storeError(variable, value));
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
    refuse(variable.counts && `the counter ${variable.name} cannot be set to any value`);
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

  finish(name: string): Recorded {
    const { parameters, inputs, at, receives, sends } = this;
    this.block = undefined;
    const updates = lowerWrites(this.writes, parameters);
    const isForbidden = updates.some(({ variable, value }) => isFailureFlag(variable) && isTrue(value));
    const rule = {
      name,
      parameters,
      inputs,
      guard: and(this.guards),
      updates,
      at,
      ...(isForbidden && { isForbidden }),
    };
    return { rule, traffic: { receives, sends } };
  }

  private addOperand(declared: Variable): Expr {
    const { name, sort, optional } = declared;
    if (sort.kind !== "index" || optional) return read(this.addInput({ ...declared, name: PARAMETER_PREFIX + name }));
    const binder = { name, sort };
    this.parameters.push(binder);
    return bound(binder);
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
  private numbers = 0;

  constructor(private readonly observer?: Observer) {}

  current(statement: string): RuleDraft {
    this.act();
    return (
      this.draft ??
      fail(`${statement} can only be used inside a rule of its own system; for the initial state, use initially`)
    );
  }

  nextNumber(): number {
    return ++this.numbers;
  }

  seal(): void {
    this.sealed = true;
  }

  checkOutsideRule(declaration: string): void {
    this.act();
    refuse(this.sealed && `${declaration} comes too late: a model is built as its file runs, without await or timers`);
    refuse(this.draft && `${declaration} cannot be used inside a rule`);
  }

  /** `trigger` is the rule's parameters, or the message that it receives. */
  record(name: string, state: Iterable<Variable>, trigger: unknown, body: unknown): Recorded {
    const draft = new RuleDraft(state, callSite(), this);
    const arrival = trigger instanceof Arrival ? trigger : undefined;
    const values = arrival
      ? draft.receive(arrival.kind)
      : [...namedShapes(trigger, "parameter")].map(([key, shape]) => [key, draft.addParameter(key, shape)] as const);
    const operands = strictly(
      values.map(([key, value]) => [key, term(value)] as const),
      arrival ? `in the rule "${name}", ${arrival.kind.name} has no field` : `the rule "${name}" has no parameter`,
    );
    this.draft = draft;
    try {
      for (const filter of arrival?.filters ?? []) draft.require(filter(operands));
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
