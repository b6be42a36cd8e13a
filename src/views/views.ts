// Searches for an invariant whose every clause speaks of at most k processes, however many the rules bring together.
// A view is what a state shows of its scalars and of k processes. If all the views of a state are reachable, no such
// invariant can rule it out, nor any state after it. That is the view abstraction of Abdulla, Haziza and Holík ("All for
// the Price of Few", 2013), which computes every view. Here the search goes backwards, and learns only the views that
// refute its guesses. Cubes cannot grow as they may in BRAB: a pre-image is always covered by guesses, or refutes one.
import { Coverage } from "../cubes/coverage.js";
import { compareSize, type Cube } from "../cubes/cube.js";
import type { Counts, Engine, Finding } from "../cubes/engine.js";
import { Goals } from "../cubes/goals.js";
import { SearchGraph, type Node } from "../cubes/graph.js";
import type { Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Property } from "../model/model.js";
import { Describer } from "./describe.js";
import { SeenViews } from "./seen.js";
import { Splitter } from "./split.js";

const FIRST_WIDTH = 2;
const MOST_WIDTH = 3;

export class Views implements Engine {
  /** When each guess was made. An old one is settled first, since the newer ones may be there only for its sake. */
  private readonly births = new WeakMap<Node, number>();
  private guessesMade = 0;
  private readonly graph = new SearchGraph(
    (a, b) => (this.births.get(a.root) ?? 0) - (this.births.get(b.root) ?? 0) || compareSize(a.cube, b.cube),
  );
  private readonly goals: Goals;
  private readonly coverage: Coverage;
  private readonly describer: Describer;
  private seen: SeenViews;
  /** `k` above. */
  private width = FIRST_WIDTH;
  private refutedGuesses = 0;

  constructor(
    private readonly system: CubeSystem,
    private readonly oracle?: Pick<Oracle, "witness">,
    trusted: readonly Property[] = [],
  ) {
    this.goals = new Goals(system, undefined, trusted);
    this.coverage = new Coverage(system.vocabulary);
    this.describer = new Describer(system);
    this.seen = new SeenViews(system, this.describer, oracle);
  }

  step(): Finding | undefined {
    const { graph, goals } = this;
    const node = graph.queue.pop();
    if (!node) return { kind: "proof", invariants: goals.invariants(graph.proof(this.coverage, goals.stated)) };

    if (node.state === "dropped") return undefined;
    const covering = this.coverage.find(node.cube, graph.visited);
    if (covering) return void graph.cover(node, covering);

    const split = new Splitter(node.cube, this.width, graph.visited, this.seen, this.describer).run();
    if ("state" in split) return node.action ? void this.refute(node, split.state) : this.widen();
    graph.cover(node, [...split.guesses]);
    for (const guess of split.guesses) {
      if (guess.state !== "waiting") continue;
      this.births.set(guess, ++this.guessesMade);
      graph.supersede(this.coverage.subsumedBy(guess, graph.visited), guess);
      graph.visit(guess, this.system.preImage(guess.cube));
    }
    return undefined;
  }

  /** From `state`, which no guess can rule out, one step leads into the guess that `node` came from. */
  private refute({ action, root }: Node, state: Cube): void {
    this.seen.add(this.describer.successor(state, action!, root.cube));
    const refuted = this.graph.guesses().filter(({ cube }) => this.seen.hasLearned(cube));
    this.refutedGuesses += refuted.length;
    this.graph.retract([root, ...refuted]);
  }

  /** A goal's own states cannot be ruled out. What was learned from narrower views may not hold of wider ones. */
  private widen(): Finding | undefined {
    if (this.width === MOST_WIDTH)
      return { kind: "stuck", reason: `it found no inductive invariant over up to ${MOST_WIDTH} processes` };
    this.width++;
    this.seen = new SeenViews(this.system, this.describer, this.oracle);
    this.graph.retract([]);
    return undefined;
  }

  aimAt(properties: readonly Property[]): void {
    this.goals.aimAt(properties);
    this.graph.aimAt(this.goals.all);
  }

  get counts(): Counts {
    return { cubes: this.graph.visited.length, waiting: this.graph.queue.size, refutedGuesses: this.refutedGuesses };
  }

  standing(): string {
    const { cubes, waiting } = this.counts;
    return `it had ${cubes} guesses over up to ${this.width} processes and ${waiting} cubes waiting`;
  }
}
