// A Murphi file at fixed sizes: its start states, and what its rules and invariants make of a state.
import { interval } from "../../../model/combinatorics.js";
import { isSamePosition, type Position } from "../../../model/errors.js";
import type { Violation } from "../../../model/original.js";
import type { Alias, Item, ItemOf, Program, Quantifier, Term } from "../syntax/syntax.js";
import { Environment, type TypeContext } from "./environment.js";
import { Machine, RunError } from "./machine.js";
import { sizeOf, type Location, type Stored, type Type, type Value } from "./types.js";

/** The global variables, one after the other. */
export type State = readonly Stored[];

/** A rule, start state or invariant, with a value for each parameter of the rulesets around it. */
export interface Copy<Kind extends Item["kind"] = Item["kind"]> {
  readonly item: ItemOf<Kind>;
  readonly around: readonly (Alias | Parameter)[];
}

export interface Parameter {
  readonly name: string;
  readonly value: Value;
  /** Among the values that the ruleset runs over, from 0. */
  readonly position: number;
}

/** A rule over a wider subrange is listed for so many of its values. */
const MOST_VALUES_LISTED = 20;

/** The values of one parameter of a ruleset. */
export interface Domain {
  readonly size: number;
  /** The first of them, if they are a subrange. */
  readonly low?: number;
  valueAt(position: number): Value;
}

/** Which positions to take, for the parameter after `depth` others. */
export type Chooser = (domain: Domain, depth: number) => readonly number[];

interface Nested {
  readonly item: Item;
  readonly within: readonly (Alias | Quantifier)[];
}

export class Interpreter {
  readonly variables = new Map<string, Location>();
  readonly starts: readonly Copy<"startstate">[];
  readonly rules: readonly Copy<"rule">[];
  private readonly invariants: readonly Copy<"invariant">[];
  private readonly items: readonly Nested[];
  private readonly machine: Machine;
  private readonly globals = new Environment();
  private readonly memory: Stored[] = [];

  constructor(
    program: Program,
    constants: ReadonlyMap<string, number> = new Map(),
    sizeAt: TypeContext["sizeAt"] = () => undefined,
  ) {
    const { globals, memory } = this;
    this.machine = new Machine(sizeAt);
    const place = (type: Type, { text }: { text: string }): Location => {
      const location = { type, memory, offset: memory.length };
      for (let i = 0; i < type.width; i++) memory.push(undefined);
      this.variables.set(text, location);
      return location;
    };
    for (const declaration of program.declarations) {
      this.machine.declare(declaration, globals, place);
      for (const { text } of declaration.kind === "const" ? declaration.names : [])
        if (constants.has(text)) globals.bind(text, { kind: "value", value: constants.get(text)! });
    }
    this.items = flatten(program.items, []);
    const all: Chooser = ({ size }) => interval(0, size - 1);
    const some: Chooser = (domain, depth) =>
      domain.low === undefined || domain.size <= MOST_VALUES_LISTED
        ? all(domain, depth)
        : interval(0, MOST_VALUES_LISTED - 1).map((i) =>
            Math.round((i * (domain.size - 1)) / (MOST_VALUES_LISTED - 1)),
          );
    [this.starts, this.rules, this.invariants] = [
      this.copies("startstate", all),
      this.copies("rule", some),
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

  /** Whether the guard of each of these rules holds. */
  guards(copies: readonly Copy<"rule">[], state: State): (boolean | Violation)[] {
    this.load(state);
    return copies.map(({ item: { guard }, around }) =>
      caught(() => {
        const environment = this.enter(around);
        return !guard || (this.machine.evaluate(guard, environment) as boolean);
      }),
    );
  }

  fire({ item, around }: Copy<"rule" | "startstate">, state: State): State | Violation {
    this.load(state);
    return caught(() => {
      this.machine.body(item, this.enter(around));
      return [...this.memory];
    });
  }

  violations(state: State): Violation[] {
    this.load(state);
    return this.invariants.flatMap(({ item, around }): Violation[] => {
      const holds = caught(() => this.machine.evaluate(item.holds, this.enter(around)) as boolean);
      if (holds === true) return [];
      return [holds || { kind: "invariant", at: item.at, text: `the invariant on line ${item.at.line} is false` }];
    });
  }

  private load(state: State): void {
    this.machine.work += state.length >> 4;
    state.forEach((value, i) => (this.memory[i] = value));
  }

  private enter(around: Copy["around"]): Environment {
    return around.reduce(
      (outer, one) =>
        "position" in one ? outer.with(one.name, { kind: "value", value: one.value }) : this.machine.alias(one, outer),
      this.globals,
    );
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
    if ("value" in next) {
      // An alias that reads the state cannot be in such a bound.
      const inner = isConstant(next.value, known) ? this.machine.alias(next, known) : known;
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

function flatten(items: readonly Item[], within: Nested["within"]): Nested[] {
  return items.flatMap((item) => {
    if (item.kind === "ruleset") return flatten(item.items, [...within, ...item.quantifiers]);
    return item.kind === "alias" ? flatten(item.items, [...within, ...item.aliases]) : [{ item, within }];
  });
}

function isConstant(term: Term, environment: Environment): boolean {
  if (term.kind === "binary")
    return "+-*".includes(term.at.text) && isConstant(term.left, environment) && isConstant(term.right, environment);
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
