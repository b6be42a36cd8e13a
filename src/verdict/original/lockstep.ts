// Runs a file and its translation side by side, on seeded random runs. A proof about the translation holds of the file
// only if the translation has each of the file's start states and steps, and breaks a property wherever the file does.
import { memo } from "../../model/combinatorics.js";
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
import { tuplesOf } from "../../model/trace.js";
import { variablesRead } from "../../model/traverse.js";
import { propertyFor } from "./blame.js";
import { hasNewError, mismatch, missed } from "./replay.js";

/** In terms that the file's interpreter evaluates, for all the sizes together. */
const WORK = 400_000;
const MOST_STEPS = 600;
const STEPS_PER_RUN = 100;
const DISABLED_STEPS_TRIED = 2;
/** After so many moves along steps that were compared before, a small instance is taken to have no others. */
const PATIENCE = 300;

/** Throws a `Mistranslation`, or says how many steps it compared. */
export function runInLockstep(model: Model, original: Original, instances: readonly Sizes[], seed: number): number {
  const random = new Random(seed);
  const share = 1 / instances.length;
  return instances.reduce((steps, sizes) => steps + new Lockstep(model, original, sizes, random).run(share), 0);
}

/** The model's state for one of the file, and where its enabled steps lead as far as they were taken. */
interface Visit {
  readonly theirs: Valuation;
  readonly untried: OriginalStep[];
  readonly next: Visit[];
}

class Lockstep {
  /** How often each rule was taken, by its line and column. */
  private readonly taken = new Map<string, number>();
  private readonly visited = new Map<string, Visit>();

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
      if (!startErrors.some((kind) => kind === failure.kind || kind === "guess")) missed(failure);
    const starts = outcomes.filter((start): start is OriginalState => !isViolation(start));
    const firsts = new Map<OriginalState, Visit>();
    const begin = (start: OriginalState): Visit => {
      const state = start.translated();
      if (!holds(model.initial, scopeOf(state, sizes)) && startErrors.length === 0)
        mismatch("it lacks a start state of the file");
      return this.visit(start, state);
    };
    let steps = 0;
    let here: Visit | undefined;
    for (let moves = 0, idle = 0; starts.length > 0 && idle < PATIENCE; moves++) {
      if (!here || moves % STEPS_PER_RUN === 0) {
        const start = random.pick(starts);
        here = memo(firsts, start, () => begin(start));
      }
      if (here.untried.length === 0) {
        here = here.next.length > 0 ? random.pick(here.next) : undefined;
        idle++;
        continue;
      }
      [here, idle] = [this.step(here), 0];
      if (++steps >= share * MOST_STEPS || original.work >= limit) break;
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

  /** An approximation may see a wrong guess of its own first, and leaves out the checks for room. */
  private isBlamed(violation: Violation, state: Valuation): boolean {
    const { model } = this;
    const scope = scopeOf(state, this.sizes);
    const unproved = model.provenance!.approximation?.unproved;
    if (!unproved) return propertyFor(model, violation, scope) !== undefined;
    return (
      unproved.some(({ at }) => at.line === violation.at.line) ||
      model.properties.some((property) => !holds(property.holds, scope))
    );
  }

  /** Compares what is true of a pair of states, the first time that it is met. */
  private visit(ours: OriginalState, theirs: Valuation): Visit {
    const { model, random, visited } = this;
    if (visited.has(ours.key)) return visited.get(ours.key)!;
    for (const violation of ours.violations()) if (!this.isBlamed(violation, theirs)) missed(violation);

    const steps = ours.steps();
    for (const step of steps) {
      const { guard } = step;
      if (
        isViolation(guard) &&
        ![theirs, ...this.successors(step, theirs)].some((state) => this.isBlamed(guard, state))
      )
        missed(guard);
    }
    const disabled = model.provenance!.approximation ? [] : steps.filter(({ guard }) => guard === false);
    for (let i = 0; i < DISABLED_STEPS_TRIED && disabled.length > 0; i++) {
      const step = random.pick(disabled);
      if (this.successors(step, theirs, model.exact).some((next) => !hasNewError(model, theirs, next)))
        mismatch(`it takes ${step.label} where the file cannot`);
    }

    return memo(visited, ours.key, () => ({ theirs, untried: steps.filter(({ guard }) => guard === true), next: [] }));
  }

  /** Takes a new step in both, and says where it leads unless the run ends. */
  private step({ theirs, untried, next: reached }: Visit): Visit | undefined {
    const step = this.choose(untried);
    untried.splice(untried.indexOf(step), 1);
    const [next, successors] = [step.take(), this.successors(step, theirs)];
    if (successors.length === 0) mismatch(`it cannot take ${step.label} where the file can`);
    if (isViolation(next)) return successors.some((state) => this.isBlamed(next, state)) ? undefined : missed(next);
    const same = successors.find((state) => !next.difference(state));
    const mayBeWrongGuess =
      this.model.provenance!.approximation && successors.some((state) => hasNewError(this.model, theirs, state));
    if (!same && mayBeWrongGuess) return undefined;
    if (!same) mismatch(`after ${step.label}, ${next.difference(successors[0])}`);
    if (hasNewError(this.model, theirs, same)) return undefined;
    reached.push(this.visit(next, same));
    return reached.at(-1);
  }

  /** Half of the time, one of those whose rule has been taken least. */
  private choose(steps: readonly OriginalStep[]): OriginalStep {
    const { random, taken } = this;
    const keyOf = ({ at }: OriginalStep): string => `${at.line}:${at.column}`;
    const countOf = (step: OriginalStep): number => taken.get(keyOf(step)) ?? 0;
    const least = Math.min(...steps.map(countOf));
    const step = random.pick(random.below(2) ? steps : steps.filter((one) => countOf(one) === least));
    taken.set(keyOf(step), countOf(step) + 1);
    return step;
  }

  /** Where the model can be once the file has taken this step. */
  private successors(step: OriginalStep, state: Valuation, model = this.model): Valuation[] {
    const mostSteps = model.provenance?.approximation?.mostSteps;
    if (!mostSteps) return this.oneStep(step, state, model);
    const levels = [[state]];
    while (levels.length <= mostSteps) levels.push(levels.at(-1)!.flatMap((one) => this.oneStep(step, one, model)));
    return [...levels.slice(1).flat(), state];
  }

  /** What the model's rules for this step make of a state, with every choice of the inputs that the file lacks. */
  private oneStep(step: OriginalStep, state: Valuation, model: Model): Valuation[] {
    const { sizes } = this;
    return model.rules.flatMap((rule, position) => {
      if (!isSamePosition(rule.at, step.at)) return [];
      const { args, inputs: given } = step.argumentsFor(rule);
      const open = rule.inputs.filter(({ name }) => !given.has(name));
      const tuples = rule.ruleset
        ? [args]
        : tuplesOf(
            rule.parameters.map(({ sort }) => sort),
            sizes,
          );
      return inputChoices({ inputs: open }, sizes).flatMap((chosen) => {
        const inputs = new Map([...given, ...chosen]);
        return tuples.flatMap((tuple) => takeStep(model, sizes, state, { rule: position, args: tuple, inputs }) ?? []);
      });
    });
  }
}
