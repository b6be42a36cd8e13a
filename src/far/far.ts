// FAR: forward abstracted reachability (Conchon, Goel, Krstić, Majumdar and Roux, "FAR-Cubicle: A New Reachability
// Algorithm for Cubicle", FMCAD 2017). It unwinds the system from its initial states into a graph of ever stronger
// worlds, until no edge leads into a bad part or a bad part reaches the root.
// With an oracle, a bad part is widened to an approximation, which is taken back if it turns out to be reachable.
import { Coverage } from "../cubes/coverage.js";
import { compareSize, processCount, type Cube } from "../cubes/cube.js";
import type { Counts, Engine, Finding } from "../cubes/engine.js";
import { Guesser } from "../cubes/guess.js";
import type { Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Property } from "../model/model.js";
import { generalize } from "./generalize.js";
import { Bad, Unwinding, type Edge, type Vertex } from "./graph.js";
import { invariantsOf } from "./invariants.js";
import { Regions, type Region } from "./regions.js";
import { ClausalWorld, InitialWorld, type World } from "./worlds.js";

type Closing =
  | { readonly kind: "cover" | "refine"; readonly vertex: Vertex<ClausalWorld> }
  | { readonly kind: "propagate"; readonly bad: Bad };

export class Far implements Engine {
  /** How often each of the paper's rules has applied. */
  readonly applied = { extend: 0, refine: 0, propagate: 0, cover: 0, sink: 0 };
  private readonly graph: Unwinding;
  private readonly regions: Regions;
  private readonly coverage: Coverage;
  private readonly guesser?: Guesser;
  private refutedGuesses = 0;

  constructor(
    private readonly system: CubeSystem,
    private readonly oracle?: Oracle,
  ) {
    const { model, vocabulary } = system;
    this.regions = new Regions(system);
    this.coverage = new Coverage(vocabulary);
    this.guesser = oracle && new Guesser(system, oracle);
    const everything = new ClausalWorld(this.regions, this.coverage, []);
    this.graph = new Unwinding(new InitialWorld(this.regions), everything, model.rules.length, vocabulary.effort);
  }

  aimAt(goals: readonly Property[]): void {
    this.graph.forget(({ goal }) => !goal || !goals.includes(goal));
    this.graph.unsafe.bad = goals.flatMap((goal) =>
      this.system.violationsOf(goal.holds).map((cube) => new Bad(this.regions.of(cube), { goal })),
    );
  }

  /** One round of the paper's main loop. */
  step(): Finding | undefined {
    const { root, unsafe } = this.graph;
    const brokenAtOnce = unsafe.bad.find(({ region }) => !root.world.excludes(region));
    if (brokenAtOnce) return this.reachRoot(brokenAtOnce);

    const edge = this.graph.nextOpenEdge();
    if (!edge) return { kind: "proof", invariants: invariantsOf(this.graph, this.regions, this.coverage) };
    const { from, rule } = edge;
    const to = from.edges[rule];
    if (to && to !== "sink") return this.unwind(edge, to);

    const isDisabled = from.world.disables(rule);
    from.edges[rule] = isDisabled ? "sink" : unsafe;
    this.applied[isDisabled ? "sink" : "extend"]++;
    return undefined;
  }

  /** Where the paper recurses, this leaves edges open for the steps to come. */
  private unwind(edge: Edge, to: Vertex<ClausalWorld>): Finding | undefined {
    const closing = this.close(edge, to);
    this.applied[closing.kind]++;
    if (closing.kind !== "propagate") return void (edge.from.edges[edge.rule] = closing.vertex);

    const { bad } = closing;
    if (!this.graph.root.world.excludes(bad.region)) return this.reachRoot(bad);
    const isReachable = this.oracle?.witness(bad.region.cube) !== undefined;
    if (isReachable && !bad.goal) this.backtrack(bad, bad.region.cube);
    else edge.from.bad = [isReachable ? bad : this.approximate(bad, edge.from.world)];
    return undefined;
  }

  /** The paper's CLOSE. It tries Propagate first, since a cover must keep out the bad part as well. */
  private close(edge: Edge, to: Vertex<ClausalWorld>): Closing {
    const { from, rule } = edge;
    const inside = to.bad.find(({ region }) => !from.world.excludes(region));
    if (inside) return { kind: "propagate", bad: inside };
    if (!to.bad.every(({ region }) => from.world.avoids(rule, region)))
      return { kind: "propagate", bad: this.smallestWayInto(to, from.world) };
    const covering = this.coverFor(edge, to);
    if (covering) return { kind: "cover", vertex: covering };
    return { kind: "refine", vertex: this.graph.add(to.world.without(this.refinement(edge, to))) };
  }

  /**
   * The paper's "selecting good bads". A world that leads into `to`'s bad part may also lead into others that it was
   * made to exclude. Taking the smallest way into any keeps the number of processes down.
   */
  private smallestWayInto(to: Vertex, world: World): Bad {
    const excluded = new Set(world instanceof ClausalWorld ? world.excluded : []);
    const others = this.graph.vertices.flatMap(({ bad }) => bad.filter(({ region }) => excluded.delete(region)));
    this.system.vocabulary.effort.spent += 5 * this.graph.vertices.length;
    let smallest: Bad | undefined;
    for (const into of [...others, ...to.bad]) {
      for (const rule of this.system.model.rules.keys()) {
        for (const { region, action } of this.regions.preImage(rule, into.region)) {
          const isSmaller = !smallest || compareSize(region.cube, smallest.region.cube) < 0;
          if (isSmaller && !world.excludes(region)) smallest = new Bad(region, { action, into });
        }
      }
    }
    return smallest!;
  }

  /** The newest vertex that will do. One with a bad part must be newer than `to`, so that covering ends. */
  private coverFor({ from, rule }: Edge, to: Vertex<ClausalWorld>): Vertex<ClausalWorld> | undefined {
    const { vertices } = this.graph;
    const position = vertices.lastIndexOf(to);
    this.system.vocabulary.effort.spent += vertices.length;
    return vertices.findLast(
      ({ world, bad }, i) =>
        (i > position || bad.length === 0) &&
        !world.excluded.findLast((region) => !from.world.avoids(rule, region)) &&
        to.bad.every(({ region }) => world.excludes(region)) &&
        to.world.excluded.every((region) => world.excludes(region)),
    );
  }

  /** The regions whose negations make up φ. An oracle's approximations are general enough as they are. */
  private refinement({ from: { world } }: Edge, to: Vertex): Region[] {
    return to.bad.map(({ region }) => (this.oracle ? region : generalize(this.regions, world, region)));
  }

  private approximate(bad: Bad, world: World): Bad {
    const guess = bad.end === bad && !bad.goal ? undefined : this.guesser?.guess(bad.region.cube);
    const region = guess && this.regions.of(guess);
    // If the world excludes the guess already, coverage cannot see that it holds the bad part, and it is no help.
    return region && !world.excludes(region) ? new Bad(region) : bad;
  }

  private reachRoot(bad: Bad): Finding | undefined {
    const initial = this.system.initialPart(bad.region.cube)!;
    if (bad.goal) return { kind: "path", goal: bad.goal, path: bad.pathFrom(initial) };
    return void this.backtrack(bad, initial);
  }

  /** The approximation that `bad` leads into was too coarse. What the oracle learns from that may refute others too. */
  private backtrack(bad: Bad, reached: Cube): void {
    const oracle = this.oracle!;
    const before = oracle.version;
    this.guesser!.reject(bad.end.region.cube);
    oracle.learn(bad.pathFrom(reached));
    const guesses = this.graph.vertices.flatMap((vertex) => vertex.bad).filter(({ goal }) => !goal);
    const refuted = new Set([bad.end.region]);
    for (const region of oracle.version === before ? [] : new Set(guesses.map(({ end }) => end.region)))
      if (oracle.witness(region.cube)) refuted.add(region);
    this.refutedGuesses += refuted.size;
    this.graph.forget(({ goal, end }) => !goal && refuted.has(end.region));
  }

  get counts(): Counts {
    const live = this.graph.live();
    const cubes = new Set(live.flatMap(({ world }) => world.excluded)).size;
    return { cubes, waiting: [...this.graph.openEdges(live)].length, refutedGuesses: this.refutedGuesses };
  }

  standing(): string {
    const { vertices } = this.graph;
    const bad = vertices.flatMap((vertex) => vertex.bad);
    const processes = bad.reduce((most, { region }) => Math.max(most, processCount(region.cube)), 0);
    return `its graph had ${vertices.length} vertices, with bad parts over up to ${processes} processes`;
  }
}
