// A short cycle in a graph that is given by its edges.
import { memo } from "../../model/combinatorics.js";

/** For each vertex that can be reached, a shortest path from `start` that ends just before it. */
function pathsFrom<T>(start: T, successors: (vertex: T) => readonly T[]): Map<T, T[]> {
  const paths = new Map<T, T[]>([[start, []]]);
  for (const [vertex, path] of paths)
    for (const next of successors(vertex)) if (!paths.has(next)) paths.set(next, [...path, vertex]);
  return paths;
}

/** Of the cycles that join two of `ends` by shortest paths and repeat no vertex, the shortest. */
export function shortestCycle<T>(ends: readonly T[], successors: (vertex: T) => readonly T[]): T[] | undefined {
  const edges = new Map<T, readonly T[]>();
  const paths = ends.map((end) => pathsFrom(end, (vertex) => memo(edges, vertex, () => successors(vertex))));
  const cycles = ends.flatMap((one, i) =>
    ends.flatMap((other, j) => {
      const [there, back] = [paths[i].get(other), paths[j].get(one)];
      return i < j && there && back ? [[...there, ...back]] : [];
    }),
  );
  return cycles.filter((cycle) => new Set(cycle).size === cycle.length).sort((a, b) => a.length - b.length)[0];
}
