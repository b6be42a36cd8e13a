// Verdicts on one instance of a file that no model stands for. The file's interpreter replays every trace, and must
// agree with the compiled code, state by state on random runs, before a finished search makes anything "safe".
import { formatPlace, isSamePosition } from "../model/errors.js";
import { isViolation, type Violation } from "../model/original.js";
import { Random } from "../model/random.js";
import type { WrittenFile, WrittenInstances, WrittenState, WrittenStep } from "../model/written.js";
import { mismatch, missed } from "./original/replay.js";
import type { PropertyResult, ResultTrace, TraceStep } from "./result.js";
import { changesBetween } from "./trace/describe.js";
import { describeTraffic } from "./trace/traffic.js";

/** A run, as a test for each of its states. A step is any that passes. */
export type Waypoints = readonly ((state: WrittenState, step?: WrittenStep) => boolean)[];

const WORK = 2_000_000;
const MOST_STEPS = 600;
const STEPS_PER_RUN = 100;

interface Replayed {
  readonly states: readonly WrittenState[];
  readonly steps: readonly WrittenStep[];
}

export class WrittenVerdicts {
  constructor(
    private readonly file: WrittenFile,
    private readonly instances: WrittenInstances,
  ) {}

  /** For a search that has found every state, and no failure. */
  exhausted(names: readonly string[]): PropertyResult[] {
    this.compare();
    return names.map((name) => ({ name, verdict: "safe" }));
  }

  /** For a run of the compiled code that ends in a failure. */
  failing(run: readonly Int32Array[]): PropertyResult {
    return this.refute(this.waypointsOf(run)) ?? mismatch("a run fails in the compiled code, but not in the file");
  }

  /** Whether such a run ends only in a lack of room. */
  overflows(run: readonly Int32Array[]): boolean {
    const { compiled, written } = this.instances;
    const violation = run.length > 0 ? failureIn(written.stateOf(compiled.decode(run.at(-1)!)))?.violation : undefined;
    return violation !== undefined && this.isLackOfRoom(violation);
  }

  private isLackOfRoom({ kind, at }: Violation): boolean {
    return kind === "capacity" || this.file.capacityChecks.some((check) => isSamePosition(check, at));
  }

  /** Nothing unless the file has such a run, and something is wrong at its end. */
  refute(waypoints: Waypoints, countsLackOfRoom = true): PropertyResult | undefined {
    if (waypoints.length === 0) {
      const failure = this.instances.written.starts().find(isViolation);
      return failure && this.broken(failure, { states: [], steps: [] });
    }
    const replayed = this.replay(waypoints);
    const failure = replayed && failureIn(replayed.states.at(-1)!);
    if (!failure || (!countsLackOfRoom && this.isLackOfRoom(failure.violation))) return undefined;
    return this.broken(failure.violation, {
      ...replayed,
      steps: [...replayed.steps, ...(failure.step ? [failure.step] : [])],
    });
  }

  deadlocked(name: string, run: readonly Int32Array[]): PropertyResult {
    const replayed = this.replay(this.waypointsOf(run));
    const last = replayed?.states.at(-1);
    if (!replayed || !last || successorsOf(last).some(({ next }) => next.key !== last.key))
      mismatch("the compiled code is stuck where the file is not");
    return { name, verdict: "unsafe", trace: { ...this.describe(name, replayed), ending: "deadlock" } };
  }

  private waypointsOf(run: readonly Int32Array[]): Waypoints {
    return run.map((state) => this.keyOf(state)).map((key) => (state) => state.key === key);
  }

  private keyOf(state: Int32Array): string {
    return this.instances.written.stateOf(this.instances.compiled.decode(state)).key;
  }

  private replay([isFirst, ...rest]: Waypoints): Replayed | undefined {
    const start = this.instances.written.starts().find((one): one is WrittenState => !isViolation(one) && isFirst(one));
    if (!start) return undefined;
    const [states, steps]: [WrittenState[], WrittenStep[]] = [[start], []];
    for (const isNext of rest) {
      const taken = successorsOf(states.at(-1)!).find(({ step, next }) => isNext(next, step));
      if (!taken) return undefined;
      states.push(taken.next);
      steps.push(taken.step);
    }
    return { states, steps };
  }

  private broken(violation: Violation, replayed: Replayed): PropertyResult {
    const { properties } = this.file;
    const isSite = ({ kind, at }: Omit<Violation, "text">): boolean =>
      kind === violation.kind && isSamePosition(at, violation.at);
    const { name } = properties.find(({ sites }) => sites.some(isSite)) ?? properties.at(-1)!;
    const error = violation.kind === "invariant" ? undefined : `${formatPlace(violation.at)}: ${violation.text}`;
    return { name, verdict: "unsafe", trace: { ...this.describe(name, replayed), error } };
  }

  /** A last step that fails has no state after it. */
  private describe(property: string, { states, steps }: Replayed): ResultTrace {
    const { sizes, written } = this.instances;
    const cells = states.map((state) => state.cells());
    const changes = steps.map((_, i) => changesBetween(cells[i], cells[i + 1] ?? []));
    const parties = written.parties();
    const traffic = describeTraffic(
      parties,
      states.at(0)?.networks() ?? [],
      steps.map((step, i) => ({
        parties: step.parameters().flatMap(({ party }) => party ?? []),
        changed: changes[i].map(({ cell }) => cell),
        after: states.at(i + 1)?.networks(),
        handles: step.handles(),
      })),
    );
    const describeStep = (step: WrittenStep, i: number): TraceStep => {
      const parameters = step.parameters();
      const nodes = parameters.filter(({ node }) => node);
      return {
        rule: step.rule,
        args: nodes.map(({ node }) => node!.id),
        parameters: nodes.map(({ name }) => name),
        inputs: Object.fromEntries(parameters.flatMap(({ name, value, node }) => (node ? [] : [[name, value]]))),
        changes: changes[i],
        ...traffic.steps[i],
      };
    };
    return {
      property,
      processes: Math.max(1, ...this.file.nodeTypes.map((name) => sizes.get(name)!)),
      sizes: Object.fromEntries(sizes),
      initial: Object.fromEntries(cells[0] ?? []),
      steps: steps.map(describeStep),
      parties: parties.length > 0 ? parties : undefined,
      networks: traffic.networks,
      violation: { processes: [], cells: {} },
    };
  }

  private compare(): void {
    const { compiled, written } = this.instances;
    const random = new Random(1);
    const limit = written.work + WORK;
    const collect = (
      run: (reached: (state: Int32Array) => void) => boolean,
      expected: readonly WrittenState[],
    ): Int32Array[] => {
      const found: Int32Array[] = [];
      run((state) => found.push(state.slice(0, compiled.width)));
      const keys = [found.map((state) => this.keyOf(state)), expected.map(({ key }) => key)];
      if (keys[0].sort().join("\n") !== keys[1].sort().join("\n"))
        mismatch("the compiled code and the file reach different states");
      return found;
    };
    const starts = collect(
      (reached) => compiled.starts(reached),
      written.starts().map((start) => (isViolation(start) ? missed(start) : start)),
    );
    let choices = starts;
    for (let steps = 0; starts.length > 0 && steps < MOST_STEPS && written.work < limit; steps++) {
      const state = random.pick(choices.length === 0 || steps % STEPS_PER_RUN === 0 ? starts : choices);
      const ours = written.stateOf(compiled.decode(state));
      const failure = failureIn(ours);
      if (failure) missed(failure.violation);
      choices = collect(
        (reached) => compiled.expand(state, reached),
        successorsOf(ours).map(({ next }) => next),
      );
    }
  }
}

function successorsOf(state: WrittenState): { step: WrittenStep; next: WrittenState }[] {
  return state.steps().flatMap((step) => {
    const next = step.guard === true && step.take();
    return next && !isViolation(next) ? [{ step, next }] : [];
  });
}

function failureIn(state: WrittenState): { violation: Violation; step?: WrittenStep } | undefined {
  const [violation] = state.violations();
  if (violation) return { violation };
  for (const step of state.steps()) {
    const outcome = step.guard === true ? step.take() : step.guard;
    if (isViolation(outcome)) return { violation: outcome, step };
  }
  return undefined;
}
