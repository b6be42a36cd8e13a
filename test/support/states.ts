import { holds } from "../../src/model/evaluate.js";
import { scopeOf } from "../../src/model/evaluate.js";
import { traceOf } from "../../src/finite/run.js";

/** Any state of an instance, reachable or not. */
export function randomState(instance, random) {
  return Float64Array.from(instance.slots, (slot) => random.pick(instance.valuesToTry(slot)));
}

export function randomInputs(move, random) {
  return Float64Array.from(move.choices, (values) => random.pick(values));
}

export function exactly(instance, state) {
  return traceOf({ instance, initial: state, firings: [] }).initial;
}

export function holdsIn(instance, state, condition) {
  return holds(condition, scopeOf(exactly(instance, state), instance.sizes));
}
