// Replays a saved trace on a file that is searched as written.
import { instancesOf } from "../formats/murphi/written.js";
import type { Sizes } from "../model/trace.js";
import type { WrittenFile, WrittenInstances } from "../model/written.js";
import { interrupted, undecided, type Result } from "../verdict/result.js";
import { WrittenVerdicts, type Waypoints } from "../verdict/written.js";

type Cells = ReadonlyMap<string, string>;

export interface ClaimedRun {
  readonly sizes: Sizes;
  readonly initial: Cells;
  readonly steps: readonly { readonly rule: string; readonly changes: Cells }[];
}

export function checkRun(file: WrittenFile, { sizes, initial, steps }: ClaimedRun): Result {
  const instances = instancesAt(file, sizes);
  const states = [initial];
  for (const { changes } of steps) states.push(new Map([...states.at(-1)!, ...changes]));
  const waypoints: Waypoints = states.map(
    (cells, i) => (state, step) =>
      step?.rule === steps[i - 1]?.rule && state.cells().every(([cell, value]) => cells.get(cell) === value),
  );
  const verdicts = new WrittenVerdicts(file, instances);
  // A last step that fails, like a start state that does, leads to no state.
  const mayEndInError = (steps.at(-1)?.changes ?? initial).size === 0;
  const broken = verdicts.refute(waypoints) ?? (mayEndInError ? verdicts.refute(waypoints.slice(0, -1)) : undefined);
  const blank = undecided(file, instances.sizes);
  const properties = blank.properties.map((one) => (one.name === broken?.name ? broken : one));
  const reason = broken ? "the saved result has neither a proof nor a trace for it" : "the trace does not replay";
  return interrupted({ ...blank, properties }, reason);
}

/** The size of one type may follow from that of another, so the nodes come first. */
function instancesAt(file: WrittenFile, sizes: Sizes): WrittenInstances {
  const asked = new Map<string, number>();
  let instances = instancesOf(file, {});
  for (const name of [...file.nodeTypes, ...file.sizes.keys()]) {
    const size = sizes.get(name);
    if (size && size !== instances.sizes.get(name)) instances = instancesOf(file, { sizes: asked.set(name, size) });
  }
  return instances;
}
