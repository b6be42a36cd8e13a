// Finds the arrays that may serve as queues: somewhere their elements shift while a number goes down by one, or a loop
// goes through them up to a number that is then set to 0.
// It is only a lead. The translation tries out each piece of code that changes them, and refuses what is no queue's.
import { memo } from "../../../model/combinatorics.js";
import {
  blocksOf,
  flatten,
  substatements,
  subterms,
  termsOf,
  type Alias,
  type Block,
  type Body,
  type Program,
  type Routine,
  type Statement,
  type Term,
} from "./syntax.js";

export interface QueueUses {
  /** For each array, the variable that holds its length. Both have `[]` for each index that leads to them. */
  readonly lengths: ReadonlyMap<string, string>;
  /** The arrays that a loop drains. */
  readonly drained: ReadonlySet<string>;
  /** The statements that may write to one of those arrays, and to one of those lengths. */
  readonly arrayWrites: ReadonlySet<Statement>;
  readonly lengthWrites: ReadonlySet<Statement>;
}

/** For each name, the part of a global variable that it stands for, if it does. */
type Paths = ReadonlyMap<string, string | undefined>;

function pathOf(term: Term, paths: Paths): string | undefined {
  if (term.kind === "name") return paths.get(term.at.text);
  const outer =
    term.kind === "field" ? pathOf(term.record, paths) : term.kind === "element" && pathOf(term.array, paths);
  return outer ? outer + (term.kind === "field" ? `.${term.at.text}` : "[]") : undefined;
}

function withAliases(aliases: readonly Alias[], paths: Paths): Paths {
  return aliases.reduce((outer, { name, value }) => new Map(outer).set(name.text, pathOf(value, outer)), paths);
}

function indicesIn(path: string): number {
  return path.split("[]").length;
}

class QueueFinder {
  readonly lengths = new Map<string, string>();
  readonly drained = new Map<string, string>();
  readonly targets = new Map<Statement, Set<string>>();
  private readonly globals = new Map<string, string>();
  private readonly routines = new Map<string, Routine>();
  private readonly calls = new Set<string>();

  constructor({ declarations, items }: Program) {
    for (const one of declarations) {
      if (one.kind === "routine") this.routines.set(one.name.text, one);
      else if (one.kind === "var") for (const { text } of one.names) this.globals.set(text, text);
    }
    for (const { item, within } of flatten(items)) {
      const aliases = within.filter((wrapper) => "value" in wrapper);
      if ("statements" in item) this.body(item, withAliases(aliases, this.globals));
    }
  }

  private body({ declarations, statements }: Body, outer: Paths): void {
    const paths = new Map(outer);
    for (const one of declarations) if (one.kind === "var") for (const { text } of one.names) paths.delete(text);
    this.block(statements, paths);
  }

  private block(statements: Block, paths: Paths): void {
    for (const statement of statements) {
      for (const call of [statement, ...termsOf(statement).flatMap(subterms)])
        if (call.kind === "call") this.call(call.at.text, call.args, paths);
      const inner = statement.kind === "alias" ? withAliases(statement.aliases, paths) : paths;
      for (const block of blocksOf(statement)) this.block(block, inner);
      const target = "target" in statement && pathOf(statement.target, paths);
      if (!target) continue;
      memo(this.targets, statement, () => new Set()).add(target);
      const array = this.decrements(statement, target, paths) && this.shifted(statements, paths);
      if (array && indicesIn(array) === indicesIn(target)) this.lengths.set(array, target);
      const isReset = statement.kind === "assign" && statement.value.at.text === "0";
      const drained = isReset && this.looped(statements[statements.indexOf(statement) - 1], target, paths);
      if (drained && indicesIn(drained) === indicesIn(target)) this.drained.set(drained, target);
    }
  }

  private decrements(statement: Statement, target: string, paths: Paths): boolean {
    if (statement.kind !== "assign" || statement.value.kind !== "binary") return false;
    const { at, left, right } = statement.value;
    return at.text === "-" && right.at.text === "1" && pathOf(left, paths) === target;
  }

  private shifted(statements: Block, paths: Paths): string | undefined {
    for (const one of substatements(statements)) {
      if (one.kind !== "assign" || one.target.kind !== "element" || one.value.kind !== "element") continue;
      const array = pathOf(one.target.array, paths);
      if (array && array === pathOf(one.value.array, paths)) return array;
    }
    return undefined;
  }

  /** The array that a loop up to this length indexes. */
  private looped(loop: Statement | undefined, length: string, paths: Paths): string | undefined {
    if (
      loop?.kind !== "for" ||
      !termsOf(loop)
        .flatMap(subterms)
        .some((term) => pathOf(term, paths) === length)
    )
      return undefined;
    const cell = substatements(loop.body)
      .flatMap(termsOf)
      .flatMap(subterms)
      .find(
        (term) =>
          term.kind === "element" && term.index.kind === "name" && term.index.at.text === loop.quantifier.name.text,
      );
    return cell?.kind === "element" ? pathOf(cell.array, paths) : undefined;
  }

  private call(name: string, args: readonly Term[], caller: Paths): void {
    const routine = this.routines.get(name);
    const passed = args.map((arg) => pathOf(arg, caller));
    const key = `${name} ${passed}`;
    if (!routine || this.calls.has(key)) return;
    this.calls.add(key);
    const formals = routine.formals.flatMap(({ names }) => names).map(({ text }, i) => [text, passed[i]] as const);
    this.body(routine, new Map([...this.globals, ...formals]));
  }
}

/** Which arrays to take for queues. */
export const QUEUE_READINGS = ["popped or drained", "popped", "none"] as const;

export function findQueues(
  program: Program,
  reading: (typeof QUEUE_READINGS)[number] = "popped or drained",
): QueueUses {
  const { targets, ...found } = new QueueFinder(program);
  const drained = reading === "popped or drained" ? [...found.drained] : [];
  const lengths = new Map(reading === "none" ? [] : [...drained, ...found.lengths]);
  const writing = (isMeant: (path: string) => boolean): Set<Statement> =>
    new Set([...targets].flatMap(([statement, paths]) => ([...paths].some(isMeant) ? [statement] : [])));
  return {
    lengths,
    drained: new Set(drained.map(([array]) => array)),
    arrayWrites: writing((path) =>
      [...lengths.keys()].some((array) => path === array || path.startsWith(`${array}[]`)),
    ),
    lengthWrites: writing((path) => [...lengths.values()].includes(path)),
  };
}
