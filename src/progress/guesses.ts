// The invariants that the obligations of a proof need, and those that keep the lemmas among them true.
import { and, exists, not } from "../model/expressions.js";
import type { Expr, Model } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import { idleness, obligationsFor, type ProgressObligation, type ProgressProof } from "../model/ranking.js";
import { after, reads } from "../model/traverse.js";
import { CaseSplitter } from "./cases.js";
import { normalForm } from "./normal-form.js";
import type { Samples } from "./samples.js";

const EFFORT_EACH = 3e8;
const EFFORT_IN_ALL = 3e9;
const MOST_LEMMAS = 20;

export interface Guesses {
  /** Each says that no nodes meet a conjunction. */
  readonly universal: readonly Expr[];
  /** Each says that some node exists. */
  readonly lemmas: readonly Expr[];
  /** They may not settle every obligation. Z3 can still do so, as by reasoning about order. */
  readonly hasGaps: boolean;
  /** For deadlock: the rules that they speak of. */
  readonly moving?: readonly number[];
}

const asCondition = ({ parameters, inputs, violation }: Omit<ProgressObligation, "name">): Expr =>
  normalForm(exists(parameters, violation), inputs);

/** Nothing, if one of its lemmas could not be kept true. */
function guessesWith(
  model: Model,
  ranked: ProgressProof["ranked"],
  samples: Samples,
  mostLemmas: number,
): Guesses | undefined {
  const splitter = new CaseSplitter(model, samples.states, mostLemmas);
  const [universal, lemmas] = [new Map<string, Expr>(), new Set<Expr>()];
  const refute = (conditions: readonly Expr[]): ReturnType<CaseSplitter["refute"]> => {
    const found = splitter.refute(conditions, Math.min(EFFORT_EACH, EFFORT_IN_ALL - splitter.effort));
    for (const guess of new Set(found.guesses)) universal.set(formatInvariant(guess), guess);
    for (const lemma of found.lemmas) lemmas.add(lemma);
    return found;
  };
  const refutations = ranked
    ? obligationsFor(model, { ranked }).map((obligation) => refute([asCondition(obligation)]))
    : [refute(idleness(model).map((idle) => normalForm(idle)))];
  for (const lemma of lemmas)
    for (const rule of model.rules.filter(({ updates }) => updates.some(({ variable }) => reads(lemma, variable)))) {
      const violation = and([rule.guard, not(after(rule, lemma)), lemma]);
      if (refute([asCondition({ ...rule, violation })]).hasGaps) return undefined;
    }
  return {
    universal: [...universal.values()],
    lemmas: [...lemmas],
    hasGaps: refutations.some(({ hasGaps }) => hasGaps),
    moving: ranked ? undefined : refutations[0].used,
  };
}

export function guessesFor(model: Model, ranked: ProgressProof["ranked"], samples: Samples): Guesses {
  return guessesWith(model, ranked, samples, MOST_LEMMAS) ?? guessesWith(model, ranked, samples, 0)!;
}
