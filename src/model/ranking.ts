// What must be impossible for a model to make progress at every size. Verdicts rest on this file, and docs/methods.md
// has the argument for each obligation.
import { atSomeNodes, canChangeState, canFire, staysOneAction } from "./enabled.js";
import { and, bound, exists, FALSE, forall, implies, isFalse, not, or } from "./expressions.js";
import type { Binder, Expr, Model, ProgressClaim, Rule, Variable } from "./model.js";
import { after, binding, substitute } from "./traverse.js";

/** The name under which freedom from deadlock is reported. */
export const NO_DEADLOCK = "no deadlock";

/** The number of nodes that meet the condition. Without a binder it is 1 or 0. It may also name the claim's nodes. */
export interface RankEntry {
  readonly counted: readonly Binder[];
  readonly condition: Expr;
}

export interface Ranking {
  /** Whether it covers only the states in which the claim's `from` holds, which must then last until `to` does. */
  readonly needsFrom: boolean;
  /** The positions of the rules that lower it. */
  readonly helpful: readonly number[];
  /** Lexicographic. */
  readonly entries: readonly RankEntry[];
}

/** A proof that there is no deadlock, or of a claim. Nothing in it is trusted. */
export interface ProgressProof {
  readonly ranked?: { readonly claim: ProgressClaim; readonly ranking: Ranking };
  /** Without a claim: the positions of some rules, of which one can always change the state. By default all. */
  readonly moving?: readonly number[];
  /** Inductive by themselves. */
  readonly invariants: readonly Expr[];
  /** Set where the rest of the proof needs just so many of the first of them, and nothing from the proof of safety. */
  readonly needed?: number;
  /** More, which say that some node exists. */
  readonly lemmas: readonly Expr[];
}

/** The same as a result has it. */
export interface StoredProgressProof {
  readonly claim: string;
  readonly ranking?: {
    readonly needsFrom: boolean;
    /** By position among the model's rules, and by name. */
    readonly helpful: readonly { readonly rule: number; readonly name: string }[];
    /** The claim's nodes are `p1`, `p2` and so on. With `counts`, it is the number of nodes `q` of that type that meet it. */
    readonly entries: readonly { readonly counts?: string; readonly condition: string }[];
  };
  readonly moving?: readonly number[];
  readonly invariants: readonly string[];
  readonly needed?: number;
  readonly lemmas: readonly string[];
}

/** No reachable state may meet `violation`, for any nodes and inputs. */
export interface ProgressObligation {
  readonly name: string;
  readonly parameters: readonly Binder[];
  readonly inputs: readonly Variable[];
  readonly violation: Expr;
  /** It says that no rule can fire, so a solver must be shown the node at which one can. */
  readonly isAboutEnabling?: boolean;
}

/** A rule that stands for the last round of a loop allows more than its source, which then may not be able to fire. */
const exactRules = ({ rules }: Model): readonly Rule[] =>
  rules.map((rule) => (rule.lastOfLoops?.length ? { ...rule, guard: FALSE } : rule));

/** A store changes nothing where there is one value. So deadlock is judged with two or more, unless the file declares one. */
export function pluralData({ sorts, declaredSizes }: Model): string[] {
  return sorts.filter(({ kind, name }) => kind === "data" && declaredSizes?.get(name) !== 1).map(({ name }) => name);
}

/** For each rule, a condition that holds wherever it cannot change the state. */
export function idleness(model: Model): Expr[] {
  const plural = pluralData(model);
  return exactRules(model).map((rule) => not(atSomeNodes(rule.parameters, canChangeState(rule, plural))));
}

function deadlockObligation(model: Model, moving: readonly number[] | undefined): ProgressObligation {
  const violation = and(idleness(model).filter((_, rule) => moving?.includes(rule) ?? true));
  return { name: "some rule can change the state", parameters: [], inputs: [], violation, isAboutEnabling: true };
}

export function waiting({ from, to }: ProgressClaim, needsFrom: boolean): Expr {
  return needsFrom ? and([from, not(to)]) : not(to);
}

/** That a helpful rule can fire, with nodes of its own. */
export function helping(model: Model, { kind }: ProgressClaim, position: number): { nodes: Binder[]; enabled: Expr } {
  const rule = exactRules(model)[position];
  const nodes = rule.parameters.map((parameter) => ({ ...parameter }));
  const enabled = kind === "leadsTo" && !staysOneAction(rule) ? FALSE : canFire(rule);
  return { nodes, enabled: substitute(enabled, binding(rule.parameters, nodes.map(bound))) };
}

/** An entry does not rise if no node enters its set, and falls if one also leaves. */
function comparison(rule: Rule, entries: readonly RankEntry[]): { falls: Expr; doesNotRise: Expr } {
  const steps = entries.map(({ counted, condition }) => {
    const next = after(rule, condition);
    const isKept = next === condition;
    return {
      noneEnters: isKept ? and([]) : forall(counted, implies(next, condition)),
      oneLeaves: isKept ? FALSE : exists(counted, and([condition, not(next)])),
    };
  });
  const ending = (last: Expr): Expr =>
    steps.reduceRight((rest, { noneEnters, oneLeaves }) => and([noneEnters, or([oneLeaves, rest])]), last);
  return { falls: ending(FALSE), doesNotRise: ending(and([])) };
}

function obligationsOf(
  model: Model,
  claim: ProgressClaim,
  { needsFrom, helpful, entries }: Ranking,
): ProgressObligation[] {
  const waits = waiting(claim, needsFrom);
  const helpers = helpful.map((position) => helping(model, claim, position));
  const ofRule = (rule: Rule, position: number): ProgressObligation[] => {
    const isHelpful = helpful.includes(position);
    if (!isHelpful && claim.kind === "canReach") return [];
    const { falls, doesNotRise } = comparison(rule, entries);
    const step = (what: string, violation: Expr): ProgressObligation => ({
      name: `${claim.name}: ${rule.name} ${what}`,
      parameters: [...claim.binders, ...rule.parameters],
      inputs: rule.inputs,
      violation: and([waits, rule.guard, not(after(rule, claim.to)), violation]),
    });
    const lasting = needsFrom ? [step("keeps it waiting or ends that", not(after(rule, claim.from)))] : [];
    if (isHelpful) return [...lasting, step("lowers the rank", not(falls))];
    const disables = helpers.map(({ nodes, enabled }) => {
      const next = after(rule, enabled);
      return next === enabled ? FALSE : exists(nodes, and([enabled, not(next)]));
    });
    return [
      ...lasting,
      step("does not raise the rank", not(doesNotRise)),
      step("disables no helpful rule unless the rank falls", and([or(disables), not(falls)])),
    ];
  };
  const isStuck = and([waits, ...helpers.map(({ nodes, enabled }) => not(atSomeNodes(nodes, enabled)))]);
  return [
    {
      name: `${claim.name}: a helpful rule can fire`,
      parameters: claim.binders,
      inputs: [],
      violation: isStuck,
      isAboutEnabling: true,
    },
    ...model.rules.flatMap(ofRule),
  ];
}

export const nameOf = (claim: ProgressClaim | undefined): string => claim?.name ?? NO_DEADLOCK;

export function obligationsFor(
  model: Model,
  { ranked, moving }: Pick<ProgressProof, "ranked" | "moving">,
): ProgressObligation[] {
  const all = ranked ? obligationsOf(model, ranked.claim, ranked.ranking) : [deadlockObligation(model, moving)];
  return all.filter(({ violation }) => !isFalse(violation));
}
