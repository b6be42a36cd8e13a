// The unwinding ⟨V, E, W, B⟩. An edge v -τ-> v' says that τ leads from v's world only into that of v'. Worlds never
// change, so an edge stays true when a bad part is taken back or a goal is dropped.
import type { Cube } from "../cubes/cube.js";
import type { Effort } from "../cubes/effort.js";
import type { Path } from "../cubes/oracle.js";
import type { Action } from "../cubes/system.js";
import type { Property } from "../model/model.js";
import type { Region } from "./regions.js";
import type { ClausalWorld, World } from "./worlds.js";

/** States to be kept out of the worlds, since they lead into `end`: a goal's violation or an approximation. */
export class Bad {
  readonly end: Bad;

  /** With no `cause`, it is an approximation. */
  constructor(
    readonly region: Region,
    readonly cause?: { readonly goal: Property } | { readonly action: Action; readonly into: Bad },
  ) {
    this.end = cause && "into" in cause ? cause.into.end : this;
  }

  get goal(): Property | undefined {
    const { cause } = this.end;
    return cause && "goal" in cause ? cause.goal : undefined;
  }

  pathFrom(start: Cube): Path {
    const steps: Path["steps"][number][] = [];
    for (let { cause } = this; cause && "into" in cause; cause = cause.into.cause)
      steps.push({ action: cause.action, target: cause.into.region.cube });
    return { start, steps };
  }
}

export class Vertex<W extends World = World> {
  bad: readonly Bad[] = [];
  /** Where each rule leads. The sink ω has no states and no edges, and so needs no vertex. */
  readonly edges: (Vertex<ClausalWorld> | "sink" | undefined)[] = [];

  constructor(readonly world: W) {}
}

export interface Edge {
  readonly from: Vertex;
  readonly rule: number;
}

export class Unwinding {
  /** ε in the paper. */
  readonly root: Vertex;
  /** β in the paper. */
  readonly unsafe: Vertex<ClausalWorld>;
  /** All but the root, oldest first. Those that the root no longer reaches may yet cover an edge. */
  readonly vertices: Vertex<ClausalWorld>[] = [];

  constructor(
    initial: World,
    everything: ClausalWorld,
    private readonly rules: number,
    private readonly effort: Effort,
  ) {
    this.root = new Vertex(initial);
    this.unsafe = this.add(everything);
  }

  add(world: ClausalWorld): Vertex<ClausalWorld> {
    const vertex = new Vertex(world);
    this.vertices.push(vertex);
    return vertex;
  }

  /** The vertices without a bad part that the root reaches, nearest first. */
  live(): Vertex<ClausalWorld>[] {
    const reached = new Set<Vertex<ClausalWorld>>();
    const follow = ({ edges }: Vertex): void => {
      for (const to of edges) if (to && to !== "sink" && to.bad.length === 0) reached.add(to);
    };
    follow(this.root);
    for (const vertex of reached) follow(vertex);
    return [...reached];
  }

  /** The paper's queue: edges that are missing or lead into a bad part, those nearest the root first. */
  *openEdges(live: readonly Vertex[]): Generator<Edge, undefined> {
    for (const from of [this.root, ...live]) {
      for (let rule = 0; rule < this.rules; rule++) {
        const to = from.edges[rule];
        if (!to || (to !== "sink" && to.bad.length > 0)) yield { from, rule };
      }
    }
  }

  nextOpenEdge(): Edge | undefined {
    const live = this.live();
    this.effort.spent += 2 * this.rules * (1 + live.length);
    return this.openEdges(live).next().value;
  }

  /** Takes back some bad parts. A vertex that has none left is good again. */
  forget(isVoid: (bad: Bad) => boolean): void {
    this.effort.spent += 5 * this.vertices.length;
    for (const vertex of this.vertices) vertex.bad = vertex.bad.filter((bad) => !isVoid(bad));
  }
}
