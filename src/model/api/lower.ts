// From the statements of a rule to the model's form of it.
import { and, bound, eq, ite, read, sameTerm } from "../expressions.js";
import type { Binder, Expr, Rule, Update, Variable } from "../model.js";
import type { Traffic } from "../protocol.js";
import { substitute } from "../traverse.js";

export interface Recorded {
  readonly rule: Rule;
  readonly traffic: Traffic;
}

/** For all `loops`: if `condition`, then `variable[indices] := value`. Each loop binder is one of the indices. */
export interface Write {
  readonly variable: Variable;
  readonly indices: readonly Expr[];
  readonly loops: readonly Binder[];
  readonly condition: Expr;
  readonly value: Expr;
}

export function positionAmong(indices: readonly Expr[], binder: Binder): number {
  return indices.findIndex((index) => index.op === "bound" && index.binder === binder);
}

/** What `cell` holds after a write, given what the earlier writes left there. */
function overwrite({ indices, loops, condition, value }: Write, cell: readonly Binder[], earlier: Expr): Expr {
  // Only one turn of the loops can touch this cell: the one that its indices name.
  const turn = new Map(loops.map((loop) => [loop, bound(cell[positionAmong(indices, loop)])]));
  const inTurn = (expr: Expr): Expr => (loops.length > 0 ? substitute(expr, turn) : expr);
  const hits = indices.map((index, i) => eq(bound(cell[i]), inTurn(index)));
  return ite(and([...hits, inTurn(condition)]), inTurn(value), earlier);
}

/** One update for each variable that is written. The last write to a cell wins. */
export function lowerWrites(writes: readonly Write[], parameters: readonly Binder[]): Update[] {
  const names = ["i", "j"].map((name) => unusedName(name, (taken) => parameters.some((p) => p.name === taken)));
  return [...new Set(writes.map(({ variable }) => variable))].flatMap((variable) => {
    const cell = variable.indices.map((sort, i) => ({ name: names[i], sort }));
    const old = read(variable, cell.map(bound));
    const value = writes
      .filter((write) => write.variable === variable)
      .reduce((earlier, write) => overwrite(write, cell, earlier), old);
    return sameTerm(value, old) ? [] : [{ variable, cell, value }];
  });
}

export function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}_${count}`;
  return name;
}

/** Keeps a parameter apart from a state variable of the same name, until all the state is known. */
export const PARAMETER_PREFIX = "the parameter ";

/** Gives inputs the names that the user chose, as far as the state leaves those free. */
export function nameInputs({ rule, traffic }: Recorded, stateNames: ReadonlySet<string>): Recorded {
  const parameters = rule.inputs.filter(({ name }) => name.startsWith(PARAMETER_PREFIX));
  if (parameters.length === 0) return { rule, traffic };
  const taken = new Set([...stateNames, ...rule.parameters.map(({ name }) => name)]);
  const renamed = new Map<Variable, Variable>();
  for (const input of parameters) {
    const name = unusedName(input.name.slice(PARAMETER_PREFIX.length), (candidate) => taken.has(candidate));
    taken.add(name);
    renamed.set(input, { ...input, name });
  }
  const rename = (expr: Expr): Expr =>
    substitute(expr, new Map(), (cell) => read(renamed.get(cell.variable) ?? cell.variable, cell.indices));
  const { receives, sends } = traffic;
  return {
    rule: {
      ...rule,
      inputs: rule.inputs.map((input) => renamed.get(input) ?? input),
      guard: rename(rule.guard),
      updates: rule.updates.map((update) => ({ ...update, value: rename(update.value) })),
    },
    traffic: {
      receives: receives && { ...receives, values: receives.values.map(rename) },
      sends: sends.map((send) => ({ ...send, condition: rename(send.condition), values: send.values.map(rename) })),
    },
  };
}
