// A proof of progress as a result stores it, and back. It is only a claim until Z3 has checked it.
import { bound } from "../../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model, type ProgressClaim } from "../../model/model.js";
import { formatInvariant, Printer } from "../../model/print.js";
import {
  nameOf,
  NO_DEADLOCK,
  type ProgressProof,
  type Ranking,
  type StoredProgressProof,
} from "../../model/ranking.js";
import { BOOL } from "../../model/sorts.js";
import { binding, substitute } from "../../model/traverse.js";
import { sortError } from "../../model/typecheck.js";
import { parseClaim, parseTerm } from "../condition/read.js";
import type { Entry } from "../json.js";

const MOST_ENTRIES = 200;

/** A name that hides no variable or value of the model. */
function unused({ variables, sorts }: Model, wanted: string): string {
  const taken = [
    ...variables.map(({ name }) => name),
    ...sorts.flatMap((sort) => (sort.kind === "enum" ? sort.values : [])),
  ];
  let name = wanted;
  while (taken.includes(name)) name += "_";
  return name;
}

const storedNodes = (model: Model, { binders }: ProgressClaim): Binder[] =>
  binders.map(({ sort }, i) => ({ name: unused(model, `p${i + 1}`), sort }));

function storedRanking(model: Model, claim: ProgressClaim, ranking: Ranking): StoredProgressProof["ranking"] {
  const renaming = binding(claim.binders, storedNodes(model, claim).map(bound));
  return {
    needsFrom: ranking.needsFrom,
    helpful: ranking.helpful.map((rule) => ({ rule, name: model.rules[rule].name })),
    entries: ranking.entries.map(({ counted, condition }) => {
      const renamed = substitute(
        condition,
        new Map([
          ...renaming,
          ...binding(
            counted,
            counted.map(({ sort }) => bound({ name: unused(model, "q"), sort })),
          ),
        ]),
      );
      return { counts: counted[0]?.sort.name, condition: new Printer(renamed).text(renamed) };
    }),
  };
}

export function storedProof(
  model: Model,
  { ranked, moving, invariants, needed, lemmas }: ProgressProof,
): StoredProgressProof {
  return {
    claim: nameOf(ranked?.claim),
    ranking: ranked && storedRanking(model, ranked.claim, ranked.ranking),
    moving,
    invariants: invariants.map((holds) => formatInvariant(holds)),
    needed,
    lemmas: lemmas.map((holds) => formatInvariant(holds)),
  };
}

function readRanking(model: Model, claim: ProgressClaim, entry: Entry): Ranking {
  const nodes = storedNodes(model, claim);
  const helpful = entry
    .field("helpful")
    .items()
    .map((one) => {
      const rule = one.field("rule").integer(0, model.rules.length - 1);
      return model.rules[rule].name === one.field("name").value
        ? rule
        : one.fail("the model has another rule at this position");
    });
  const stored = entry.field("entries").items();
  if (stored.length > MOST_ENTRIES) entry.field("entries").fail(`a ranking has at most ${MOST_ENTRIES} entries`);
  const entries = stored.map((one) => {
    const [counts, text] = [one.optionalField("counts"), one.field("condition")];
    const sort =
      counts &&
      (indexSorts(model).find(({ name }) => name === counts.value) ?? counts.fail("expected a type of nodes"));
    const counted = sort ? [{ name: unused(model, "q"), sort }] : [];
    const condition = parseTerm(model, text.string(), text.asOrigin, [...nodes, ...counted], BOOL);
    const problem = sortError({ op: "not", operand: condition });
    if (problem) text.fail(problem);
    return { counted, condition: substitute(condition, binding(nodes, claim.binders.map(bound))) };
  });
  return { needsFrom: entry.field("needsFrom").boolean(), helpful, entries };
}

export function readProof(model: Model, entry: Entry): ProgressProof {
  const [named, ranking] = [entry.field("claim"), entry.optionalField("ranking")];
  const claim =
    named.value === NO_DEADLOCK && !ranking
      ? undefined
      : (model.progress?.find(({ name }) => name === named.value) ??
        named.fail("the model has no such progress claim"));
  const claims = (field: string): Expr[] =>
    entry
      .field(field)
      .items()
      .map((one) => parseClaim(model, one.string(), one.asOrigin));
  const invariants = claims("invariants");
  return {
    ranked: claim && { claim, ranking: readRanking(model, claim, entry.field("ranking")) },
    moving: entry
      .optionalField("moving")
      ?.items()
      .map((one) => one.integer(0, model.rules.length - 1)),
    invariants,
    needed: entry.optionalField("needed")?.integer(0, invariants.length),
    lemmas: claims("lemmas"),
  };
}
