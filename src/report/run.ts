// A trace laid out by node, for the page and for waveforms. A result names cells, and the model says whose they are.
import { cellName, type Model, type Variable } from "../model/model.js";
import { isWithin } from "../model/spelling.js";
import { cellsOf } from "../model/trace.js";
import type { ResultTrace, TraceStep } from "../verdict/result.js";

export type Declarations = Pick<Model, "variables" | "rules">;

/** A fixed party, such as a home, has its name for a sort and no id. */
export interface Lane {
  readonly sort: string;
  readonly id?: number;
}

export interface Cell {
  readonly name: string;
  /** Its name within its lane: `cache.state` for `cache[2].state`, and `link[3]` for `link[2][3]`. */
  readonly label: string;
  /** The lane of its first index. Without one it is shared. */
  readonly lane?: Lane;
  readonly variable?: Variable;
  readonly initial: string;
}

export interface Step extends Omit<TraceStep, "changes"> {
  /** The lane in which it stands. Without one it is shared. */
  readonly lane?: Lane;
  /** The lane of each argument. */
  readonly actors: readonly Lane[];
  /** `cell` is a position in the run's `cells`. */
  readonly changes: readonly { readonly cell: number; readonly from: string; readonly to: string }[];
}

export interface Run {
  readonly lanes: readonly Lane[];
  /** The cells of one variable are together, in the order of `cellsOf`. */
  readonly cells: readonly Cell[];
  readonly steps: readonly Step[];
  /** The lane of a message's `from` or `to`. */
  laneOfParty(party: string | undefined): Lane | undefined;
}

export const laneName = ({ sort, id }: Lane): string => (id === undefined ? sort : `${sort} ${id}`);

/** The rule with its arguments and choices, as the terminal shows it. */
export function stepName({ rule, args, parameters, inputs }: Step): string {
  const given = [...args.map((id, i) => [parameters[i], id]), ...Object.entries(inputs)];
  return given.length ? `${rule}(${given.map(([name, value]) => `${name} = ${value}`).join(", ")})` : rule;
}

type Laid = Pick<ResultTrace, "sizes" | "initial" | "steps" | "parties">;

const isNode = (party: string): boolean => /^\d+$/.test(party);

function lanesOf({ sizes, steps, parties }: Laid, model: Declarations): Lane[] {
  if (parties) {
    const lanes = parties.map(({ name, sort }): Lane => (sort ? { sort, id: Number(name) } : { sort: name }));
    return [...lanes.filter(({ id }) => id), ...lanes.filter(({ id }) => !id)];
  }
  const sorts = new Set(
    [
      ...model.variables.flatMap(({ indices }) => indices),
      ...model.rules.flatMap(({ parameters }) => parameters.map(({ sort }) => sort)),
    ].map(({ name }) => name),
  );
  const fixed = steps
    .flatMap(({ sent = [], received = [] }) => [...sent, ...received])
    .flatMap(({ from, to }) => [from ?? [], to ?? []].flat())
    .filter((party) => !isNode(party));
  return [
    ...Object.entries(sizes).flatMap(([sort, size]) =>
      sorts.has(sort) ? Array.from({ length: size }, (_, i) => ({ sort, id: i + 1 })) : [],
    ),
    ...[...new Set(fixed)].map((sort) => ({ sort })),
  ];
}

/** Whatever the declarations do not explain is shared, so nothing in the trace is lost. */
export function layOut(trace: Laid, model: Declarations): Run {
  const sizes = new Map(Object.entries(trace.sizes));
  const lanes = lanesOf(trace, model);
  const laneOfParty: Run["laneOfParty"] = (party) =>
    lanes.find(({ sort, id }) => party === (id === undefined ? sort : String(id)));
  const owned = (cell: string): Partial<Cell> => {
    for (const { name, owns } of trace.parties ?? []) {
      const part = owns.find((one) => isWithin(cell, one));
      if (part)
        return { lane: laneOfParty(name), label: part.slice(0, part.lastIndexOf("[")) + cell.slice(part.length) };
    }
    return {};
  };
  const laneOf = (sort: string | undefined, id: number): Lane | undefined =>
    lanes.find((lane) => lane.sort === sort && lane.id === id);

  const declared = new Map(
    model.variables
      .filter(({ indices }) => indices.every(({ name }) => sizes.has(name)))
      .flatMap((variable) =>
        cellsOf(variable, sizes).map(([first, ...rest]) => {
          const label = cellName({ ...variable, name: variable.name.replace("[]", "") }, rest);
          const name = cellName(variable, first === undefined ? [] : [first, ...rest]);
          return [name, { label, variable, lane: laneOf(variable.indices[0]?.name, first) }] as const;
        }),
      ),
  );
  const cells = Object.entries(trace.initial).map(([name, initial]): Cell => ({
    name,
    label: name,
    initial,
    ...(declared.get(name) ?? owned(name)),
  }));
  const positions = new Map(cells.map(({ name }, i) => [name, i]));

  const steps = trace.steps.map((step): Step => {
    // Rules may share a name, and then their parameters tell them apart.
    const readings = model.rules
      .filter(
        ({ name, parameters }) =>
          name === step.rule && `${parameters.map(({ name }) => name)}` === `${step.parameters}`,
      )
      .map(({ parameters }) => step.args.map((id, i) => laneOf(parameters[i].sort.name, id)))
      .filter((actors) => actors.every((lane) => lane !== undefined));
    const isCertain = readings.every((actors) => actors.every((lane, i) => lane === readings[0][i]));
    const actors = (isCertain && readings[0]) || [];
    const { actor, received = [], sent = [] } = step;
    const [party] = [...(actor ? [actor] : []), ...received.map(({ to }) => to), ...sent.map(({ from }) => from)];
    return {
      ...step,
      lane: party || received.length + sent.length > 0 ? laneOfParty(party) : actors[0],
      actors,
      changes: step.changes.map((change) => ({ ...change, cell: positions.get(change.cell)! })),
    };
  });
  return { lanes, cells, steps, laneOfParty };
}
