// BRAB: backward reachability with approximations and backtracking (Conchon, Goel, Krstić, Mebsout and Zaïdi,
// "Invariants for Finite Instances and Beyond", FMCAD 2013). Going back from the bad states, it replaces each cube by a
// coarser guess that a small instance does not refute, and proves the guesses together with the goal.
// Unlike the paper, it does not restart after a wrong guess: the oracle learns, and only what hung on the guess goes.
import { Coverage } from "../cubes/coverage.js";
import type { Cube } from "../cubes/cube.js";
import type { Counts, Engine, Finding, Goal } from "../cubes/engine.js";
import { Guesser } from "../cubes/guess.js";
import type { Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import { Node, SearchGraph } from "./graph.js";

export class Brab<G extends Goal> implements Engine<G> {
  private readonly graph = new SearchGraph<G>();
  private readonly coverage: Coverage;
  private readonly guesser?: Guesser;
  private refutedGuesses = 0;

  /** Without an oracle there are no guesses, and this is plain backward reachability. */
  constructor(
    private readonly system: CubeSystem,
    private readonly oracle?: Oracle,
  ) {
    this.coverage = new Coverage(system.vocabulary);
    this.guesser = oracle && new Guesser(system, oracle);
  }

  /** One round of the paper's BWDA loop. */
  step(): Finding<G> | undefined {
    const { graph, system } = this;
    const node = graph.queue.pop();
    if (!node) return { kind: "proof", cubes: graph.proof(this.coverage) };

    const covering = this.coverage.find(node.cube, graph.visited);
    if (covering) return void graph.cover(node, covering);

    const reached =
      system.initialPart(node.cube) ?? (!node.goal && this.oracle?.witness(node.cube) ? node.cube : undefined);
    if (reached && node.goal) return { kind: "path", goal: node.goal, path: node.pathFrom(reached) };
    if (reached) return void this.backtrack(node, reached);

    const guess = this.guesser?.guess(node.cube);
    const next = guess ? new Node<G>(guess) : node;
    if (guess) graph.cover(node, [next]);
    graph.visit(next, system.preImage(next.cube));
    return undefined;
  }

  /** The guess that `node` leads into was too coarse. What the oracle learns from that may refute others as well. */
  private backtrack(node: Node<G>, reached: Cube): void {
    const oracle = this.oracle!;
    const before = oracle.version;
    this.guesser!.reject(node.root.cube);
    oracle.learn(node.pathFrom(reached));
    const isRefuted = (guess: Node<G>): boolean =>
      guess === node.root || (oracle.version !== before && oracle.witness(guess.cube) !== undefined);
    const refuted = this.graph.guesses().filter(isRefuted);
    this.refutedGuesses += refuted.length;
    this.graph.retract([node.root, ...refuted]);
  }

  aimAt(goals: readonly G[]): void {
    this.graph.aimAt(goals);
  }

  get counts(): Counts {
    return { cubes: this.graph.visited.length, waiting: this.graph.queue.size, refutedGuesses: this.refutedGuesses };
  }
}
