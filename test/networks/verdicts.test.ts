// Verdicts on random models, against a search of the plain interpreter.
import { expect, test } from "vitest";
import { cellName } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import { cellsOf, tuplesOf, uniformSizes } from "../../src/model/trace.js";
import { firstGuess } from "../../src/prove/guessing.js";
import { withZ3 } from "../support/proving.js";
import { randomProtocol } from "./generate.js";
import { plainInterpreter } from "./plain.js";

const MODELS = Number(process.env.BRAB_PROTOCOLS ?? 12);
const MOST_STATES = 300;
const { prove } = withZ3();

/** A state without messages. Counters are 0, and every other cell has the value that `valueOf` gives. */
function startOf(source, sizes, valueOf) {
  const cells = source.variables.flatMap((variable) =>
    cellsOf(variable, sizes)
      .map((ids) => cellName(variable, ids))
      .map((name) => [name, variable.counts ? 0 : valueOf(name, variable)]),
  );
  return { cells: Object.fromEntries(cells), messages: [] };
}

function replays(source, { sizes: given, initial, steps, property }) {
  const sizes = new Map(Object.entries(given));
  const plain = plainInterpreter(source, sizes);
  const number = (text) => ({ false: 0, true: 1, none: 0 })[text] ?? Number(text.replace("d", ""));
  const start = startOf(source, sizes, (name) => number(initial[name]));
  const ends = steps.reduce(
    (states, { rule, args }) => {
      const index = source.rules.findIndex(({ name }) => name === rule);
      const after = states.flatMap((state) => plain.steps(state, index, args).map(({ next }) => next));
      return [...new Map(after.map((state) => [plain.keyOf(state), state])).values()];
    },
    [start].filter((state) => plain.value(source.initial, state)),
  );
  return ends.some((state) => !plain.value(source.properties.find(({ name }) => name === property).holds, state));
}

function brokenAt(source, size) {
  const sizes = uniformSizes(source, size, 2);
  const plain = plainInterpreter(source, sizes);
  const start = startOf(source, sizes, (_, { sort }) => Number(sort.kind === "data"));
  const states = new Map([[plain.keyOf(start), start]]);
  for (const state of states.values()) {
    if (states.size > MOST_STATES) break;
    for (const [rule, { parameters }] of source.rules.entries())
      for (const args of tuplesOf(
        parameters.map(({ sort }) => sort),
        sizes,
      ))
        for (const { next } of plain.steps(state, rule, args)) states.set(plain.keyOf(next), next);
  }
  const isBroken = ({ holds }) => [...states.values()].some((state) => !plain.value(holds, state));
  return source.properties.filter(isBroken).map(({ name }) => name);
}

test(`no verdict on ${MODELS} random models contradicts the plain interpreter`, async () => {
  const seen = { safe: 0, unsafe: 0, unknown: 0 };
  for (let seed = 1; seed <= MODELS; seed++) {
    const source = randomProtocol(new Random(seed), { isRationed: true });
    const { properties } = await prove(firstGuess(source), { effort: 2e6 });
    for (const { name, verdict, trace } of properties.slice(0, source.properties.length)) {
      seen[verdict]++;
      if (verdict === "unsafe") expect(replays(source, trace), `seed ${seed}`).toBe(true);
      if (verdict === "safe")
        expect(
          [1, 2, 3].flatMap((size) => brokenAt(source, size)),
          `seed ${seed}`,
        ).not.toContain(name);
    }
  }
  expect(Math.min(seen.safe, seen.unsafe)).toBeGreaterThan(0);
});
