// Looks for the proof of one progress claim: a ranking from samples, the invariants that its obligations need, and
// BRAB's proof of those. A guess that turns out false adds to the samples, and all of it starts again.
import { CubeSystem } from "../cubes/system.js";
import { TooHard } from "../cubes/effort.js";
import type { Expr, Model, ProgressClaim } from "../model/model.js";
import { nameOf, type ProgressProof } from "../model/ranking.js";
import { guessesFor } from "../progress/guesses.js";
import { findRanking } from "../progress/ranking-search.js";
import type { Samples } from "../progress/samples.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import { replayRun } from "../verdict/trace/replay.js";
import type { Settings } from "./options.js";
import { Portfolio, type Proposal } from "./portfolio.js";

const MOST_ROUNDS = 12;
const EFFORT = 6e8;
const EFFORT_AFTER_A_BUG = 5e6;

export class ProgressSearch {
  private system: CubeSystem | undefined;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly solver: Solver,
    private readonly samples: Samples,
  ) {}

  /** What may be a proof, or why there is none. */
  async propose(claim: ProgressClaim | undefined): Promise<ProgressProof | string> {
    const { model, samples } = this;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const ranking = claim && findRanking(model, claim, samples);
      if (typeof ranking === "string") return `for ${claim!.name}, ${ranking}`;
      const ranked = claim && { claim, ranking: ranking! };
      const { universal, lemmas, hasGaps, moving } = guessesFor(model, ranked, samples);
      const needed = universal.filter((holds) => !this.isTrivial(holds));
      const found = await this.invariantsFor(needed);
      if (found === "stuck") break;
      if (found !== "refuted")
        return {
          ranked,
          moving,
          invariants: [...needed, ...found],
          needed: hasGaps ? undefined : needed.length,
          lemmas,
        };
    }
    return `the invariants that ${nameOf(claim)} needs were not found`;
  }

  private isTrivial(holds: Expr): boolean {
    try {
      return (this.system ??= new CubeSystem(this.model)).violationsOf(holds).length === 0;
    } catch (error) {
      if (error instanceof TooHard) return false;
      throw error;
    }
  }

  private async invariantsFor(guesses: readonly Expr[]): Promise<readonly Expr[] | "refuted" | "stuck"> {
    if (guesses.length === 0) return [];
    const properties = guesses.map((holds, i) => ({ name: String(i), holds, at: this.model.initialAt }));
    const model = { ...this.model, properties, lemmas: [], progress: undefined };
    const portfolio = new Portfolio(model, { ...this.settings, engine: "brab", candidates: undefined }, "first");
    let [open, limit, isRefuted] = [properties.map(({ name }) => name), Math.min(EFFORT, this.settings.effort), false];
    while (open.length > 0) {
      const { proposal, effort } = portfolio.advance(open, limit);
      if (!proposal) break;
      if (proposal.kind === "proof") return isRefuted ? "refuted" : proposal.invariants;
      const { holds } = properties[Number(proposal.claim)];
      const isLearnt = await this.learn(proposal, holds);
      if (!isLearnt) continue;
      // One search may as well find the other wrong guesses.
      if (!isRefuted) limit = Math.min(limit, effort + EFFORT_AFTER_A_BUG);
      isRefuted = true;
      open = open.filter((name) => name !== proposal.claim);
    }
    return isRefuted ? "refuted" : "stuck";
  }

  private async learn({ suspicion }: Proposal & { kind: "bug" }, guess: Expr): Promise<boolean> {
    const model = this.model.exact ?? this.model;
    const [{ sizes, steps }] = suspicion.outlines;
    const trace = suspicion.trace ?? (await solveRun(this.solver, this.model, sizes, steps, guess));
    const replayed = typeof trace === "string" ? undefined : replayRun(model, trace);
    if (typeof trace === "string" || !replayed || "rejected" in replayed) return false;
    this.samples.learn(trace.sizes, replayed.states.at(-1)!);
    return true;
  }
}
