// Reads a model in the language of Cubicle. docs/cub.md says what each construct means.
import { basename, extname } from "node:path";
import { formatPlace } from "../../../model/errors.js";
import { and, distinct, exists, forall, not } from "../../../model/expressions.js";
import type { Expr, Model, Property } from "../../../model/model.js";
import { checkModel } from "../../../model/typecheck.js";
import { positionOf } from "../../cursor.js";
import { parseCub } from "../syntax/parser.js";
import type { Block } from "../syntax/syntax.js";
import { Resolver } from "./resolver.js";
import { Symbols } from "./symbols.js";
import { readTransition } from "./transition.js";

function differenceFromCubicle({ parameters, body }: Block): string[] {
  const startsWithExists = body.kind === "quantifier" && body.at.text === "exists";
  if (!startsWithExists || parameters.length === 0) return [];
  return [
    `${formatPlace(body.at)}: here "exists" also ranges over the block's own parameters, which Cubicle leaves out; list the process among those to keep it apart`,
  ];
}

export function readCub(text: string, file: string): Model {
  const parsed = parseCub(text, file);
  const symbols = new Symbols(parsed);
  const resolver = new Resolver(symbols);

  const always = ({ parameters, body }: Block): Expr => {
    const scope = resolver.open(parameters, true);
    return forall(scope.own, resolver.condition(body, scope));
  };
  const never = ({ at, parameters, body }: Block, i: number): Property => {
    const scope = resolver.open(parameters);
    const holds = not(exists(scope.own, and([distinct(scope.own), resolver.condition(body, scope)])));
    return { name: `${at.text} ${i + 1}`, holds, at: positionOf(at) };
  };

  return checkModel({
    name: basename(file, extname(file)),
    file,
    sorts: symbols.sorts,
    variables: [...symbols.variables.values()],
    initial: and(parsed.init.map(always)),
    initialAt: positionOf(parsed.init[0]?.at ?? { file, line: 1, column: 1 }),
    lemmas: parsed.invariant.map(never),
    properties: parsed.unsafe.map(never),
    warnings: [...parsed.unsafe, ...parsed.invariant].flatMap(differenceFromCubicle),
    rules: parsed.transitions.map((transition) => readTransition(transition, resolver)),
  });
}

/** The meaning of more `invariant` blocks, in the model that was read from `text`. */
export function readInvariantBlocks(model: Model, text: string, blocks: string): Expr[] {
  const extended = readCub(`${text}\n${blocks}`, model.file);
  const { lemmas } = checkModel({ ...model, lemmas: extended.lemmas.slice(model.lemmas.length) });
  return lemmas.map(({ holds }) => holds);
}
