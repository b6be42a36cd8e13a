// The premises of the invariance rule in one instance. The conjunction of all hypotheses is never built: the states
// that would break a claim are a small BDD, and only a hypothesis that rules out one of them is conjoined to it.
import { apply, constant, type Ground } from "../finite/ground.js";
import type { Instance, Move } from "../finite/instance.js";
import { memo } from "../model/combinatorics.js";
import type { Expr } from "../model/model.js";
import { FALSE, TRUE } from "./bdd/manager.js";
import { Encoding, type Bdd, type Relation } from "./encoding.js";
import type { Meter, Work } from "./meter.js";

/** The hypotheses that keep a claim true, or what breaks it in spite of them all. */
export type Outcome = { readonly support: ReadonlySet<Expr> } | { readonly brokenBy: string };

const EFFORT_PER_EVALUATION = 4;
const EFFORT_PER_CONJUNCT = 1000;

function conjunctsOf(ground: Ground, truth = true): Ground[] {
  if (ground.op === "not") return conjunctsOf(ground.operands[0], !truth);
  if (ground.op === (truth ? "and" : "or") && "operands" in ground)
    return ground.operands.flatMap((operand) => conjunctsOf(operand, truth));
  return [truth ? ground : apply("not", [ground])];
}

export class Premises {
  private readonly encoding: Encoding;
  private readonly moves: readonly Move[];
  private readonly relations = new Map<Move, Relation>();
  private readonly conjuncts = new Map<Expr, Bdd[]>();
  private states: Bdd | undefined;

  /** `isSymmetric` says of an index sort that its processes are interchangeable. */
  constructor(
    private readonly instance: Instance,
    private readonly meter: Meter,
    isSymmetric: (sort: string) => boolean,
  ) {
    this.encoding = new Encoding(instance);
    const isPlainest = ({ rule, args }: Move): boolean => {
      const sorts = instance.model.rules[rule].parameters.map(({ sort }) => sort.name);
      const highestBefore = (i: number): number =>
        Math.max(0, ...args.filter((_, k) => k < i && sorts[k] === sorts[i]));
      return args.every((id, i) => !isSymmetric(sorts[i]) || id <= highestBefore(i) + 1);
    };
    this.moves = instance.moves.filter(isPlainest);
  }

  /** Whether the claim holds initially, and after any step from where it and the hypotheses do. Earlier ones are preferred. */
  *check(claim: Expr, hypotheses: readonly Expr[]): Work<Outcome> {
    const { meter, encoding } = this;
    const { manager } = encoding;
    const { initial, rules } = this.instance.model;
    for (const expr of [initial, claim, ...hypotheses])
      if (!this.conjuncts.has(expr)) yield* meter.run(manager, () => this.encode(expr));
    const parts = this.conjuncts.get(claim)!;
    const isInitial = (part: Bdd): boolean => this.ruleOut(manager.not(part), [initial], new Set());
    if (!(yield* meter.run(manager, () => parts.every(isInitial)))) return { brokenBy: "an initial state" };
    const support = new Set([claim]);
    for (const move of this.moves) {
      const isKept = (part: Bdd): boolean => {
        const { bdd, written } = memo(this.relations, move, () => encoding.relation(move));
        return this.ruleOut(manager.and(part, manager.preimage(manager.not(part), bdd, written)), hypotheses, support);
      };
      if (!(yield* meter.run(manager, () => parts.every(isKept))))
        return { brokenBy: `the rule ${rules[move.rule].name}` };
      manager.collectIfCrowded(() => this.roots());
    }
    return { support };
  }

  private encode(expr: Expr): void {
    const grounds = conjunctsOf(this.instance.ground(expr));
    this.meter.charge(EFFORT_PER_CONJUNCT * grounds.length);
    const parts = new Set(grounds.map((ground) => this.encoding.condition(ground)));
    parts.delete(TRUE);
    this.conjuncts.set(expr, [...parts]);
  }

  /** Whether no state of `suspects` satisfies the hypotheses. Those that it takes to show so join `used`. */
  private ruleOut(suspects: Bdd, hypotheses: readonly Expr[], used: Set<Expr>): boolean {
    const { manager } = this.encoding;
    let rest = manager.and(suspects, (this.states ??= this.representatives()));
    while (rest !== FALSE) {
      const state = manager.pick(rest);
      const excludes = (hypothesis: Expr): boolean => {
        const parts = this.conjuncts.get(hypothesis)!;
        this.meter.charge(EFFORT_PER_EVALUATION * parts.length);
        const broken = parts.find((part) => !manager.evaluate(part, state));
        if (broken !== undefined) rest = manager.and(rest, broken);
        return broken !== undefined;
      };
      const reason = [...used].find(excludes) ?? hypotheses.find(excludes);
      if (!reason) return false;
      used.add(reason);
    }
    return true;
  }

  /** Data values are interchangeable, so the k-th cell of a data sort need only hold one of the first k. */
  private representatives(): Bdd {
    const seen = new Map<string, number>();
    const bounds = this.instance.slots.flatMap(({ variable: { sort } }, index) => {
      if (sort.kind !== "data") return [];
      seen.set(sort.name, (seen.get(sort.name) ?? 0) + 1);
      return [apply("le", [{ op: "slot", index }, constant(seen.get(sort.name)!)])];
    });
    return this.encoding.manager.and(this.encoding.valid(), this.encoding.condition(apply("and", bounds)));
  }

  private roots(): Bdd[] {
    const relations = [...this.relations.values()].flatMap(({ bdd, written }) => [bdd, written]);
    return [this.states ?? TRUE, ...relations, ...[...this.conjuncts.values()].flat()];
  }
}
