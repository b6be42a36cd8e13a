// The steps between the numbered states of a finished search, and the graph algorithms that progress claims need.
import { doubled } from "../state-set.js";

/** One byte for each state. */
export type StateMask = Uint8Array;

export interface Edge {
  readonly state: number;
  readonly action: number;
}

export class StateGraph {
  size = 0;
  private edges = 0;
  /** State `s` has the edges from `starts[s]` up to `starts[s + 1]`. */
  private starts = new Int32Array(1024);
  private targets = new Int32Array(1024);
  private actions = new Int32Array(1024);
  private reversed: { starts: Int32Array; sources: Int32Array } | undefined;

  /** Adds an edge to the state that is being searched. */
  addEdge(target: number, action: number): void {
    if (this.edges === this.targets.length)
      [this.targets, this.actions] = [doubled(this.targets), doubled(this.actions)];
    this.targets[this.edges] = target;
    this.actions[this.edges++] = action;
  }

  endState(): void {
    if (++this.size === this.starts.length) this.starts = doubled(this.starts);
    this.starts[this.size] = this.edges;
  }

  edgesOf(state: number): Edge[] {
    const edges: Edge[] = [];
    for (let i = this.starts[state]; i < this.starts[state + 1]; i++)
      edges.push({ state: this.targets[i], action: this.actions[i] });
    return edges;
  }

  /** The states from which a path through `allowed` states, by default any, leads into `goal`. */
  reaching(goal: StateMask, allowed?: StateMask): StateMask {
    const { starts, sources } = (this.reversed ??= this.reverse());
    const reached = goal.slice();
    const queue = new Int32Array(this.size);
    let end = 0;
    for (let state = 0; state < this.size; state++) if (goal[state]) queue[end++] = state;
    for (let next = 0; next < end; next++) {
      for (let i = starts[queue[next]]; i < starts[queue[next] + 1]; i++) {
        if (reached[sources[i]] || allowed?.[sources[i]] === 0) continue;
        reached[(queue[end++] = sources[i])] = 1;
      }
    }
    return reached;
  }

  /** A shortest path of at least one edge, through allowed states, whose last edge is wanted. There must be one. */
  path(from: number, isAllowed: (state: number) => boolean, isWanted: (edge: Edge) => boolean): Edge[] {
    const reachedBy = new Map<number, { source: number; edge: Edge } | undefined>([[from, undefined]]);
    for (const source of reachedBy.keys()) {
      for (const edge of this.edgesOf(source).filter(({ state }) => isAllowed(state))) {
        if (isWanted(edge)) {
          const path = [edge];
          for (let step = reachedBy.get(source); step; step = reachedBy.get(step.source)) path.push(step.edge);
          return path.reverse();
        }
        if (!reachedBy.has(edge.state)) reachedBy.set(edge.state, { source, edge });
      }
    }
    throw new Error("a path that the state graph promised is not there");
  }

  /** The strongly connected components of the allowed states, by Tarjan's algorithm with a stack of its own. */
  *components(allowed: StateMask): Generator<number[]> {
    const [order, low] = [new Int32Array(this.size), new Int32Array(this.size)];
    const nextEdge = this.starts.slice(0, this.size);
    const open: number[] = [];
    const DONE = 2 ** 31 - 1;
    for (let root = 0, count = 0; root < this.size; root++) {
      for (const calls = allowed[root] && !order[root] ? [root] : []; calls.length > 0;) {
        const state = calls.at(-1)!;
        if (!order[state]) {
          order[state] = low[state] = ++count;
          open.push(state);
        }
        if (nextEdge[state] < this.starts[state + 1]) {
          const target = this.targets[nextEdge[state]];
          if (allowed[target] && !order[target]) calls.push(target);
          else if (allowed[this.targets[nextEdge[state]++]]) low[state] = Math.min(low[state], low[target]);
          continue;
        }
        calls.pop();
        if (low[state] !== order[state]) continue;
        const component = open.splice(open.lastIndexOf(state));
        for (const member of component) low[member] = DONE;
        yield component;
      }
    }
  }

  private reverse(): { starts: Int32Array; sources: Int32Array } {
    const starts = new Int32Array(this.size + 1);
    for (let i = 0; i < this.edges; i++) starts[this.targets[i]]++;
    for (let state = 1; state <= this.size; state++) starts[state] += starts[state - 1];
    const sources = new Int32Array(this.edges);
    for (let state = 0; state < this.size; state++) {
      for (let i = this.starts[state]; i < this.starts[state + 1]; i++) sources[--starts[this.targets[i]]] = state;
    }
    return { starts, sources };
  }
}
