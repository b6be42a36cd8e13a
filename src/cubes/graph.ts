// The record of a backward search: which cube is there for the sake of which. It lets a refuted guess be taken back
// without losing the rest of the work, and a finished proof be cut down to what its goals need.
import type { Coverage } from "./coverage.js";
import { compareSize, type Cube } from "./cube.js";
import type { CoarseCube } from "./expand.js";
import { Heap } from "./heap.js";
import type { Path } from "./oracle.js";
import type { Action, Predecessor } from "./system.js";

/** States to be shown unreachable. */
export interface Goal {
  readonly cubes: readonly Cube[];
  /** They are taken to be so, and cover others without being searched from. */
  readonly trusted?: boolean;
}

export class Node {
  state: "waiting" | "visited" | "covered" | "dropped" = "waiting";
  /** The pre-images of a visited node, or the visited nodes that cover a covered one. */
  needs: readonly Node[] = [];
  /** The last walk through the graph that came by. A set of so many nodes would be far slower. */
  mark: object | undefined = undefined;
  /** The goal's cube or the guess that this node leads into: `From` in the paper. */
  readonly root: Node;

  /** With no `origin`, the node is a guess. */
  constructor(
    public cube: CoarseCube,
    readonly origin?: { readonly goal: Goal } | { readonly parent: Node; readonly action: Action },
  ) {
    this.root = origin && "parent" in origin ? origin.parent.root : this;
  }

  get goal(): Goal | undefined {
    return this.root.origin && "goal" in this.root.origin ? this.root.origin.goal : undefined;
  }

  /** What leads from this node into its parent. */
  get action(): Action | undefined {
    return this.origin && "action" in this.origin ? this.origin.action : undefined;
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

/** To try each cube of a larger proof for whether it is needed takes longer than to check it. */
const MOST_PRUNED = 700;

function isSuperseded({ state }: Node): boolean {
  return state === "covered";
}

/** The visited nodes that now stand for these. */
function successorsOf(nodes: readonly Node[]): Node[] {
  const all = new Set(nodes);
  for (const node of all) if (isSuperseded(node)) for (const next of node.needs) all.add(next);
  return [...all].filter((node) => !isSuperseded(node));
}

export class SearchGraph {
  /** `V` in the paper. */
  visited: Node[] = [];
  /** `Q` in the paper. */
  queue: Heap<Node>;
  private roots: Node[] = [];

  constructor(private readonly compareTurns = (a: Node, b: Node): number => compareSize(a.cube, b.cube)) {
    this.queue = new Heap(compareTurns);
  }

  aimAt(goals: readonly Goal[]): void {
    const dropped = this.roots.filter((root) => !goals.includes(root.goal!));
    this.roots = goals.flatMap((goal) => {
      const known = this.roots.filter((root) => root.goal === goal);
      if (known.length > 0) return known;
      const roots = goal.cubes.map((cube) => new Node(cube, { goal }));
      for (const root of goal.trusted ? roots : []) this.visit(root, []);
      return roots;
    });
    this.retract(dropped);
  }

  cover(node: Node, by: readonly Node[]): void {
    node.state = "covered";
    node.needs = by;
  }

  visit(node: Node, preImage: readonly Predecessor[]): void {
    node.state = "visited";
    node.needs = preImage.map(({ cube, action }) => new Node(cube, { parent: node, action }));
    this.visited.push(node);
    for (const child of node.needs) this.queue.push(child);
  }

  /** A pre-image makes way for its cases. */
  split(node: Node, cases: readonly CoarseCube[]): void {
    const { parent } = node.origin as { parent: Node };
    const nodes = cases.map((cube) => new Node(cube, node.origin));
    node.state = "dropped";
    parent.needs = parent.needs.flatMap((one) => (one === node ? nodes : [one]));
    for (const one of nodes) this.queue.push(one);
  }

  /** Visited nodes that a new one covers need no more looking after, nor do their pre-images. */
  supersede(nodes: readonly Node[], by: Node): void {
    if (nodes.length === 0) return;
    for (const node of nodes) {
      for (const child of node.needs) if (child.state === "waiting" && child !== by) child.state = "dropped";
      this.cover(node, [by]);
    }
    this.visited = this.visited.filter(({ state }) => state === "visited");
  }

  guesses(): Node[] {
    return this.visited.filter((node) => !node.origin);
  }

  /** Forgets these roots with their pre-images, queues again what they covered, and drops what nothing needs now. */
  retract(roots: readonly Node[]): void {
    const gone = new Set(roots);
    const [live, mark] = [[...this.roots], {}];
    this.queue = new Heap(this.compareTurns);
    for (const root of live) root.mark = mark;
    for (const node of live) {
      if (node.state === "covered" && node.needs.some(isSuperseded)) node.needs = successorsOf(node.needs);
      if (node.state === "covered" && node.needs.some(({ root }) => gone.has(root)))
        [node.state, node.needs] = ["waiting", []];
      if (node.state === "waiting") this.queue.push(node);
      for (const needed of node.needs) {
        if (needed.mark !== mark) live.push(needed);
        needed.mark = mark;
      }
    }
    this.visited = this.visited.filter((node) => node.mark === mark);
  }

  /** The cubes of a finished search that its goals need, beyond those of the `stated` ones. Large ones go first. */
  proof(coverage: Coverage, stated: readonly Goal[]): Cube[] {
    this.retract([]);
    for (const node of this.visited.length > MOST_PRUNED
      ? []
      : this.visited.toSorted((a, b) => compareSize(b.cube, a.cube))) {
      if (!this.roots.includes(node) && this.visited.includes(node)) this.tryWithout(node, coverage);
    }
    this.retract([]);
    const known = this.roots.filter((root) => stated.includes(root.goal!));
    return this.visited.map(({ cube }) => cube).filter((cube) => !coverage.find(cube, known));
  }

  private tryWithout(node: Node, coverage: Coverage): void {
    const others = this.visited.filter((other) => other !== node);
    const dependents: Node[] = [];
    for (const obligations of [this.roots, ...others.map(({ needs }) => needs)])
      for (const one of obligations)
        if (one === node || (one.state === "covered" && one.needs.includes(node))) dependents.push(one);
    const covers: Node[][] = [];
    for (const { cube } of dependents) {
      const by = coverage.find(cube, others);
      if (!by) return;
      covers.push(by);
    }
    dependents.forEach((dependent, i) => this.cover(dependent, covers[i]));
    this.visited = others;
  }
}
