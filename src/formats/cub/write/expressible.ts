// What .cub cannot express.
import { InputError } from "../../../model/errors.js";
import { indexSorts, type Expr, type Model, type Update } from "../../../model/model.js";
import { sortName, type Sort } from "../../../model/sorts.js";
import { children } from "../../../model/traverse.js";
import { mentionsAny } from "./normal-form.js";

/** The constants, processes and cells that a term's value is made from, whichever way its conditions fall. */
function sources(term: Expr): Expr[] {
  const seen = new Set([term]);
  const leaves: Expr[] = [];
  for (const expr of seen) {
    if (expr.op === "ite") seen.add(expr.then).add(expr.otherwise);
    else if ("left" in expr) children(expr).forEach((child) => seen.add(child));
    else leaves.push(expr);
  }
  return leaves;
}

/** A prophecy variable holds one value, and only a finite type can be written value by value. */
function copiesThroughPointers({ variable, cell, value }: Update): boolean {
  if (cell.length === 0 || variable.sort.kind === "bool" || variable.sort.kind === "enum") return false;
  return sources(value).some((source) => {
    const indices = source.op === "read" ? source.indices.flatMap(sources) : [];
    return indices.some(({ op }) => op === "read") && indices.some((index) => mentionsAny(index, cell));
  });
}

/** Why a model cannot be written as .cub, if it cannot. */
export function obstacle(model: Model): InputError | undefined {
  const [first, second] = indexSorts(model);
  if (second) {
    const isSecond = (sort: Sort): boolean => sortName(sort) === second.name;
    const user =
      model.variables.find(({ indices, sort }) => [...indices, sort].some(isSecond)) ??
      model.rules.find(({ parameters }) => parameters.some(({ sort }) => isSecond(sort)));
    const cause = `.cub has one type of process, but this model has both ${first.name} and ${second.name}`;
    return new InputError(cause, user?.at ?? { file: model.file });
  }
  for (const { name, inputs, updates, at } of model.rules) {
    const array = inputs.find(({ indices }) => indices.length > 0);
    if (array) {
      const cause = `.cub cannot give many cells any value in one step, as the rule "${name}" does`;
      return new InputError(`${cause}; choose one cell at a time`, array.at);
    }
    const copy = updates.find(copiesThroughPointers);
    if (copy) {
      const cause = `.cub cannot fill each cell of ${copy.variable.name} from a different cell behind a pointer`;
      return new InputError(`${cause}, as the rule "${name}" does; use a parameter that equals the pointer`, at);
    }
  }
  return undefined;
}
