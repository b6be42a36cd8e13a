// Initial states for sampling. Where variables that no rule writes wire the processes together, few wirings may be of
// the kind that a property speaks of, and a random one would hardly ever be. So some runs start from one that is.
import type { Property } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import { apply, constant, slotsOf, type Ground } from "../ground.js";
import type { Instance } from "../instance.js";
import { StateSolver } from "../solve.js";

const MOST_AIMS = 3;
const DRAWS = 4;

/** One way for `condition` to have the value `wanted`, with all that a rule can change left open. */
function fixedPart(condition: Ground, wanted: boolean, written: ReadonlySet<number>, random: Random): Ground {
  if (condition.op === "not") return fixedPart(condition.operands[0], !wanted, written, random);
  if (condition.op === "and" || condition.op === "or") {
    const parts = (condition.op === "and") === wanted ? condition.operands : [random.pick(condition.operands)];
    return apply(
      "and",
      parts.map((part) => fixedPart(part, wanted, written, random)),
    );
  }
  if (slotsOf([condition]).some((slot) => written.has(slot))) return constant(1);
  return wanted ? condition : apply("not", [condition]);
}

/** The first gives any initial state. Each other gives those from which one of the properties could be broken. */
export function startsOf(instance: Instance, properties: readonly Property[], random: Random): StateSolver[] {
  const initial = instance.ground(instance.model.initial);
  const written = new Set(instance.moves.flatMap(({ writes }) => writes.map(({ slot }) => slot)));
  const aims = (written.size < instance.slots.length ? properties : []).flatMap(({ holds }) => {
    const condition = instance.ground(holds);
    for (let draw = 0; draw < DRAWS; draw++) {
      const aim = fixedPart(condition, false, written, random);
      // Random states meet a condition on one or two slots often enough.
      if (slotsOf([aim]).length <= 2) continue;
      const solver = new StateSolver(instance, apply("and", [initial, aim]));
      if (solver.any(random)) return [solver];
    }
    return [];
  });
  return [new StateSolver(instance, initial), ...aims.slice(0, MOST_AIMS)];
}
