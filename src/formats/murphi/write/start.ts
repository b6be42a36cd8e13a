// The initial states as Murphi start states. Ruleset parameters choose whatever the initial condition leaves open.
import { interval } from "../../../model/combinatorics.js";
import { InputError } from "../../../model/errors.js";
import {
  and,
  arithmetic,
  bound,
  eq,
  forall,
  implies,
  ite,
  lt,
  not,
  numeral,
  read,
  sameTerm,
} from "../../../model/expressions.js";
import type { Binder, Expr, Model, Variable } from "../../../model/model.js";
import { formatInvariant } from "../../../model/print.js";
import type { Sizes } from "../../../model/trace.js";
import { binding, mentions, substitute } from "../../../model/traverse.js";
import type { Local, Printer } from "./expressions.js";
import { solveInitial, wholeArray, type Fact, type Solution } from "./initial.js";
import { readsIn } from "./rule.js";
import { anyValue, branch, loop, printBody, printRuleset, store, type Statement } from "./statements.js";

const MOST_OPEN_CELLS = 64;

interface Part {
  readonly parameters: readonly Local[];
  readonly locals: readonly Variable[];
  readonly statements: readonly Statement[];
}

/** Variables that a condition ties together, cell by cell, and that no other condition reads. */
interface Tied {
  readonly variables: readonly Variable[];
  readonly cell: readonly Binder[];
  readonly holds: Expr;
}

export function writeStartStates(model: Model, sizes: Sizes, outer: Printer): string[] {
  const solutions = solveInitial(model.initial);
  if (solutions.length === 0) throw new InputError("no state satisfies the initial condition", model.initialAt);
  return solutions.map((solution, i) => {
    const defined = new Set(solution.definitions.map(({ variable }) => variable.name));
    const open = model.variables.filter(({ name }) => !defined.has(name)).map((variable) => choose(variable, sizes));
    const statements = [
      ...open.flatMap((part) => part.statements),
      ...tie(solution, model).flatMap(repair),
      ...solution.definitions.flatMap(({ variable, cell, value }) =>
        loop(cell, store(variable, cell.map(bound), value)),
      ),
    ];
    const locals = open.flatMap((part) => part.locals);
    return printRuleset([...solution.witnesses, ...open.flatMap((part) => part.parameters)], outer, (printer) => [
      `startstate "Init${solutions.length > 1 ? i + 1 : ""}"`,
      ...printBody(locals, statements, printer),
    ]);
  });
}

/** A ruleset cannot range over arrays, so an array takes a parameter for each cell that it has at these sizes. */
function choose(variable: Variable, sizes: Sizes): Part {
  const { name, indices, at } = variable;
  if (indices.length === 0) {
    const { parameters, value } = anyValue(`initial ${name}`, variable);
    return { parameters, locals: [], statements: store(variable, [], value) };
  }
  const count = indices.reduce((total, sort) => total * sizes.get(sort.name)!, 1);
  if (count > MOST_OPEN_CELLS) {
    throw new InputError(`${name} starts with any value in ${count} cells, too many for a Murphi start state`, at);
  }
  const choices = interval(1, count).map((position) => anyValue(`initial ${name} ${position}`, variable));
  const sort = { kind: "range", low: 0, high: count } as const;
  const done: Variable = { name: `${name} cells set`, indices: [], sort, optional: false, at };
  const value = choices
    .map((choice) => choice.value)
    .reduceRight((later, chosen, position) => ite(eq(read(done), numeral(position)), chosen, later));
  const cell = indices.map((index) => ({ name: "i", sort: index }));
  const message = `${name} starts with any value in each cell: export the model again for a larger size`;
  const turn: Statement[] = [
    { kind: "assert", condition: lt(read(done), numeral(count)), message },
    ...store(variable, cell.map(bound), value),
    ...store(done, [], arithmetic("add", read(done), numeral(1))),
  ];
  const statements = [...store(done, [], numeral(0)), ...loop(cell, turn)];
  return { parameters: choices.flatMap((choice) => choice.parameters), locals: [done], statements };
}

/** A fact about `a[#1]` as one about every cell: `i = #1 => ... a[i] ...`. */
function overAllCells({ binders, body }: Fact): Fact {
  const numbered = (readsIn([body])[0]?.indices ?? []).flatMap((index, position) =>
    index.op === "process" ? [{ index, position, binder: { name: "i", sort: index.sort } }] : [],
  );
  if (numbered.length === 0) return { binders, body };
  const widen = (index: Expr, at: number): Expr => {
    const match = numbered.find((one) => one.position === at && sameTerm(one.index, index));
    return match ? bound(match.binder) : index;
  };
  const isMeant = and(numbered.map(({ index, binder }) => eq(bound(binder), index)));
  const widened = substitute(body, new Map(), ({ variable, indices }) => read(variable, indices.map(widen)));
  return { binders: [...binders, ...numbered.map(({ binder }) => binder)], body: implies(isMeant, widened) };
}

function tiedBy(fact: Fact, witnesses: readonly Binder[], model: Model): Tied {
  const { binders, body } = overAllCells(fact);
  const reads = readsIn([body]);
  const cell = wholeArray(reads[0]?.indices ?? [], binders);
  const isOwnCell = ({ indices }: (typeof reads)[number]): boolean =>
    indices.length === cell?.length && indices.every((index, i) => index.op === "bound" && index.binder === cell[i]);
  if (!cell || !reads.every(isOwnCell) || witnesses.some((witness) => mentions(body, witness))) {
    throw new InputError(
      `a Murphi start state cannot express the initial condition "${formatInvariant(forall(fact.binders, fact.body))}"; ` +
        "give each array its value with an equation for all its cells",
      model.initialAt,
    );
  }
  const variables = model.variables.filter(({ name }) => reads.some(({ variable }) => variable.name === name));
  const others = binders.filter((binder) => !cell.includes(binder));
  return { variables, cell, holds: forall(others, body) };
}

function tie({ constraints, witnesses }: Solution, model: Model): Tied[] {
  let groups: Tied[] = [];
  for (const fact of constraints) {
    const { variables, cell, holds } = tiedBy(fact, witnesses, model);
    const joined = groups.filter((group) => group.variables.some((variable) => variables.includes(variable)));
    const earlier = joined.map((group) => substitute(group.holds, binding(group.cell, cell.map(bound))));
    const all = new Set([...joined.flatMap((group) => group.variables), ...variables]);
    groups = groups.filter((group) => !joined.includes(group));
    groups.push({ variables: [...all], cell, holds: and([...earlier, holds]) });
  }
  return groups;
}

/**
 * A start state cannot reject its parameters. So a choice that breaks the condition is moved on to one that meets it,
 * which is an initial state anyway. The assertion fails only where there is none at all.
 */
function repair({ variables, cell, holds }: Tied): Statement[] {
  const choices = variables.map((variable) => anyValue(`other ${variable.name}`, variable));
  const stores = variables.flatMap((variable, i) => store(variable, cell.map(bound), choices[i].value));
  const parameters = choices.flatMap((choice) => choice.parameters);
  return loop(cell, [
    ...loop(parameters, branch(not(holds), stores)),
    { kind: "assert", condition: holds, message: "no state satisfies the initial condition" },
  ]);
}
