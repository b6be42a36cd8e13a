// BRAB: backward reachability with approximations and backtracking (Conchon, Goel, Krstić, Mebsout and Zaïdi,
// "Invariants for Finite Instances and Beyond", FMCAD 2013). Going back from the bad states, it replaces each cube by a
// coarser guess that a small instance does not refute, and proves the guesses together with the goal.
// Unlike the paper, it does not restart after a wrong guess: the oracle learns, and only what hung on the guess goes.
import { withoutRedundancy } from "../cubes/comparisons.js";
import { Coverage } from "../cubes/coverage.js";
import { processCount, type Cube } from "../cubes/cube.js";
import type { Counts, Engine, Finding } from "../cubes/engine.js";
import { Goals } from "../cubes/goals.js";
import { Node, SearchGraph } from "../cubes/graph.js";
import { Guesser } from "../cubes/guess.js";
import { HintCollector } from "../cubes/hints.js";
import { JointOracle, type Oracle, type Path } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Property } from "../model/model.js";

export class Brab implements Engine {
  private graph = new SearchGraph();
  private readonly goals: Goals;
  private readonly coverage: Coverage;
  /** What guesses are held against. */
  private vetting?: Oracle;
  private guesser?: Guesser;
  private refutedGuesses = 0;

  /** Without an oracle there are no guesses, and this is plain backward reachability. `trusted` goals are not proved. */
  constructor(
    private readonly original: CubeSystem,
    private readonly oracle?: Oracle,
    trusted: readonly Property[] = [],
    private crashOracle?: Oracle,
    private readonly rewiring?: Oracle & { startsAt(cube: Cube): boolean },
  ) {
    this.goals = new Goals(original, oracle, trusted);
    this.coverage = new Coverage(original.vocabulary);
    this.vet();
  }

  private vet(): void {
    const { oracle, crashOracle, rewiring } = this;
    this.vetting = oracle && new JointOracle([oracle, crashOracle, rewiring].filter((one) => one !== undefined));
    this.guesser = this.vetting && new Guesser(this.original, this.vetting);
  }

  /** One round of the paper's BWDA loop. */
  step(): Finding | undefined {
    const { graph, goals } = this;
    const { system } = goals;
    const node = graph.queue.pop();
    if (!node) return this.proof();

    if (node.state === "dropped") return undefined;
    const covering = this.coverage.find(node.cube, graph.visited);
    if (covering) return void graph.cover(node, covering);

    const initial = system.initialPart(node.cube);
    const reached = initial ?? ((node.goal ? this.oracle : this.vetting)?.witness(node.cube) && node.cube);
    const guess = reached ? undefined : this.guesser?.guess(node.cube);
    if (!guess && node.cube.putOff) return void graph.split(node, system.split(node.cube));
    if (reached && !node.goal)
      return void this.backtrack(node, { ...node.pathFrom(reached), isInitial: initial !== undefined });
    if (reached && goals.revise(node)) return void this.restart();
    if (initial) return { kind: "path", goal: goals.propertyOf(node.goal!), path: node.pathFrom(initial) };

    if (!node.goal && this.rewiring?.startsAt(guess ?? node.cube)) return void this.retractRefuted();
    const next = guess ? new Node(guess) : node;
    if (guess) graph.cover(node, [next]);
    else node.cube = withoutRedundancy(system.vocabulary, node.cube);
    graph.supersede(this.coverage.subsumedBy(next, graph.visited), next);
    graph.visit(next, system.preImage(next.cube, this.guesser !== undefined));
    return undefined;
  }

  /** The guess that `node` leads into was too coarse. What the oracle learns from that may refute others as well. */
  private backtrack(node: Node, path: Path): void {
    const oracle = this.vetting!;
    const before = oracle.version;
    this.guesser!.reject(node.root.cube);
    this.oracle!.learn(path);
    if (!this.oracle!.witness(node.root.cube)) this.rewiring?.learn(path);
    if (![this.oracle, this.rewiring].some((one) => one?.witness(node.root.cube))) this.crashOracle?.learn(path);
    this.retractRefuted(node.root, oracle.version !== before);
  }

  private retractRefuted(known?: Node, hasLearned = true): void {
    const isRefuted = (guess: Node): boolean =>
      guess === known || (hasLearned && this.vetting!.witness(guess.cube) !== undefined);
    const refuted = this.graph.guesses().filter(isRefuted);
    this.refutedGuesses += refuted.length;
    this.graph.retract(known ? [known, ...refuted] : refuted);
  }

  private proof(): Finding {
    const { graph, goals, coverage } = this;
    const cubes = graph.proof(coverage, goals.stated);
    const invariants = goals.invariants(cubes);
    if (!goals.areUniversal || !HintCollector.areWorthIt(cubes)) return { kind: "proof", invariants };
    const collector = new HintCollector(goals.system, coverage, cubes);
    for (const node of graph.visited) collector.addSearched(node);
    for (const cube of goals.stated.flatMap((goal) => goal.cubes)) collector.add(cube, graph.visited);
    return { kind: "proof", invariants, hints: collector.hints };
  }

  private restart(): void {
    // A lemma about "some process" rules out states that no cube can.
    if (this.crashOracle) {
      this.crashOracle = undefined;
      this.vet();
    }
    this.graph = new SearchGraph();
    this.graph.aimAt(this.goals.all);
  }

  aimAt(properties: readonly Property[]): void {
    this.goals.aimAt(properties);
    this.graph.aimAt(this.goals.all);
  }

  get counts(): Counts {
    return { cubes: this.graph.visited.length, waiting: this.graph.queue.size, refutedGuesses: this.refutedGuesses };
  }

  standing(): string {
    const { visited, queue } = this.graph;
    const uses = this.goals.system.model.rules.map(({ name }) => ({ name, count: 0 }));
    for (const { action } of visited) if (action) uses[action.rule].count++;
    const busiest = uses
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count)
      .slice(0, 2)
      .map(({ name }) => name);
    const processes = visited.reduce((most, { cube }) => Math.max(most, processCount(cube)), 0);
    const through = busiest.length ? `, most often going back through ${busiest.join(" and ")}` : "";
    return `it had ${visited.length} cubes over up to ${processes} processes and ${queue.size} waiting${through}`;
  }
}
