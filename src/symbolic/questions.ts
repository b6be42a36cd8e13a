// What `brab explore` asks of the exact reachable states of an instance.
import { apply, constant, type Ground } from "../finite/ground.js";
import type { Move } from "../finite/instance.js";
import { interval, memo, product } from "../model/combinatorics.js";
import type { ProgressClaim } from "../model/model.js";
import { binding } from "../model/traverse.js";
import { FALSE } from "./bdd/manager.js";
import type { Bdd } from "./encoding.js";
import type { Reachability } from "./reachability.js";

/** A condition of a move, once for each choice of the move's inputs. */
function forEachInput({ inputs }: Move, condition: Ground): Ground[] {
  return product(inputs.map(({ low, high }) => interval(low, high))).map((values) => {
    const done = new Map<Ground, Ground>();
    const visit = (node: Ground): Ground =>
      memo(done, node, () =>
        node.op === "input"
          ? constant(values[node.index])
          : "operands" in node
            ? apply(node.op, node.operands.map(visit))
            : node,
      );
    return visit(condition);
  });
}

/** For each rule, how often it can fire in all the reachable states together. */
export function firingCounts(reachability: Reachability): bigint[] {
  const { encoding, instance, states } = reachability;
  const counts = instance.model.rules.map(() => 0n);
  for (const move of instance.moves) {
    for (const guard of forEachInput(move, move.guard)) {
      counts[move.rule] += encoding.manager.count(
        encoding.manager.and(states, encoding.condition(guard)),
        encoding.variablesOf(),
      );
      reachability.tidy();
    }
  }
  return counts;
}

/** The reachable states that no rule can change. */
export function deadlocks(reachability: Reachability): Bdd {
  const { encoding, instance } = reachability;
  let stuck = reachability.states;
  for (const move of instance.moves) {
    const keeps = apply(
      "and",
      move.writes.map(({ slot, value }) => apply("eq", [{ op: "slot", index: slot }, value])),
    );
    for (const idle of forEachInput(move, apply("or", [apply("not", [move.guard]), keeps])))
      stuck = encoding.manager.and(stuck, encoding.condition(idle));
    reachability.tidy([stuck]);
  }
  return stuck;
}

/** The reachable states in which a "can reach" claim about these processes fails. */
export function traps(reachability: Reachability, claim: ProgressClaim, processes: readonly number[]): Bdd {
  const { encoding, instance, states, relations } = reachability;
  const { manager } = encoding;
  const where = (expr: ProgressClaim["to"]): Bdd =>
    manager.and(states, encoding.condition(instance.ground(expr, binding(claim.binders, processes))));
  let hopeful = where(claim.to);
  for (let before = FALSE; before !== hopeful && hopeful !== states;) {
    before = hopeful;
    for (const { bdd, written } of relations.toReversed()) {
      hopeful = manager.or(hopeful, manager.and(states, manager.preimage(hopeful, bdd, written)));
      reachability.tidy([before, hopeful]);
    }
  }
  return manager.and(where(claim.from), manager.not(hopeful));
}
