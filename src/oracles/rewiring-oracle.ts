// States that no run reaches, but that no cubes can rule out. Where processes wait for each other in a chain of
// pointers, much is true only because the chain has no cycle: if its head is its tail, nobody else waits. A cube cannot
// say that, so such a guess leads to ever longer chains. This oracle cuts a cycle out of a chain in a reachable state,
// and samples on from there. If no property breaks, the proof has no need of those guesses.
import { processCount, type Cube } from "../cubes/cube.js";
import { SAME, type Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import type { Instance, State } from "../finite/instance.js";
import { Sampler } from "../finite/sampling/sampler.js";
import type { StateSet } from "../finite/state-set.js";
import { memo } from "../model/combinatorics.js";
import { branchesOf } from "../model/expressions.js";
import type { Model, Variable } from "../model/model.js";
import { sameSort } from "../model/sorts.js";
import { uniformSizes } from "../model/trace.js";
import { DATA_VALUES, SamplePool } from "./sample-pool.js";

/** Two for the cycle, and the others for a guess to speak of. */
const PROCESSES = 5;
const CHAIN = 4;
const STEPS_FOR_CHAINS = 8000;
const MOST_PER_FAMILY = 10;
const STEPS_OF_A_TRIAL = 400;
const STEPS_PER_START = 1500;

function isLink({ sort, indices }: Variable): boolean {
  return indices.length === 1 && sameSort(sort, indices[0]);
}

/** For each link, by name, the links that it is copied from or to, directly or not. One chain can run through all those. */
function familiesOf({ variables, rules }: Model): Map<string, Set<string>> {
  const families = new Map(variables.filter(isLink).map(({ name }) => [name, new Set([name])]));
  for (const { variable, value } of rules.flatMap(({ updates }) => updates)) {
    for (const source of families.has(variable.name) ? branchesOf(value) : []) {
      const other = source.op === "read" ? families.get(source.variable.name) : undefined;
      const joined = new Set([...families.get(variable.name)!, ...(other ?? [])]);
      for (const name of joined) families.set(name, joined);
    }
  }
  return families;
}

/** Whether the cube has a pointer to a process that has a pointer itself, or has grown as cubes along a chain do. */
function followsChain(cube: Cube): boolean {
  const links = cube.literals.flatMap(({ atom: { kind, terms }, mask }) => {
    const cell = terms.find((term) => term.kind === "cell" && isLink(term.variable));
    return kind === "equality" && mask === SAME && cell && terms.every((term) => term.kind !== "none")
      ? [{ from: cell.processes[0], to: terms.find((term) => term.kind === "process")?.processes[0] }]
      : [];
  });
  return processCount(cube) >= CHAIN || links.some(({ to }) => links.some(({ from }) => from === to));
}

/** For each sort of chain h, a, b, t that the states have, one of them in which h points to t, and b back to a. */
function rewirings({ slots, model }: Instance, states: StateSet): State[] {
  const families = familiesOf(model);
  const links = slots.flatMap(({ variable, indices }, slot) =>
    isLink(variable) ? [{ slot, variable, from: indices[0] }] : [],
  );
  const found = new Map<Set<string>, Map<string, State>>();
  const columns = links.map(({ slot }) => states.valuesOf(slot, 0));
  for (let i = 0; i < states.size; i++) {
    const live = links.filter(({ from }, link) => columns[link][i] > 0 && columns[link][i] !== from);
    if (live.length < CHAIN - 1) continue;
    const state = states.get(i);
    const after = ({ slot, variable }: (typeof links)[number]): typeof links =>
      live.filter((next) => next.from === state[slot] && families.get(variable.name)!.has(next.variable.name));
    const controlOf = (process: number): string =>
      slots
        .flatMap(({ variable, indices }, slot) =>
          variable.sort.kind === "enum" && indices[0] === process ? [state[slot]] : [],
        )
        .join();
    for (const first of live) {
      for (const second of after(first)) {
        for (const third of after(second)) {
          const [a, b, tail] = [second.from, third.from, state[third.slot]];
          if (new Set([first.from, a, b, tail]).size < CHAIN) continue;
          memo(
            memo(found, families.get(first.variable.name)!, () => new Map()),
            `${controlOf(a)} ${controlOf(b)}`,
            () => state.with(first.slot, tail).with(third.slot, a),
          );
        }
      }
    }
  }
  return [...found.values()].flatMap((some) => [...some.values()].slice(0, MOST_PER_FAMILY));
}

export class RewiringOracle implements Oracle {
  readonly mostProcesses = 0;
  readonly candidates = [];
  private pool: SamplePool | undefined;
  private hasStarted = false;

  constructor(private readonly reachable: SamplePool) {}

  get version(): number {
    return this.pool?.states ?? 0;
  }

  /** It starts once a search gets to a cube that suggests a chain, and says so if it then knows any states. */
  startsAt(cube: Cube): boolean {
    const { reachable } = this;
    const { vocabulary, random } = reachable;
    const { model } = vocabulary;
    if (this.hasStarted || !followsChain(cube) || !model.variables.some(isLink)) return false;
    this.hasStarted = true;
    const sizes = uniformSizes(model, PROCESSES, DATA_VALUES);
    const source = reachable.at(sizes);
    if (!source) return false;
    reachable.exercise(source, () => source.sampler.sample(STEPS_FOR_CHAINS));
    const { instance, sampler } = source;
    const starts: State[] = [];
    const trial = new Sampler(instance, model.properties, random);
    for (const start of rewirings(instance, sampler.tree.states)) {
      trial.tree.forgetViolations();
      const known = trial.tree.states.size;
      reachable.exercise({ sampler: trial }, () => trial.sampleFrom({ any: () => start }, STEPS_OF_A_TRIAL));
      if (trial.tree.violations.size === 0 && trial.tree.states.size > known + 1) starts.push(start);
    }
    if (starts.length === 0) return false;
    const pool = (this.pool = new SamplePool(vocabulary, model.properties, random));
    const sample = pool.at(sizes)!;
    pool.exercise(sample, () =>
      sample.sampler.sampleFrom({ any: () => random.pick(starts) }, STEPS_PER_START * (4 + starts.length)),
    );
    this.dropIfUnsafe();
    return this.pool !== undefined;
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    return this.pool?.witness(cube, literals);
  }

  learn(path: Path): void {
    const [sample] = this.pool?.all ?? [];
    const states = sample?.placer.fits(path.start) ? sample.follow(path, false) : undefined;
    if (states) this.pool!.lookAround(sample, states.at(-1)!, path);
    this.dropIfUnsafe();
  }

  private dropIfUnsafe(): void {
    if (this.pool?.all.some(({ sampler }) => sampler.tree.violations.size > 0)) this.pool = undefined;
  }
}
