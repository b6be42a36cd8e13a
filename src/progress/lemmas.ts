// Guesses what some other node must be doing, in states where none of the named nodes can move.
import { and, bound, exists, not, or } from "../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model } from "../model/model.js";
import { binding, mentions, substitute } from "../model/traverse.js";
import { conditionsAbout } from "./conditions.js";
import type { Matches } from "./matches.js";

const MOST_DISJUNCTS = 5;

/** "Some node is B or B'", which holds in all the matches, of none of their named nodes, and otherwise seldom. */
export function someNodeIn(model: Model, matches: Matches, named: readonly Binder[], all: Matches): Expr | undefined {
  for (const sort of indexSorts(model)) {
    const node = { name: "q", sort };
    const own = named.filter((one) => one.sort.name === sort.name);
    const ofNoNamed = (condition: Expr): boolean =>
      own.every((one) => matches.every(not(substitute(condition, binding([node], [bound(one)])))));
    const singles = conditionsAbout(model, [node]).filter(
      (one) => mentions(one, node) && matches.some(exists([node], one)),
    );
    const pairs = singles.flatMap((a, i) => singles.slice(0, i).map((b) => and([b, a])));
    const candidates = [...singles, ...pairs].flatMap((condition) => {
      const somewhere = exists([node], condition);
      if (!matches.some(somewhere) || !ofNoNamed(condition)) return [];
      return [{ condition, somewhere, frequency: all.count(somewhere) }];
    });
    const chosen: Expr[] = [];
    let left = matches;
    while (!left.isEmpty && chosen.length < MOST_DISJUNCTS) {
      const scores = candidates.map(({ somewhere, frequency }) => left.count(somewhere) ** 2 / frequency);
      const best = scores.indexOf(Math.max(0, ...scores));
      if (best < 0 || scores[best] === 0) break;
      chosen.push(candidates[best].condition);
      left = left.where(candidates[best].somewhere, false);
    }
    if (left.isEmpty) return exists([node], or(chosen));
  }
  return undefined;
}
