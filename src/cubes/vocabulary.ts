// Makes terms, atoms and literals, each only once and in a normal form, so that they can be compared by identity.
import { interval, memo } from "../model/combinatorics.js";
import { indexSorts, type Model, type Variable } from "../model/model.js";
import { partsOf, type Part } from "../model/parts.js";
import { BOOL, sortName, type IndexSort, type Sort } from "../model/sorts.js";
import { expressionsOf, subexpressions } from "../model/traverse.js";
import { Effort, TooHard } from "./effort.js";
import {
  ABOVE,
  AT,
  BELOW,
  canBeNone,
  combine,
  constantSum,
  DIFFERENT,
  greatestCommonDivisor,
  isConstantTerm,
  lone,
  maskWidth,
  mirrored,
  SAME,
  type Atom,
  type Condition,
  type Literal,
  type Process,
  type Sum,
  type Term,
} from "./literals.js";

/** How many processes of each index sort a cube names. */
export type Census = readonly number[];

/** Where each process goes: `renaming[process]`. */
export type Renaming = ArrayLike<Process>;

const LARGEST_EXACT = 2 ** 48;
/** Placing cubes on each other takes time exponential in this. */
const MOST_PROCESSES = 13;
const PROCESS_CODES = 256;

export class Vocabulary {
  readonly sorts: readonly IndexSort[];
  /** Where a model names its processes (`#1`), every cube has them all, and they are never renamed. */
  readonly pinned: readonly boolean[];
  readonly parts: readonly Part[];
  readonly effort = new Effort();
  private readonly termByKey = new Map<string, Term>();
  private readonly atomByKey = new Map<string, Atom>();
  /** The atoms that are asked for most, by the ids of their terms. */
  private readonly finiteAtoms: Atom[] = [];
  private readonly equalityAtoms: Atom[][] = [];
  private literalCount = 0;

  constructor(readonly model: Model) {
    this.sorts = indexSorts(model);
    this.parts = partsOf(model);
    const named = [...subexpressions(expressionsOf(model))].flatMap((expr) =>
      expr.op === "process" ? [expr.sort.name] : [],
    );
    this.pinned = this.sorts.map(({ name }) => named.includes(name));
  }

  /** Process number `position` (from 0) of index sort number `sort`. */
  process(sort: number, position: number): Process {
    return position * this.sorts.length + sort;
  }

  sortOf(process: Process): number {
    return process % this.sorts.length;
  }

  positionOf(process: Process): number {
    return Math.floor(process / this.sorts.length);
  }

  sortNumber(sort: IndexSort): number {
    return this.sorts.findIndex(({ name }) => name === sort.name);
  }

  emptyCensus(): Census {
    return this.sorts.map((sort, i) => (this.pinned[i] ? sort.size! : 0));
  }

  processesOf(census: Census, sort: number): Process[] {
    return interval(0, census[sort] - 1).map((position) => this.process(sort, position));
  }

  /** The processes of a census that can be renamed. */
  freeProcesses(census: Census): Process[] {
    return census.flatMap((_, sort) => (this.pinned[sort] ? [] : this.processesOf(census, sort)));
  }

  /** What an existential can be: each process named so far, and a new one. */
  witnesses(census: Census, sort: number): { process: Process; census: Census }[] {
    this.effort.spend(20);
    const known = this.processesOf(census, sort).map((process) => ({ process, census }));
    if (census[sort] === this.sorts[sort].size) return known;
    const process = this.process(sort, census[sort]);
    if (census[sort] >= MOST_PROCESSES || process >= PROCESS_CODES) {
      throw new TooHard(`its cubes grew past ${census[sort]} processes`);
    }
    return [...known, { process, census: census.with(sort, census[sort] + 1) }];
  }

  cell(kind: "cell" | "input", variable: Variable, processes: readonly Process[]): Term {
    // Inputs of different rules may share a name.
    const type = kind === "input" ? `${sortName(variable.sort)} ${variable.optional}` : "";
    return this.term(`${kind} ${type} ${processes} ${variable.name}`, (id) => ({
      kind,
      id,
      sort: variable.sort,
      processes,
      variable,
    }));
  }

  processTerm(process: Process): Term {
    const sort = this.sorts[this.sortOf(process)];
    return this.term(`process ${process}`, (id) => ({ kind: "process", id, sort, processes: [process] }));
  }

  noneTerm(sort: Sort): Term {
    return this.term(`none ${sortName(sort)}`, (id) => ({ kind: "none", id, sort, processes: [] }));
  }

  valueTerm(sort: Sort, value: number): Term {
    return this.term(`value ${value} ${sortName(sort)}`, (id) => ({ kind: "value", id, sort, processes: [], value }));
  }

  conditionTerm(condition: Condition, processes: readonly Process[]): Term {
    return this.term(`condition ${condition.id} ${processes}`, (id) => ({
      kind: "condition",
      id,
      sort: BOOL,
      processes,
      condition,
    }));
  }

  /** A literal, or the truth value that it comes to. */
  literal(atom: Atom, allowed: number): Literal | boolean {
    const mask = allowed & atom.full;
    if (mask === 0 || mask === atom.full) return mask !== 0;
    let literal = atom.literals.get(mask);
    if (!literal)
      atom.literals.set(mask, (literal = { kind: "literal", id: this.literalCount++, atom, mask, renamed: new Map() }));
    return literal;
  }

  negate({ atom, mask }: Literal): Literal {
    return this.literal(atom, ~mask) as Literal;
  }

  oneOf(term: Term, mask: number): Literal | boolean {
    return this.literal(
      (this.finiteAtoms[term.id] ??= this.atom("finite", lone(term), 2 ** maskWidth(term.sort)! - 1)),
      mask,
    );
  }

  /** For pointers, data and wide enumerations. */
  equal(a: Term, b: Term, same: boolean): Literal | boolean {
    if (a === b) return same;
    if (isConstantTerm(a) && isConstantTerm(b)) return !same;
    if ((a.kind === "none" || b.kind === "none") && !(canBeNone(a) && canBeNone(b))) return !same;
    if (a.sort.kind === "index" && a.sort.ordered) return this.compare(difference(a, b), same ? AT : BELOW | ABOVE);
    if (a.id > b.id) [a, b] = [b, a];
    const atom = ((this.equalityAtoms[b.id] ??= [])[a.id] ??= this.atom(
      "equality",
      difference(a, b),
      DIFFERENT | SAME,
    ));
    return this.literal(atom, same ? SAME : DIFFERENT);
  }

  /** The sign of a sum is one of those in `mask`. */
  compare(sum: Sum, mask: number): Literal | boolean {
    if (sum.parts.length === 0) return (mask & (sum.constant < 0 ? BELOW : sum.constant > 0 ? ABOVE : AT)) !== 0;
    if (sum.parts.every(([term]) => term.kind === "process")) {
      const [[a, sign], [b]] = sum.parts;
      const pinned = this.pinned[this.sortOf(a.processes[0])];
      if (pinned) return this.compare(constantSum(sign * (a.processes[0] - b.processes[0])), mask);
      return this.signOf(sum, mask, BELOW | ABOVE);
    }
    return this.signOf(wholeNumbers(sum), mask, BELOW | AT | ABOVE);
  }

  rename(literal: Literal, renaming: Renaming): Literal {
    const { processes } = literal.atom;
    if (processes.length === 0) return literal;
    let code = 0;
    for (let i = 0; i < processes.length; i++) code = code * PROCESS_CODES + renaming[processes[i]];
    let renamed = literal.renamed.get(code);
    if (!renamed)
      literal.renamed.set(
        code,
        (renamed = this.mapTerms(literal, (term) => this.renameTerm(term, renaming)) as Literal),
      );
    return renamed;
  }

  /** The same literal over other terms of the same sorts. */
  mapTerms({ atom, mask }: Literal, change: (term: Term) => Term): Literal | boolean {
    const terms = atom.terms.map(change);
    if (atom.kind === "finite") return this.oneOf(terms[0], mask);
    if (atom.kind === "equality") return this.equal(terms[0], terms[1], mask === SAME);
    const parts = terms.map((term, i) => [term, atom.sum.parts[i][1]] as const);
    return this.compare(combine(constantSum(atom.sum.constant), 1, { parts, constant: 0 }, 1), mask);
  }

  private renameTerm(term: Term, renaming: Renaming): Term {
    const processes = term.processes.map((process) => renaming[process]);
    if (term.kind === "process") return this.processTerm(processes[0]);
    if (term.kind === "condition") return this.conditionTerm(term.condition, processes);
    return term.kind === "cell" || term.kind === "input" ? this.cell(term.kind, term.variable, processes) : term;
  }

  private signOf(sum: Sum, mask: number, possible: number): Literal | boolean {
    if (sum.parts[0][1] < 0) return this.signOf(combine(sum, -1, sum, 0), mirrored(mask), possible);
    return this.literal(this.atom("comparison", sum, possible), mask);
  }

  private term(key: string, make: (id: number) => Term): Term {
    return memo(this.termByKey, key, () => make(this.termByKey.size));
  }

  private atom(kind: Atom["kind"], sum: Sum, full: number): Atom {
    const key = `${kind} ${sum.constant} ${sum.parts.map(([term, coefficient]) => `${coefficient}*${term.id}`)}`;
    return memo(this.atomByKey, key, () => {
      const terms = sum.parts.map(([term]) => term);
      const processes = [...new Set(terms.flatMap((term) => term.processes))];
      return { kind, id: this.atomByKey.size, terms, sum, full, processes, literals: new Map() };
    });
  }
}

/** A positive multiple of the sum whose numbers are whole and have no common factor. */
function wholeNumbers(sum: Sum): Sum {
  const numbers = [sum.constant, ...sum.parts.map(([, coefficient]) => coefficient)];
  for (let scale = 1; numbers.every((value) => Math.abs(value * scale) < LARGEST_EXACT); scale *= 10) {
    // The model's decimals are doubles here, so they come out whole only up to rounding.
    const isWhole = (value: number): boolean =>
      Math.abs(value * scale - Math.round(value * scale)) <= Math.abs(value * scale) * 1e-12;
    if (!numbers.every(isWhole)) continue;
    const divisor = numbers.map((value) => Math.round(value * scale)).reduce(greatestCommonDivisor);
    const reduce = (value: number): number => Math.round(value * scale) / Math.abs(divisor);
    return {
      parts: sum.parts.map(([term, coefficient]) => [term, reduce(coefficient)]),
      constant: reduce(sum.constant),
    };
  }
  throw new TooHard("the numbers grew too large for the search");
}

function difference(a: Term, b: Term): Sum {
  return combine(lone(a), 1, lone(b), -1);
}
