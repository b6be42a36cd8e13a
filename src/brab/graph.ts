// The record of a backward search: which cube is there for the sake of which. It lets a refuted guess be taken back
// without losing the rest of the work, and a finished proof be cut down to what its goals need.
import type { Coverage } from "../cubes/coverage.js";
import { compareSize, type Cube } from "../cubes/cube.js";
import type { Goal } from "../cubes/engine.js";
import { Heap } from "../cubes/heap.js";
import type { Path } from "../cubes/oracle.js";
import type { Action, Predecessor } from "../cubes/system.js";

export class Node<G extends Goal> {
  state: "waiting" | "visited" | "covered" = "waiting";
  /** The pre-images of a visited node, or the visited nodes that cover a covered one. */
  needs: readonly Node<G>[] = [];
  /** The goal's cube or the guess that this node leads into: `From` in the paper. */
  readonly root: Node<G>;

  /** With no `origin`, the node is a guess. */
  constructor(
    readonly cube: Cube,
    readonly origin?: { readonly goal: G } | { readonly parent: Node<G>; readonly action: Action },
  ) {
    this.root = origin && "parent" in origin ? origin.parent.root : this;
  }

  get goal(): G | undefined {
    return this.root.origin && "goal" in this.root.origin ? this.root.origin.goal : undefined;
  }

  /** The way from this node's states into its root. */
  pathFrom(start: Cube): Path {
    const steps: Path["steps"][number][] = [];
    for (let { origin } = this; origin && "parent" in origin; origin = origin.parent.origin) {
      steps.push({ action: origin.action, target: origin.parent.cube });
    }
    return { start, steps };
  }
}

export class SearchGraph<G extends Goal> {
  /** `V` in the paper. */
  visited: Node<G>[] = [];
  /** `Q` in the paper. */
  queue = this.emptyQueue();
  private roots: Node<G>[] = [];

  aimAt(goals: readonly G[]): void {
    const dropped = this.roots.filter((root) => !goals.includes(root.goal!));
    this.roots = goals.flatMap((goal) => {
      const known = this.roots.filter((root) => root.goal === goal);
      return known.length ? known : goal.cubes.map((cube) => new Node(cube, { goal }));
    });
    this.retract(dropped);
  }

  cover(node: Node<G>, by: readonly Node<G>[]): void {
    node.state = "covered";
    node.needs = by;
  }

  visit(node: Node<G>, preImage: readonly Predecessor[]): void {
    node.state = "visited";
    node.needs = preImage.map(({ cube, action }) => new Node(cube, { parent: node, action }));
    this.visited.push(node);
    for (const child of node.needs) this.queue.push(child);
  }

  guesses(): Node<G>[] {
    return this.visited.filter((node) => !node.origin);
  }

  /** Forgets these roots with their pre-images, queues again what they covered, and drops what nothing needs now. */
  retract(roots: readonly Node<G>[]): void {
    const gone = new Set(roots);
    const live = new Set(this.roots);
    this.queue = this.emptyQueue();
    for (const node of live) {
      if (node.state === "covered" && node.needs.some(({ root }) => gone.has(root)))
        [node.state, node.needs] = ["waiting", []];
      if (node.state === "waiting") this.queue.push(node);
      for (const needed of node.needs) live.add(needed);
    }
    this.visited = this.visited.filter((node) => live.has(node));
  }

  /** The cubes of a finished search that the goals need, beyond their own. Large ones are dropped first. */
  proof(coverage: Coverage): Cube[] {
    this.retract([]);
    for (const node of this.visited.toSorted((a, b) => compareSize(b.cube, a.cube))) {
      if (!this.roots.includes(node) && this.visited.includes(node)) this.tryWithout(node, coverage);
    }
    this.retract([]);
    return this.visited.map(({ cube }) => cube).filter((cube) => !coverage.find(cube, this.roots));
  }

  private tryWithout(node: Node<G>, coverage: Coverage): void {
    const others = this.visited.filter((other) => other !== node);
    const obligations = [...this.roots, ...others.flatMap(({ needs }) => needs)];
    const dependents = obligations.filter(
      (one) => one === node || (one.state === "covered" && one.needs.includes(node)),
    );
    const covers: Node<G>[][] = [];
    for (const { cube } of dependents) {
      const by = coverage.find(cube, others);
      if (!by) return;
      covers.push(by);
    }
    dependents.forEach((dependent, i) => this.cover(dependent, covers[i]));
    this.visited = others;
  }

  private emptyQueue(): Heap<Node<G>> {
    return new Heap((a, b) => compareSize(a.cube, b.cube));
  }
}
