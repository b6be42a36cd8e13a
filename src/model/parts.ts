// The independent parts of a model: groups of variables that no rule or claim ties to any other.
import type { Expr, Model } from "./model.js";
import { expressionsOfRule, variablesRead } from "./traverse.js";

export interface Part {
  readonly variables: ReadonlySet<string>;
  /** By position. */
  readonly rules: ReadonlySet<number>;
}

function clausesIn(holds: Expr): Expr[] {
  if (holds.op === "not" && holds.operand.op === "or") return [...holds.operand.operands];
  return holds.op === "forall"
    ? clausesIn(holds.body)
    : holds.op === "and"
      ? holds.operands.flatMap(clausesIn)
      : [holds];
}

/** Only those that have a rule and a variable. */
export function partsOf({ rules, properties, lemmas, variables }: Model): Part[] {
  const state = new Set(variables.map(({ name }) => name));
  const ties = [
    ...rules.map((rule) => [
      ...variablesRead(expressionsOfRule(rule)),
      ...rule.updates.map(({ variable }) => variable),
    ]),
    ...[...properties, ...lemmas].flatMap(({ holds }) => clausesIn(holds).map((clause) => variablesRead([clause]))),
  ];
  let parts: Part[] = [];
  ties.forEach((tied, position) => {
    const names = tied.map(({ name }) => name).filter((name) => state.has(name));
    const joined = parts.filter((part) => names.some((name) => part.variables.has(name)));
    const whole = {
      variables: new Set([...names, ...joined.flatMap((part) => [...part.variables])]),
      rules: new Set([...(position < rules.length ? [position] : []), ...joined.flatMap((part) => [...part.rules])]),
    };
    parts = [...parts.filter((part) => !joined.includes(part)), whole];
  });
  return parts.filter((part) => part.rules.size > 0 && part.variables.size > 0);
}
