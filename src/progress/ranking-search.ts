// Guesses helpful rules and a ranking from the steps of small instances. Entries are chosen one after another: each must
// not rise in any step that no earlier one has dealt with, and should fall in many.
import { and, exists, or } from "../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model, type ProgressClaim } from "../model/model.js";
import { helping, waiting, type RankEntry, type Ranking } from "../model/ranking.js";
import { mentions } from "../model/traverse.js";
import { bitsWhere, both, either, exceeds, isEmpty, meets, without, type Bindings, type Bits } from "./columns.js";
import { conditionsAbout } from "./conditions.js";
import type { Samples, Steps } from "./samples.js";

const MOST_ENTRIES = 30;

/** The steps of one instance, for one choice of the claim's nodes. */
interface Group extends Steps {
  readonly bindings: Bindings;
  /** Those from a waiting state that do not end the wait. */
  readonly relevant: Bits;
  readonly ofRule: readonly Bits[];
}

/** For each group, the steps that no entry has lowered yet. */
type Left = readonly Bits[];

/** For each group, and each node that is counted: the steps at whose two ends a condition holds. */
type Values = (readonly [before: Bits, after: Bits])[][];

interface Candidate extends RankEntry {
  readonly values: Values;
}

/** In how many of the steps it falls, or 0 if it rises in one. With `other`, that is of their conjunction or disjunction. */
function falls(values: Values, left: Left, other?: Values, isOr = false): number {
  let total = 0;
  for (let group = 0; group < left.length; group++) {
    const steps = left[group];
    for (let node = 0; node < values[group].length; node++) {
      const [b1, a1] = values[group][node];
      const [b2, a2] = (other ?? values)[group][node];
      for (let i = 0; i < steps.length; i++) {
        if (steps[i] === 0) continue;
        const before = isOr ? b1[i] | b2[i] : b1[i] & b2[i];
        const after = isOr ? a1[i] | a2[i] : a1[i] & a2[i];
        if (after & ~before & steps[i]) return 0;
        if (before & ~after & steps[i]) total++;
      }
    }
  }
  return total;
}

class RankingSearch {
  private readonly groups: readonly Group[];
  private readonly helpers: readonly { nodes: Binder[]; enabled: Expr; anywhere: Expr }[];
  /** For each type of nodes. Those that do not name the counted node are in each. */
  private readonly candidates: readonly (readonly Candidate[])[];
  private readonly waits: Expr;

  constructor(
    private readonly model: Model,
    private readonly claim: ProgressClaim,
    private readonly samples: Samples,
    private readonly needsFrom: boolean,
  ) {
    this.waits = waiting(claim, needsFrom);
    this.groups = samples.steps.flatMap((steps) => {
      const ofRule = model.rules.map((_, rule) => bitsWhere(steps.rules.length, (i) => steps.rules[i] === rule));
      return steps.before.extensions(new Map(), claim.binders).map((bindings) => {
        const relevant = without(steps.before.where(this.waits, bindings), steps.after.where(claim.to, bindings));
        return { ...steps, bindings, relevant, ofRule };
      });
    });
    this.helpers = model.rules.map((_, rule) => {
      const { nodes, enabled } = helping(model, claim, rule);
      return { nodes, enabled, anywhere: exists(nodes, enabled) };
    });
    const counted = indexSorts(model).map((sort): Binder[] => [{ name: "q", sort }]);
    this.candidates = (counted.length > 0 ? counted : [[]]).map((nodes) =>
      conditionsAbout(model, [...claim.binders, ...nodes]).map((condition) => this.candidate(nodes, condition)),
    );
  }

  get isClosed(): boolean {
    const { from } = this.claim;
    return (
      !this.needsFrom ||
      this.groups.every(({ relevant, after, bindings }) => !exceeds(relevant, after.where(from, bindings)))
    );
  }

  /** Leaves out the rules that start new work, and then others, until the rest lower a ranking. */
  forReaching(): Ranking | string {
    const { groups, claim } = this;
    const startsWork = (rule: number): boolean =>
      groups.some(({ before, ofRule, bindings }) => meets(ofRule[rule], before.where(claim.to, bindings)));
    let helpful = [...this.model.rules.keys()].filter((rule) => !this.model.rules[rule].isForbidden);
    if (!this.cover(helpful)) return "a state was found in which it waits, and no rule is sure to be enabled";
    const less = (rule: number): number[] => helpful.filter((other) => other !== rule);
    for (const rule of helpful.filter(startsWork)) if (this.cover(less(rule))) helpful = less(rule);
    const entries: Candidate[] = [];
    while (entries.length < MOST_ENTRIES) {
      const left = this.leftBy(entries, helpful);
      const open = helpful.filter((rule) => this.hasLeft(left, rule));
      if (open.length === 0)
        return this.ranking(helpful, entries, (fewer) => this.leftBy(fewer, helpful).every(isEmpty));
      const single = this.bestSingle(left);
      const spare = single ? [] : open.filter((rule) => this.cover(less(rule)));
      const freeing = spare.find((rule) => this.bestSingle(this.leftBy(entries, less(rule))));
      const entry = single ?? (freeing === undefined ? this.bestPair(left) : undefined);
      if (entry) entries.push(entry);
      else if (spare.length > 0) helpful = less(freeing ?? spare[0]);
      else return `no ranking was found that falls with ${this.names(open)}`;
    }
    return `no ranking of up to ${MOST_ENTRIES} entries was found`;
  }

  /** Adds entries that no step raises, until in each waiting state some rule lowers them that only a fall can disable. */
  forLeadingTo(): Ranking | string {
    const all = [...this.model.rules.keys()];
    const helpfulWith = (entries: readonly Candidate[]): number[] => {
      const left = this.leftBy(entries, all);
      return all.filter(
        (rule) => !this.model.rules[rule].isForbidden && !this.hasLeft(left, rule) && this.stays(rule, left),
      );
    };
    const entries: Candidate[] = [];
    while (entries.length < MOST_ENTRIES) {
      if (this.cover(helpfulWith(entries))) {
        let helpful = helpfulWith(entries);
        for (const rule of helpful)
          if (this.cover(helpful.filter((one) => one !== rule))) helpful = helpful.filter((one) => one !== rule);
        return this.ranking(
          helpful,
          entries,
          (fewer) => !this.rises(fewer, all) && helpful.every((rule) => helpfulWith(fewer).includes(rule)),
        );
      }
      const left = this.leftBy(entries, all);
      const entry = this.bestSingle(left) ?? this.bestPair(left);
      if (!entry) return "no ranking was found under which some rule always lowers it, and stays enabled until it does";
      entries.push(entry);
    }
    return `no ranking of up to ${MOST_ENTRIES} entries was found`;
  }

  private ranking(
    helpful: number[],
    found: readonly Candidate[],
    suffices: (entries: Candidate[]) => boolean,
  ): Ranking {
    const rules = this.claim.kind === "canReach" ? helpful : [...this.model.rules.keys()];
    let entries = [...found];
    for (const entry of found.toReversed()) {
      const fewer = entries.filter((one) => one !== entry);
      if (!this.rises(fewer, rules) && suffices(fewer)) entries = fewer;
    }
    const plain = entries.map(({ counted, condition }) => ({
      counted: counted.filter((node) => mentions(condition, node)),
      condition,
    }));
    return { needsFrom: this.needsFrom, helpful, entries: plain };
  }

  private candidate(counted: Binder[], condition: Expr): Candidate {
    const values = this.groups.map(({ before, after, bindings }) =>
      before
        .extensions(bindings, counted)
        .map((all) => [before.where(condition, all), after.where(condition, all)] as const),
    );
    return { counted, condition, values };
  }

  private leftBy(entries: readonly Candidate[], rules: readonly number[]): Left {
    return this.groups.map(({ relevant, ofRule, before }, group) =>
      entries
        .flatMap(({ values }) => values[group])
        .reduce(
          (left, [was, is]) => without(left, without(was, is)),
          both(relevant, rules.map((rule) => ofRule[rule]).reduce(either, before.none)),
        ),
    );
  }

  private rises(entries: readonly Candidate[], rules: readonly number[]): boolean {
    return entries.some(({ values }, i) =>
      this.leftBy(entries.slice(0, i), rules).some((left, group) =>
        values[group].some(([was, is]) => meets(left, without(is, was))),
      ),
    );
  }

  private hasLeft(left: Left, rule: number): boolean {
    return this.groups.some(({ ofRule }, group) => meets(left[group], ofRule[rule]));
  }

  private stays(rule: number, left: Left): boolean {
    const { nodes, enabled } = this.helpers[rule];
    return this.groups.every(({ before, after, bindings }, group) =>
      before
        .extensions(bindings, nodes)
        .every((all) => !meets(left[group], without(before.where(enabled, all), after.where(enabled, all)))),
    );
  }

  /** Whether one of these rules can fire in each waiting state. */
  private cover(rules: readonly number[]): boolean {
    const someFires = or(rules.map((rule) => this.helpers[rule].anywhere));
    return this.samples.states.every((states) =>
      states
        .extensions(new Map(), this.claim.binders)
        .every((nodes) => !exceeds(states.where(this.waits, nodes), states.where(someFires, nodes))),
    );
  }

  private bestSingle(left: Left): Candidate | undefined {
    let [best, most]: [Candidate | undefined, number] = [undefined, 0];
    for (const candidate of this.candidates.flat()) {
      const score = falls(candidate.values, left);
      if (score > most) [best, most] = [candidate, score];
    }
    return best;
  }

  private bestPair(left: Left): Candidate | undefined {
    let [best, most]: [RankEntry | undefined, number] = [undefined, 0];
    for (const candidates of this.candidates) {
      const changing = candidates.filter(({ values }) =>
        values.some((nodes, group) => nodes.some(([was, is]) => meets(left[group], without(was, is)))),
      );
      for (const a of changing)
        for (const b of candidates)
          for (const isOr of [false, true]) {
            const score = falls(a.values, left, b.values, isOr);
            if (score > most)
              [best, most] = [{ counted: a.counted, condition: (isOr ? or : and)([a.condition, b.condition]) }, score];
          }
    }
    return best && this.candidate([...best.counted], best.condition);
  }

  private names(rules: readonly number[]): string {
    const names = [...new Set(rules.map((rule) => this.model.rules[rule].name))];
    return names.length > 4 ? `${names.slice(0, 4).join(", ")} and others` : names.join(", ");
  }
}

/** A ranking that fits the samples, or why none was found. */
export function findRanking(model: Model, claim: ProgressClaim, samples: Samples): Ranking | string {
  const narrow = new RankingSearch(model, claim, samples, claim.from.op !== "literal");
  const search = narrow.isClosed ? narrow : new RankingSearch(model, claim, samples, false);
  return claim.kind === "canReach" ? search.forReaching() : search.forLeadingTo();
}
