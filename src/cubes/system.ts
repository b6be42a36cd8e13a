// The model as the backward searches see it: the questions about cubes that BRAB and FAR ask.
import { memo } from "../model/combinatorics.js";
import type { Expr, Model, Rule } from "../model/model.js";
import { binding } from "../model/traverse.js";
import type { Cube } from "./cube.js";
import { TooHard } from "./effort.js";
import { Expander, type CoarseCube } from "./expand.js";
import type { Formula } from "./formula.js";
import { inputIn, withoutInputs } from "./inputs.js";
import { isLone, lone, type Atom, type Literal, type Process, type Sum, type Term } from "./literals.js";
import { Translator, type Bindings } from "./translate.js";
import { Vocabulary, type Census } from "./vocabulary.js";

/** A rule with processes for its parameters. */
export interface Action {
  readonly rule: number;
  readonly args: readonly Process[];
}

/** From every state of `cube` the action leads into the cube that it came from, whose processes keep their names. */
export interface Predecessor {
  readonly cube: CoarseCube;
  readonly action: Action;
}

interface PreparedAction extends Action {
  readonly bindings: Bindings;
  readonly guard: Formula;
  /** For a literal, what must hold before the action for it to hold after. */
  readonly regressed: Map<Literal, Formula>;
  /** For a term, the value that it has after the action, or `null` where that depends on the state in some other way. */
  readonly values: Map<Term, Sum | null>;
}

const MOST_ACTIONS = 20_000;

export class CubeSystem {
  private readonly translator: Translator;
  private readonly expander: Expander;
  private translatedInitial: Formula | undefined;
  private readonly updatesOf: readonly ReadonlyMap<string, Rule["updates"][number]>[];
  private readonly writersByVariable = new Map<string, number[]>();
  /** By atom, the rules that may change it. */
  private readonly writers: ReadonlySet<number>[] = [];
  private readonly actions = new Map<string, PreparedAction>();
  private readonly actionsByCensus = new Map<string, { action: PreparedAction; census: Census }[][]>();

  constructor(
    readonly model: Model,
    readonly vocabulary = new Vocabulary(model),
  ) {
    this.translator = new Translator(this.vocabulary);
    this.expander = new Expander(this.vocabulary);
    this.updatesOf = model.rules.map(({ updates }) => new Map(updates.map((update) => [update.variable.name, update])));
    model.rules.forEach(({ updates }, rule) => {
      for (const { variable } of updates) memo(this.writersByVariable, variable.name, () => []).push(rule);
    });
  }

  private get initial(): Formula {
    return (this.translatedInitial ??= this.translator.formula(this.model.initial, true));
  }

  /** Cubes that hold every state in which `holds` is false. */
  violationsOf(holds: Expr): Cube[] {
    const cubes = this.expander.all([this.translator.formula(holds, false)], this.vocabulary.emptyCensus());
    return cubes.flatMap((cube) => this.overState(cube) ?? []);
  }

  mayBreakInitially(holds: Expr): boolean {
    const someone = this.vocabulary.emptyCensus().map((count) => Math.max(count, 1));
    return this.expander.search([this.translator.formula(holds, false), this.initial], someone) !== undefined;
  }

  /** The part of a cube that may be initial, if there is one. It names a process of every sort. */
  initialPart(cube: Cube): Cube | undefined {
    return this.expander.search(
      [...cube.literals, this.initial],
      cube.census.map((count) => Math.max(count, 1)),
    );
  }

  /** The states outside `cube` from which one step leads into it, and perhaps more. `isCoarse` allows cubes that need `split`. */
  preImage(cube: Cube, isCoarse = false): Predecessor[] {
    const rules = new Set(cube.literals.flatMap(({ atom }) => [...this.writersOf(atom)]));
    return [...rules].sort((a, b) => a - b).flatMap((rule) => this.preImageBy(rule, cube, isCoarse));
  }

  split(cube: CoarseCube): CoarseCube[] {
    return this.expander.split(cube);
  }

  /** Actions that leave the cube's literals as they are lead into it only from itself, and are left out. */
  preImageBy(rule: number, cube: Cube, isCoarse = false): Predecessor[] {
    this.vocabulary.effort.spent += cube.literals.length;
    const written = cube.literals.filter(({ atom }) => this.writersOf(atom).has(rule));
    if (written.length === 0) return [];
    const untouched = cube.literals.filter((literal) => !written.includes(literal));
    const predecessors: Predecessor[] = [];
    const expand = isCoarse && this.model.rules[rule].inputs.length === 0 ? "coarse" : "all";
    for (const { action, census } of this.actionsOn(cube.census, rule)) {
      const before = written.map((literal) => this.regress(action, literal));
      this.vocabulary.effort.spent += 5 * before.length;
      if (before.includes(false) || before.every((formula, i) => formula === written[i])) continue;
      for (const found of this.expander[expand]([...before, ...untouched, action.guard], census)) {
        const cleaned = this.overState(found);
        if (cleaned) predecessors.push({ cube: cleaned, action });
      }
    }
    return predecessors;
  }

  /** What must hold for the action to be enabled. */
  guardOf({ rule, args }: Action): Formula {
    return this.prepare(rule, args).guard;
  }

  /** What must hold before the action for the literal to hold after it. */
  before({ rule, args }: Action, literal: Literal): Formula {
    return this.regress(this.prepare(rule, args), literal);
  }

  private writersOf(atom: Atom): ReadonlySet<number> {
    return (this.writers[atom.id] ??= new Set(
      atom.terms.flatMap((term) => (term.kind === "cell" && this.writersByVariable.get(term.variable.name)) || []),
    ));
  }

  /** The cube without the rule's inputs. */
  private overState(cube: Cube): Cube | undefined {
    if (!inputIn(cube.literals)) return cube;
    const literals = withoutInputs(this.vocabulary, cube.literals);
    return literals && this.expander.search(literals, cube.census);
  }

  private regress(action: PreparedAction, literal: Literal): Formula {
    const known = action.regressed.get(literal);
    if (known !== undefined) return known;
    const isKept = (term: Term): boolean => isLone(this.plainValue(action, term), term);
    const before = literal.atom.terms.every(isKept)
      ? literal
      : this.translator.replaceTerms(literal, (term, then) => {
          const value = this.plainValue(action, term);
          return value ? then(value) : this.withNextValue(action, term, then);
        });
    action.regressed.set(literal, before);
    return before;
  }

  /** Most terms are kept, copied or set to a constant, whatever the state. */
  private plainValue(action: PreparedAction, term: Term): Sum | null {
    return memo(action.values, term, () => {
      const values: Sum[] = [];
      const isUnconditional = this.withNextValue(action, term, (value) => values.push(value) === 1) === true;
      return isUnconditional && values.length === 1 ? values[0] : null;
    });
  }

  private withNextValue(action: PreparedAction, term: Term, then: (value: Sum) => Formula): Formula {
    const update = term.kind === "cell" && this.updatesOf[action.rule].get(term.variable.name);
    if (!update) return then(lone(term));
    const bindings = new Map([...action.bindings, ...binding(update.cell, term.processes)]);
    return this.translator.withValue(update.value, bindings, then);
  }

  /** The rule's parameters placed in every way on the processes of a census and on new ones. */
  private actionsOn(census: Census, rule: number): { action: PreparedAction; census: Census }[] {
    return (memo(this.actionsByCensus, String(census), () => [])[rule] ??= this.placeParameters(census, rule)
      .map((placed) => ({ action: this.prepare(rule, placed.args), census: placed.census }))
      .filter(({ action }) => action.guard !== false));
  }

  private placeParameters(census: Census, rule: number): { args: Process[]; census: Census }[] {
    const { name, parameters } = this.model.rules[rule];
    let partial = [{ args: [] as Process[], census }];
    for (const { sort } of parameters) {
      partial = partial.flatMap(({ args, census: sofar }) =>
        this.vocabulary
          .witnesses(sofar, this.vocabulary.sortNumber(sort))
          .map((next) => ({ args: [...args, next.process], census: next.census })),
      );
      if (partial.length > MOST_ACTIONS) throw new TooHard(`the parameters of ${name} can be placed in too many ways`);
    }
    return partial;
  }

  private prepare(rule: number, args: readonly Process[]): PreparedAction {
    return memo(this.actions, `${rule} ${args}`, () => {
      const { parameters, guard } = this.model.rules[rule];
      const bindings = binding(parameters, args);
      return {
        rule,
        args,
        bindings,
        guard: this.translator.formula(guard, true, bindings),
        regressed: new Map(),
        values: new Map(),
      };
    });
  }
}
