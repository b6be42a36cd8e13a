// The vectors of a checker. Each is a `Variable` under its SystemVerilog name, so that everything the checker computes
// can be written as an expression of the model.
import { memo } from "../../src/model/combinatorics.js";
import { bound, read } from "../../src/model/expressions.js";
import type { Binder, Expr, Rule, Variable } from "../../src/model/model.js";
import { marksSize } from "../../src/model/protocol.js";
import { BOOL, type EnumSort, type Sort } from "../../src/model/sorts.js";
import { substitute, variablesRead } from "../../src/model/traverse.js";
import { ruleKey, trackedVariables } from "../map/map.js";
import type { Channel, Event, Fact, Family, Index, Signal, SignalMap, TiedRule } from "../map/map.js";
import { familiesOfSignal } from "../map/signals.js";
import { readTemplate } from "../map/template.js";
import { Layout } from "../sv/layout.js";
import { Procedure } from "../sv/procedure.js";
import { Names } from "../sv/text.js";

/** The copies of a variable of the model. */
export type Stage =
  /** As the design shows it. */
  | "design"
  /** The same, with a value of the model's where the design's bits say nothing. */
  | "seen"
  /** At the start of this cycle. */
  | "now"
  /** After the rules that the design fires in it. */
  | "next"
  /** After the free rule too. */
  | "last"
  /** `last` of the cycle before. */
  | "kept"
  /** What the proof's invariants are assumed of. */
  | "trusted"
  /** Any value, for what the nodes that are not followed have done. */
  | "any"
  /** The choice of a first value that the initial condition leaves open. */
  | "open"
  /** The first value of a ghost. */
  | "start";

/** A bit for each choice of a rule's parameters. */
export type Flag =
  | "fires"
  /** It has fired since the last cycle in which the design matched the model. */
  | "fired"
  /** It does not fire, or its guard holds. */
  | "allowed";

/** An input of the checker, and what it is wired to. */
export type Wire = {
  readonly vector: Variable;
  readonly indices: readonly Index[];
  readonly ghostCells?: readonly number[];
  /** The checker gets it this many cycles later. */
  readonly latency?: number;
  /** For a condition: that it is true while the line is in no way. */
  readonly holdsIfAbsent?: boolean;
} & (
  | { readonly signal: Signal }
  | {
      readonly condition: Family;
      /** It is false unless these have a way to read. */ readonly inWayOf?: readonly Family[];
    }
  | { readonly fits: Family; readonly sort: Sort }
);

/** The bits that say whether a signal of data fits the width that the map gives. Its upper bits would go unchecked. */
export interface Width {
  readonly vector: Variable;
  readonly variable: Variable;
}

export const cellAt = (vector: Variable, binders: readonly Binder[]): Expr => read(vector, binders.map(bound));

export class Vectors {
  readonly tracked: readonly Variable[];
  readonly wires: Wire[] = [];
  readonly widths: Width[] = [];
  private readonly names = new Names();
  private readonly known = new Map<unknown, Map<string, Variable>>();

  constructor(
    readonly map: SignalMap,
    readonly layout = new Layout(map.model),
  ) {
    this.tracked = trackedVariables(map);
    const wire = (vector: Variable, variable: Variable, signal: Signal, latency = 0): void => {
      const { indices, ghostCells } = signal;
      this.wires.push({ vector, indices, ghostCells, latency, signal });
      if (signal.form !== "bits" || variable.sort.kind !== "data") return;
      const fits = this.vector(vector, "fits", vector.name, this.bits(indices));
      this.wires.push({
        vector: fits,
        indices,
        ghostCells,
        holdsIfAbsent: true,
        fits: signal.bits,
        sort: variable.sort,
      });
      this.widths.push({ vector: fits, variable });
    };
    for (const variable of this.mapped) wire(this.copy("design", variable), variable, map.mapped.get(variable.name)!);
    for (const variable of this.mapped) {
      const signal = map.mapped.get(variable.name)!;
      const { indices, shown, isShownOnlyInWay } = signal;
      if (!shown && !isShownOnlyInWay) continue;
      const condition = shown ?? [readTemplate(map.design.clock.entry.holding(1))];
      const inWayOf = isShownOnlyInWay ? familiesOfSignal(signal) : [];
      this.wires.push({ vector: this.shown(variable), indices, condition, inWayOf });
    }
    for (const tied of map.tied) {
      const { rule, indices, fires, values, event, latency } = tied;
      const vector = this.signalOf(tied);
      if (!this.wires.some((one) => one.vector === vector))
        this.wires.push({ vector, indices: event?.indices ?? indices, latency, condition: fires });
      for (const input of rule.inputs)
        if (values.has(input.name)) wire(this.value(rule, input), input, values.get(input.name)!, latency);
    }
    for (const channel of [...map.inputs, ...map.outputs]) {
      this.wires.push({ vector: this.when(channel), indices: channel.signal.indices, condition: channel.when });
      wire(this.carried(channel), channel.variable, channel.signal);
    }
    for (const fact of map.facts)
      this.wires.push({
        vector: this.fact(fact),
        indices: fact.indices,
        holdsIfAbsent: fact.kind !== "cover",
        condition: fact.holds,
      });
  }

  get mapped(): Variable[] {
    return this.tracked.filter(({ name }) => this.map.mapped.has(name));
  }

  /** The ghosts that the design's outputs write. */
  get sent(): Variable[] {
    return this.ghosts.filter(({ name }) => this.map.outputs.some(({ variable }) => variable.name === name));
  }

  get ghosts(): Variable[] {
    return this.tracked.filter(({ name }) => this.map.ghosts.has(name));
  }

  copy(stage: Stage, variable: Variable): Variable {
    return this.vector(variable.name, stage, variable.name, variable);
  }

  /** For each cell of a variable, whether one of the design's rules writes it in this cycle. */
  written(ghost: Variable): Variable {
    return this.vector(ghost.name, "written", ghost.name, { ...ghost, sort: BOOL, optional: false });
  }

  /** For each cell of a variable, whether the design has its value. */
  shown(variable: Variable): Variable {
    return this.vector(variable.name, "shown", variable.name, { ...variable, sort: BOOL, optional: false });
  }

  /** For each cell of a variable that starts free, whether no rule has written it since reset. */
  unset(variable: Variable): Variable {
    return this.vector(variable.name, "unset", variable.name, { ...variable, sort: BOOL, optional: false });
  }

  /** Whether a variable that starts free had an unknown bit after reset. */
  startedUnknown({ name }: Variable): Variable {
    return this.vector(name, "started_unknown", name, this.bits([]));
  }

  flag(flag: Flag, rule: Rule): Variable {
    return this.vector(rule, flag, ruleKey(this.map.model, rule), this.bits(rule.parameters));
  }

  /** The design's signal for a rule: that it fires, or else that its event happens. */
  signalOf({ rule, event }: TiedRule): Variable {
    return event ? this.vector(event, "event", event.key, this.bits(event.indices)) : this.flag("fires", rule);
  }

  /** That an event happens, and none of its rules has fired for it. */
  unanswered(event: Event): Variable {
    return this.vector(event, "unanswered", event.key, this.bits(event.indices));
  }

  readonly valueName = (sort: EnumSort, value: number): string =>
    this.vector(`${sort.name} ${value}`, "c", `${sort.name}_${sort.values[value]}`, this.bits([])).name;

  procedure(prefix?: string): Procedure {
    return new Procedure(this.layout, this.map.model.file, this.valueName, prefix);
  }

  /** An input of a rule. The design gives one for each choice of the parameters; a free rule needs only one. */
  value(rule: Rule, input: Variable): Variable {
    const outer = this.map.free.includes(rule) ? [] : rule.parameters.map(({ sort }) => sort);
    const shape = { ...input, indices: [...outer, ...input.indices] };
    return this.vector(rule, "value", `${ruleKey(this.map.model, rule)}_${input.name}`, shape);
  }

  when(channel: Channel): Variable {
    return this.vector(channel, `${this.side(channel)}_when`, channel.variable.name, this.bits(channel.signal.indices));
  }

  carried(channel: Channel): Variable {
    return this.vector(channel, this.side(channel), channel.variable.name, channel.variable);
  }

  fact(fact: Fact): Variable {
    return this.vector(fact, "fact", fact.name, this.bits(fact.indices));
  }

  /** An expression of the model over one stage, and over the inputs of `rule`. */
  over(stage: Stage | ((variable: Variable) => Stage), expr: Expr, rule?: Rule): Expr {
    return substitute(expr, new Map(), ({ variable, indices }) => {
      if (marksSize(variable)) return read(variable);
      const input = rule?.inputs.find(({ name }) => name === variable.name);
      if (!input) return read(this.copy(typeof stage === "string" ? stage : stage(variable), variable), indices);
      const outer = this.map.free.includes(rule!) ? [] : rule!.parameters.map(bound);
      return read(this.value(rule!, input), [...outer, ...indices]);
    });
  }

  /** The inputs of a rule whose values the checker has. */
  knownInputs(rule: Rule): Variable[] {
    const values = this.map.tied.find((tied) => tied.rule === rule)?.values;
    return rule.inputs.filter(({ name, sort }) => (values ? values.has(name) : sort.kind !== "real"));
  }

  /** What an expression reads that the checker cannot know. */
  missing(expr: Expr, rule?: Rule): Variable[] {
    const known = [...this.tracked, ...(rule ? this.knownInputs(rule) : [])];
    return variablesRead([expr]).filter((one) => !marksSize(one) && !known.some(({ name }) => one.name === name));
  }

  declare(vector: Variable): string {
    return `logic ${this.layout.range(vector)} ${vector.name}`;
  }

  private side(channel: Channel): string {
    return this.map.inputs.includes(channel) ? "in" : "out";
  }

  private bits(indices: readonly Index[]): Variable {
    const at = this.map.model.initialAt;
    return { name: "", indices: indices.map(({ sort }) => sort), sort: BOOL, optional: false, at };
  }

  private vector(owner: unknown, prefix: string, name: string, shape: Variable): Variable {
    const copies = memo(this.known, owner, () => new Map<string, Variable>());
    return memo(copies, `${prefix} ${name}`, () => ({ ...shape, name: this.names.fresh(prefix, name) }));
  }
}
