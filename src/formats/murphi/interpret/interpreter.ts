// A Murphi file at fixed sizes: its start states, and what its rules and invariants make of a state.
import { interval } from "../../../model/combinatorics.js";
import { formatPlace, isSamePosition, type Position } from "../../../model/errors.js";
import type { Violation } from "../../../model/original.js";
import { Mistranslation } from "../../../model/original.js";
import type { Alias, Item, ItemOf, Program, Quantifier, Term } from "../syntax/syntax.js";
import { flatten, type Choice, type Nested } from "../syntax/syntax.js";
import { Environment, type TypeContext } from "./environment.js";
import { Machine, RunError } from "./machine.js";
import { entriesOf, sortMultisets, usedPositions } from "./multisets.js";
import { sizeOf, type Location, type Stored, type Type, type Value } from "./types.js";

/** The global variables, one after the other. */
export type State = readonly Stored[];

/** A rule, start state or invariant, with a value for each parameter of the rulesets around it. */
export interface Copy<Kind extends Item["kind"] = Item["kind"]> {
  readonly item: ItemOf<Kind>;
  /** A choice from a multiset becomes a parameter once there is a state to choose in. */
  readonly around: readonly (Alias | Parameter | Choice)[];
}

export interface Parameter {
  readonly name: string;
  readonly value: Value;
  /** Among the values that the ruleset runs over, from 0. */
  readonly position: number;
  /** The element that it chooses, if it is a position in a multiset. */
  readonly chosen?: Location;
}

/** Of a rule's parameter over a wider subrange only some values are listed, and fewer for each further parameter. */
const WIDEST_LISTED = 20;
const VALUES_LISTED = [20, 5, 3];

/** The values of one parameter of a ruleset. */
export interface Domain {
  readonly size: number;
  /** The first of them, if they are a subrange. */
  readonly low?: number;
  valueAt(position: number): Value;
}

/** Which positions to take, for the parameter after `depth` others. */
export type Chooser = (domain: Domain, depth: number) => readonly number[];

export class Interpreter {
  readonly variables = new Map<string, Location>();
  readonly starts: readonly Copy<"startstate">[];
  private readonly rules: readonly Copy<"rule">[];
  private readonly invariants: readonly Copy<"invariant">[];
  private readonly progress: readonly Copy<"canReach" | "leadsTo">[];
  private readonly items: readonly Nested[];
  private readonly hasMultisets: boolean;
  private readonly machine: Machine;
  private readonly globals = new Environment();
  private readonly memory: Stored[] = [];

  constructor(
    program: Program,
    constants: ReadonlyMap<string, number> = new Map(),
    /** List every value of even a wide ruleset. */
    isExhaustive = true,
    sizeAt: TypeContext["sizeAt"] = () => undefined,
  ) {
    const { globals, memory } = this;
    this.machine = new Machine(sizeAt, program.comparesUndefined);
    this.hasMultisets = program.multisetAt !== undefined;
    const place = (type: Type, { text }: { text: string }): Location => {
      const location = { type, memory, offset: memory.length };
      for (let i = 0; i < type.width; i++) memory.push(undefined);
      this.variables.set(text, location);
      return location;
    };
    for (const declaration of program.declarations) {
      // A constant that nothing uses may have no value at this size, as where it divides by N - 1.
      const failure = caught(() => this.machine.declare(declaration, globals, place));
      if (failure && declaration.kind !== "const")
        throw new Mistranslation(`${failure.text}, at ${formatPlace(failure.at)}`);
      for (const { text } of declaration.kind === "const" ? declaration.names : [])
        if (constants.has(text)) globals.bind(text, { kind: "value", value: constants.get(text)! });
    }
    this.items = flatten(program.items);
    const all: Chooser = ({ size }) => interval(0, size - 1);
    const some: Chooser = (domain, depth) => {
      if (domain.low === undefined || domain.size <= WIDEST_LISTED) return all(domain, depth);
      const gaps = (VALUES_LISTED[depth] ?? 2) - 1;
      return interval(0, gaps).map((i) => Math.round((i * (domain.size - 1)) / gaps));
    };
    this.progress = [...this.copies("canReach", all), ...this.copies("leadsTo", all)];
    [this.starts, this.rules, this.invariants] = [
      this.copies("startstate", all),
      this.copies("rule", isExhaustive ? all : some),
      this.copies("invariant", all),
    ];
  }

  /** Those of the items of one kind, or of the one at a position. */
  copies<Kind extends Item["kind"]>(kind: Kind, choose: Chooser, at?: Position): Copy<Kind>[] {
    return this.items
      .filter(({ item }) => item.kind === kind && (!at || isSamePosition(item.at, at)))
      .flatMap(({ item, within }) =>
        this.expand(within, [], this.globals, choose).map((around) => ({ item: item as ItemOf<Kind>, around })),
      );
  }

  get work(): number {
    return this.machine.work;
  }

  start(copy: Copy<"startstate">): State | Violation {
    return this.fire(
      copy,
      this.memory.map(() => undefined),
    );
  }

  rulesIn(state: State): Copy<"rule">[] {
    this.load(state);
    return this.rules.flatMap((copy) => this.withChoices(copy, state));
  }

  /** Whether each of these rules may fire. Of those whose guard holds, only the ones of the lowest priority number may. */
  guards(copies: readonly Copy<"rule">[], state: State): (boolean | Violation)[] {
    this.load(state);
    const guards = copies.map(({ item: { guard }, around }) =>
      caught(() => {
        // An alias may call a function that changes the state, which counts only if its rule fires.
        if (this.machine.written.has(this.memory)) this.load(state);
        const environment = this.enter(around);
        return !guard || (this.machine.evaluate(guard, environment) as boolean);
      }),
    );
    const priorities = copies.map(({ item }) => item.priority ?? 0);
    const first = priorities.reduce(
      (least, priority, i) => (guards[i] === true ? Math.min(least, priority) : least),
      Infinity,
    );
    return guards.map((guard, i) => (guard === true ? priorities[i] === first : guard));
  }

  /** The one state among those that differ only in the order of their multisets. */
  normalized(state: State): State {
    const sorted = [...state];
    if (this.hasMultisets) for (const { type, offset } of this.variables.values()) sortMultisets(type, sorted, offset);
    return sorted;
  }

  fire({ item, around }: Copy<"rule" | "startstate">, state: State): State | Violation {
    this.load(state);
    return caught(() => {
      this.machine.body(item, this.enter(around));
      return this.normalized(this.memory);
    });
  }

  /** Where in the state the rule's choices and aliases lie. */
  offsetsNamed({ around }: Copy<"rule">, state: State): number[] {
    this.load(state);
    const environment = caught(() => this.enter(around));
    return around.flatMap((one) => {
      if ("position" in one) return one.chosen?.offset ?? [];
      const binding = environment instanceof Environment ? environment.find(one.name.text) : undefined;
      // An alias of a whole queue starts where its head does.
      const isRecord = binding?.kind === "variable" && binding.location.type.kind === "record";
      return isRecord && binding.location.memory === this.memory ? binding.location.offset : [];
    });
  }

  violations(state: State): Violation[] {
    this.load(state);
    const inClaims = this.progress
      .flatMap(({ item, around }) =>
        [item.from, item.to].map((term) => term && caught(() => this.machine.evaluate(term, this.enter(around)))),
      )
      .filter((outcome) => typeof outcome === "object");
    const inInvariants = this.invariants
      .flatMap((copy) => this.withChoices(copy, state))
      .flatMap(({ item, around }): Violation[] => {
        const holds = caught(() => this.machine.evaluate(item.holds, this.enter(around)) as boolean);
        if (holds === true) return [];
        return [holds || { kind: "invariant", at: item.at, text: `the invariant on line ${item.at.line} is false` }];
      });
    return [...inInvariants, ...inClaims];
  }

  private load(state: State): void {
    this.machine.work += state.length >> 4;
    this.machine.written.delete(this.memory);
    state.forEach((value, i) => (this.memory[i] = value));
  }

  private enter(around: Copy["around"]): Environment {
    return around.reduce((outer, one) => {
      if ("position" in one) return outer.with(one.name, { kind: "value", value: one.value });
      // A choice is left open only where finding its multiset is an error, which this meets again.
      return this.machine.alias("multiset" in one ? { name: one.name, value: one.multiset } : one, outer);
    }, this.globals);
  }

  private withChoices<Kind extends Item["kind"]>(copy: Copy<Kind>, state: State): Copy<Kind>[] {
    const { item, around } = copy;
    const depth = around.findIndex((one) => "multiset" in one);
    if (depth < 0) return [copy];
    const { name, multiset } = around[depth] as Choice;
    const location = caught(() => this.machine.location(multiset, this.enter(around.slice(0, depth))));
    if ("kind" in location) return [copy];
    return usedPositions(location).flatMap((position) => {
      const chosen = { ...entriesOf(location)[position].element, memory: state as Stored[] };
      return this.withChoices(
        { item, around: around.with(depth, { name: name.text, value: position, position, chosen }) },
        state,
      );
    });
  }

  /** `known` has the parameters so far, on which the bounds of an inner ruleset may depend. */
  private expand(
    within: Nested["within"],
    around: Copy["around"],
    known: Environment,
    choose: Chooser,
  ): Copy["around"][] {
    const next = within.at(around.length);
    if (!next) return [around];
    if ("multiset" in next) return this.expand(within, [...around, next], known, choose);
    if ("value" in next) {
      // An alias that reads the state cannot be in such a bound.
      const bound = isConstant(next.value, known) ? caught(() => this.machine.alias(next, known)) : known;
      const inner = bound instanceof Environment ? bound : known;
      return this.expand(within, [...around, next], inner, choose);
    }
    const domain = this.domainOf(next, known);
    return choose(domain, around.filter((one) => "position" in one).length).flatMap((position) => {
      const [name, value] = [next.name.text, domain.valueAt(position)];
      return this.expand(
        within,
        [...around, { name, value, position }],
        known.with(name, { kind: "value", value }),
        choose,
      );
    });
  }

  private domainOf(quantifier: Quantifier, known: Environment): Domain {
    const type = "type" in quantifier ? this.machine.type(quantifier.type, known) : undefined;
    if (type?.kind === "range")
      return { size: sizeOf(type), low: type.low, valueAt: (position) => type.low + position };
    const values = this.machine.range(quantifier, known);
    return { size: values.length, valueAt: (position) => values[position] };
  }
}

function isConstant(term: Term, environment: Environment): boolean {
  if (term.kind === "binary") return isConstant(term.left, environment) && isConstant(term.right, environment);
  if (term.kind === "negate") return isConstant(term.operand, environment);
  return term.kind === "number" || (term.kind === "name" && environment.find(term.at.text)?.kind === "value");
}

function caught<T>(run: () => T): T | Violation {
  try {
    return run();
  } catch (error) {
    if (error instanceof RunError) return error;
    throw error;
  }
}
