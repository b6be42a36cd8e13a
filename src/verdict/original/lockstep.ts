// Runs a file and its translation side by side, on seeded random runs. A proof about the translation holds of the file
// only if the translation has each of the file's start states and steps, and breaks a property wherever the file does.
import { isSamePosition } from "../../model/errors.js";
import { holds, scopeOf } from "../../model/evaluate.js";
import { conjuncts } from "../../model/expressions.js";
import type { Expr, Model } from "../../model/model.js";
import {
  isViolation,
  type ErrorKind,
  type Original,
  type OriginalState,
  type OriginalStep,
  type Violation,
} from "../../model/original.js";
import { isFailureFlag } from "../../model/overflow.js";
import { Random } from "../../model/random.js";
import { inputChoices, takeStep } from "../../model/step.js";
import type { Sizes, Valuation } from "../../model/trace.js";
import { variablesRead } from "../../model/traverse.js";
import { propertyFor } from "./blame.js";
import { hasNewError, mismatch, missed } from "./replay.js";

/** In terms that the file's interpreter evaluates, for all the sizes together. */
const WORK = 400_000;
const MOST_STEPS = 600;
const STEPS_PER_RUN = 100;
const DISABLED_STEPS_TRIED = 2;

/** Throws a `Mistranslation`, or says how many steps it compared. */
export function runInLockstep(model: Model, original: Original, instances: readonly Sizes[], seed: number): number {
  const random = new Random(seed);
  const share = 1 / instances.length;
  return instances.reduce((steps, sizes) => steps + new Lockstep(model, original, sizes, random).run(share), 0);
}

class Lockstep {
  /** How often each rule was taken, by its line and column. */
  private readonly taken = new Map<string, number>();

  constructor(
    private readonly model: Model,
    private readonly original: Original,
    private readonly sizes: Sizes,
    private readonly random: Random,
  ) {}

  run(share: number): number {
    const { model, original, sizes, random, startErrors } = this;
    const limit = original.work + share * WORK;
    const outcomes = [...original.starts(sizes)];
    // A start state that fails leaves no state to compare.
    for (const failure of outcomes.filter(isViolation))
      if (!startErrors.some((kind) => kind === failure.kind)) missed(failure);
    const starts = outcomes.filter((start): start is OriginalState => !isViolation(start));
    let steps = 0;
    const hasTime = (): boolean => steps < share * MOST_STEPS && original.work < limit;
    while (starts.length > 0 && (steps === 0 || hasTime())) {
      const start = random.pick(starts);
      let pair: [OriginalState, Valuation] | undefined = [start, start.translated()];
      if (!holds(model.initial, scopeOf(pair[1], sizes)) && startErrors.length === 0)
        mismatch("it lacks a start state of the file");
      do pair = this.step(...pair);
      while (++steps % STEPS_PER_RUN > 0 && pair && hasTime());
    }
    return steps;
  }

  /** The errors that the model may have on record from the start. */
  private get startErrors(): ErrorKind[] {
    const { initial, properties, provenance } = this.model;
    const nameOfNegated = (expr: Expr): string | undefined =>
      expr.op === "not" && expr.operand.op === "read" ? expr.operand.variable.name : undefined;
    const startingFalse = conjuncts(initial).map(nameOfNegated);
    return properties
      .filter((property) =>
        variablesRead([property.holds]).some((one) => isFailureFlag(one) && !startingFalse.includes(one.name)),
      )
      .flatMap(({ name }) => provenance!.errors.get(name)!.map(({ kind }) => kind));
  }

  /** Compares what is true of a pair of states, and gives the next pair unless the run ends. */
  private step(ours: OriginalState, theirs: Valuation): [OriginalState, Valuation] | undefined {
    const { model, sizes, random } = this;
    const isBlamed = (violation: Violation, state: Valuation): boolean =>
      propertyFor(model, violation, scopeOf(state, sizes)) !== undefined;
    for (const violation of ours.violations()) if (!isBlamed(violation, theirs)) missed(violation);

    const steps = ours.steps();
    for (const step of steps) {
      const { guard } = step;
      if (isViolation(guard) && ![theirs, ...this.successors(step, theirs)].some((state) => isBlamed(guard, state)))
        missed(guard);
    }
    const disabled = steps.filter(({ guard }) => guard === false);
    for (let i = 0; i < DISABLED_STEPS_TRIED && disabled.length > 0; i++) {
      const step = random.pick(disabled);
      if (this.successors(step, theirs).some((next) => !hasNewError(model, theirs, next)))
        mismatch(`it takes ${step.label} where the file cannot`);
    }

    const step = this.choose(steps.filter(({ guard }) => guard === true));
    if (!step) return undefined;
    const [next, successors] = [step.take(), this.successors(step, theirs)];
    if (successors.length === 0) mismatch(`it cannot take ${step.label} where the file can`);
    if (isViolation(next)) return successors.some((state) => isBlamed(next, state)) ? undefined : missed(next);
    const same = successors.find((state) => !next.difference(state));
    if (!same) mismatch(`after ${step.label}, ${next.difference(successors[0])}`);
    return hasNewError(model, theirs, same) ? undefined : [next, same];
  }

  /** Half of the time, one of those whose rule has been taken least. */
  private choose(steps: readonly OriginalStep[]): OriginalStep | undefined {
    if (steps.length === 0) return undefined;
    const { random, taken } = this;
    const keyOf = ({ at }: OriginalStep): string => `${at.line}:${at.column}`;
    const countOf = (step: OriginalStep): number => taken.get(keyOf(step)) ?? 0;
    const least = Math.min(...steps.map(countOf));
    const step = random.pick(random.below(2) ? steps : steps.filter((one) => countOf(one) === least));
    taken.set(keyOf(step), countOf(step) + 1);
    return step;
  }

  /** What the model's rules for this step make of a state, with every choice of the inputs that the file lacks. */
  private successors(step: OriginalStep, state: Valuation): Valuation[] {
    const { model, sizes } = this;
    return model.rules.flatMap((rule, position) => {
      if (!isSamePosition(rule.at, step.at)) return [];
      const { args, inputs: given } = step.argumentsFor(rule);
      const open = rule.inputs.filter(({ name }) => !given.has(name));
      return inputChoices({ inputs: open }, sizes).flatMap(
        (chosen) =>
          takeStep(model, sizes, state, { rule: position, args, inputs: new Map([...given, ...chosen]) }) ?? [],
      );
    });
  }
}
