// Progress claims on the state graph of one instance.
// "Can reach" fails in a trap, from which no path leads to the goal. "Leads to" fails if a run can stay short of the
// goal for ever, which means in one strongly connected component; and that run is weakly fair exactly if each action is
// either taken within the component or disabled somewhere in it.
import type { ProgressClaim } from "../../model/model.js";
import { tuplesOf } from "../../model/trace.js";
import { binding } from "../../model/traverse.js";
import { compileCondition } from "../compile.js";
import type { Run } from "../run.js";
import type { ExplicitSearch } from "./explicit.js";
import type { Edge, StateGraph, StateMask } from "./state-graph.js";

export interface ProgressFailure {
  readonly run: Run;
  /** The processes for the claim's binders. */
  readonly processes: readonly number[];
  /** For "leads to": after how many steps the run repeats. If that is all of them, no rule can fire any more. */
  readonly loopStart?: number;
}

export class ProgressCheck {
  constructor(
    private readonly search: ExplicitSearch,
    private readonly graph: StateGraph,
    private readonly fair: boolean,
  ) {}

  failureOf(claim: ProgressClaim): ProgressFailure | undefined {
    const { instance, states } = this.search.tree;
    for (const processes of tuplesOf(
      claim.binders.map(({ sort }) => sort),
      instance.sizes,
    )) {
      const [from, to] = [claim.from, claim.to].map((expr) => {
        const [holds, state] = [
          compileCondition(instance.ground(expr, binding(claim.binders, processes))),
          states.get(0),
        ];
        return new Uint8Array(states.size).map((_, index) => Number(holds(states.get(index, state))));
      });
      const failure = claim.kind === "canReach" ? this.trap(from, to) : this.lasso(from, to);
      if (failure) return { ...failure, processes };
    }
    return undefined;
  }

  private trap(from: StateMask, to: StateMask): { run: Run } | undefined {
    const hopeful = this.graph.reaching(to);
    const trapped = from.findIndex((holds, state) => holds === 1 && !hopeful[state]);
    return trapped < 0 ? undefined : { run: this.search.tree.runTo(trapped) };
  }

  private lasso(from: StateMask, to: StateMask): { run: Run; loopStart: number } | undefined {
    const { graph, search } = this;
    const short = to.map((holds) => 1 - holds);
    const componentOf = new Int32Array(graph.size);
    let count = 0;
    for (const component of graph.components(short)) {
      count++;
      for (const state of component) componentOf[state] = count;
      if (!this.canStayIn(component, (state) => componentOf[state] === count))
        for (const state of component) componentOf[state] = 0;
    }
    const doomed = graph.reaching(
      Uint8Array.from(componentOf, (component) => Number(component > 0)),
      short,
    );
    const start = from.findIndex((holds, state) => holds === 1 && doomed[state] === 1);
    if (start < 0) return undefined;

    const approach = componentOf[start]
      ? []
      : graph.path(
          start,
          (state) => short[state] === 1,
          ({ state }) => componentOf[state] > 0,
        );
    const entry = approach.at(-1)?.state ?? start;
    const [first, ...stem] = search.tree.pathTo(start);
    const loop = this.loopAt(entry, (state) => componentOf[state] === componentOf[entry]);
    return {
      run: search.tree.runAlong(first, [...stem.map((state) => ({ state })), ...approach, ...loop]),
      loopStart: stem.length + approach.length,
    };
  }

  private canStayIn(component: readonly number[], isInside: (state: number) => boolean): boolean {
    let neglected: number[] | undefined;
    const taken = new Set<number>();
    for (const state of component) {
      const edges = this.graph.edgesOf(state);
      if (edges.length === 0) return true;
      for (const edge of edges) if (isInside(edge.state)) taken.add(edge.action);
      neglected = (neglected ?? edges.map(({ action }) => action)).filter((action) =>
        edges.some((edge) => edge.action === action),
      );
    }
    return taken.size > 0 && (!this.fair || neglected!.every((action) => taken.has(action)));
  }

  /** A cycle that takes or disables every action which is enabled at its start. */
  private loopAt(entry: number, isInside: (state: number) => boolean): Edge[] {
    const { graph } = this;
    const loop: Edge[] = [];
    const extend = (isWanted: (edge: Edge) => boolean): number =>
      loop.push(...graph.path(loop.at(-1)?.state ?? entry, isInside, isWanted));
    const enabled = graph.edgesOf(entry);
    for (const { action } of this.fair ? enabled : []) {
      const settles = (edge: Edge): boolean =>
        edge.action === action || graph.edgesOf(edge.state).every((other) => other.action !== action);
      if (!loop.some(settles)) extend(settles);
    }
    if (enabled.length > 0 && loop.at(-1)?.state !== entry) extend(({ state }) => state === entry);
    return loop;
  }
}
