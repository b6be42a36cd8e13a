// Takes a lowered model along random runs. In each state it must offer the same steps as the plain interpreter.
import { expect } from "vitest";
import { Instance } from "../../src/finite/instance.js";
import { valuation } from "../../src/finite/run.js";
import { StateSolver } from "../../src/finite/solve.js";
import { holds, scopeOf } from "../../src/model/evaluate.js";
import { cellName } from "../../src/model/model.js";
import { formatValue } from "../../src/model/print.js";
import { inputChoices, takeStep } from "../../src/model/step.js";
import { cellsOf, tuplesOf } from "../../src/model/trace.js";
import { messagesOf } from "../../src/verdict/trace/messages.js";
import { plainInterpreter } from "./plain.js";

/** What a state of the lowered model stands for, going only by the names of its cells. */
function decode(model, state, sizes) {
  const { variables, protocol } = model.lowering.source;
  const all = model.variables.flatMap((variable) =>
    cellsOf(variable, sizes).map((ids, i) => {
      const value = state.get(variable.name)[i];
      return [cellName(variable, ids), Number(value.numerator ?? value)];
    }),
  );
  const cells = new Map(all);
  const total = (prefix) => all.reduce((sum, [name, value]) => sum + (name.startsWith(prefix) ? value : 0), 0);
  const valueOf = (name) => cells.get(name) ?? total(`${name}.plus[`) - total(`${name}.minus[`);
  const messages = all.flatMap(([name, value]) => {
    const [, network, title, copy = 1, key] = /^(\w+)\.(\w+)(?:\[(\d)\])?((?:\.\w+\[\d+\])*)$/.exec(name) ?? [];
    const kind = value && protocol.kinds.find((one) => one.network === network && one.name === title);
    if (!kind) return [];
    const keyed = (field) => new RegExp(`\\.${field}\\[(\\d+)`).exec(key)?.[1];
    const values = kind.fields.map((field) => Number(keyed(field.name) ?? valueOf(`${name}.${field.name}`)));
    return [{ kind, values, ahead: Number(copy) + total(`${name}.behind.`) }];
  });
  const own = variables.flatMap((variable) => cellsOf(variable, sizes).map((ids) => cellName(variable, ids)));
  return {
    cells: Object.fromEntries(own.map((name) => [name, valueOf(name)])),
    messages: messages.sort((a, b) => a.ahead - b.ahead),
  };
}

function shown({ kind, values }, sizes) {
  const spell = (field, i) =>
    ["int", "range"].includes(field.sort.kind) ? String(values[i]) : formatValue(field, values[i], sizes);
  const {
    from = kind.from,
    to = kind.to,
    ...fields
  } = Object.fromEntries(kind.fields.map((field, i) => [field.name, spell(field, i)]));
  return { network: kind.network, kind: kind.name, fields, from, to };
}

/** Gives the number of steps that it took. */
export function runInLockstep(model, sizes, random, { runs, length }) {
  const { source, guesses } = model.lowering;
  const plain = plainInterpreter(source, sizes);
  const guessed = model.properties.filter(({ name }) => guesses.some((guess) => guess.name === name));
  const isExact = (state) => guessed.every((guess) => holds(guess.holds, scopeOf(state, sizes)));
  const instance = new Instance(model, sizes);
  const starts = new StateSolver(instance, instance.ground(model.initial));

  function successors(state) {
    const meant = decode(model, state, sizes);
    for (const [i, property] of source.properties.entries())
      expect(+holds(model.properties[i].holds, scopeOf(state, sizes)), property.name).toBe(
        plain.value(property.holds, meant),
      );
    return model.rules.flatMap((declared, rule) =>
      tuplesOf(
        declared.parameters.map(({ sort }) => sort),
        sizes,
      ).flatMap((args) => {
        const expected = plain
          .steps(meant, rule, args)
          .map(({ next, sent, received }) =>
            JSON.stringify([
              plain.keyOf(next),
              ...[sent, received].map((list) => list.map((one) => shown(one, sizes))),
            ]),
          );
        const taken = inputChoices(declared, sizes)
          .map((inputs) => ({
            step: { rule, args, inputs },
            next: takeStep(model, sizes, state, { rule, args, inputs }),
          }))
          .filter(({ next }) => next);
        const exact = taken.filter(({ next }) => isExact(next));
        const found = exact.map(({ step, next }) => {
          const { sent = [], received = [] } = messagesOf(model, step, state, sizes);
          return JSON.stringify([plain.keyOf(decode(model, next, sizes)), sent, received]);
        });
        // A step may be missing only where another shows that a guess is wrong.
        const missing = exact.length < taken.length ? [] : expected.filter((one) => !found.includes(one));
        const invented = found.filter((one) => !expected.includes(one));
        if (missing.length + invented.length > 0)
          expect(found, `${declared.name}(${args}) in ${plain.keyOf(meant)}`).toEqual(expected);
        return exact.map(({ next }) => next);
      }),
    );
  }

  let steps = 0;
  for (let run = 0; run < runs; run++) {
    let state = valuation(instance.slots, starts.any(random));
    const start = decode(model, state, sizes);
    if (!isExact(state)) continue;
    expect([start.messages, plain.value(source.initial, start)]).toEqual([[], 1]);
    for (let step = 0; state && step < length; step++, steps++) state = random.pick(successors(state));
  }
  return steps;
}
