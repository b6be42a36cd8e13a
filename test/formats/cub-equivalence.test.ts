// A model and its export, read back, must agree on initial states, steps and properties. They are compared in states
// that a local search moves to the edge of each condition, since a random state satisfies hardly any guard.
import { join } from "node:path";
import { expect, test } from "vitest";
import { bind, evaluate, holds, scopeOf } from "../../src/model/evaluate.js";
import { readCub } from "../../src/formats/cub/read/read.js";
import { cubNotation, writeCub } from "../../src/formats/cub/write/write.js";
import { readSource } from "../../src/formats/source.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { interval, product } from "../../src/model/combinatorics.js";
import { and, exists, not } from "../../src/model/expressions.js";
import { formatRational, rational } from "../../src/model/rational.js";
import { cellsOf, NONE, tuplesOf } from "../../src/model/trace.js";
import { subexpressions } from "../../src/model/traverse.js";
import { corpusTable, cubicleModel, needs, root, scratchFile } from "../support/environment.js";

function domain({ sort, optional }, sizes) {
  if (sort.kind === "bool") return [0, 1];
  if (sort.kind === "enum") return interval(0, sort.values.length - 1);
  if ("name" in sort) return interval(optional || sort.open ? NONE : 1, sizes.get(sort.name));
  return interval(sort.low ?? -1, sort.high ?? 3).map((value) => rational(value));
}

/** How many atoms are in the way of `expr` having the `wanted` truth. */
function distance(expr, scope, wanted = true) {
  if (expr.op === "not") return distance(expr.operand, scope, !wanted);
  const sorts = expr.binders?.map(({ sort }) => sort);
  const parts = sorts
    ? tuplesOf(sorts, scope.sizes).map((tuple) => distance(expr.body, bind(scope, expr.binders, tuple), wanted))
    : expr.operands?.map((operand) => distance(operand, scope, wanted));
  if (!parts) return Number(holds(expr, scope) !== wanted);
  return (expr.op === "and" || expr.op === "forall") === wanted ? parts.reduce((a, b) => a + b) : Math.min(...parts);
}

const variablesIn = (exprs, variables) => {
  const names = new Set([...subexpressions(exprs)].map((expr) => expr.variable?.name));
  return variables.filter(({ name }) => names.has(name));
};

/** Each step of these rules as text. `choicesOf` gives the variables that range over all their values. */
function steps(rules, scope, shown, choicesOf, label) {
  const found = new Set();
  for (const rule of rules) {
    const choices = choicesOf(rule);
    const sorts = rule.parameters.map(({ sort }) => sort);
    for (const chosen of product(choices.map((choice) => domain(choice, scope.sizes)))) {
      const values = new Map([...scope.values, ...choices.map(({ name }, i) => [name, [chosen[i]]])]);
      for (const args of tuplesOf(sorts, scope.sizes)) {
        const inRule = bind({ ...scope, values }, rule.parameters, args);
        if (!holds(rule.guard, inRule)) continue;
        const next = shown.flatMap((variable) => {
          const update = rule.updates.find((candidate) => candidate.variable === variable);
          if (!update) return values.get(variable.name);
          return cellsOf(variable, scope.sizes).map((cell) => evaluate(update.value, bind(inRule, update.cell, cell)));
        });
        const state = next.map((value) => (typeof value === "number" ? value : formatRational(value)));
        found.add(`${JSON.stringify(label(rule.name, args))} ${state}`);
      }
    }
  }
  return [...found].sort();
}

/** Returns how many steps were compared. */
function compareWithExport(model, processes, rounds) {
  const copy = readCub(writeCub(model), "copy.cub");
  const { step } = cubNotation(model);
  const size = (sort) => sort.size ?? (sort.kind === "index" ? processes : 2);
  const sizes = new Map([...model.sorts, ...copy.sorts].map((sort) => [sort.name, size(sort)]));
  let seed = 1;
  const draw = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const kept = copy.variables.slice(0, model.variables.length);
  const added = copy.variables.slice(kept.length);
  const nones = added.filter(({ name }) => name.startsWith("No"));
  // A prophecy variable that a transition resets is as good as an input of it.
  const choicesOf = ({ updates, inputs }) => {
    const resets = updates.filter(({ variable }) => added.includes(variable));
    const own = inputs.filter((input) => !resets.some(({ value }) => value.variable === input));
    const choices = [...own, ...resets.map(({ variable }) => variable)];
    return choices.map((choice) => ({ ...choice, optional: nones.some(({ sort }) => sort === choice.sort) }));
  };

  function* near(condition, inputs = []) {
    const variables = [...model.variables, ...inputs];
    const movable = variablesIn([condition], variables);
    const randomCells = (variable) => cellsOf(variable, sizes).map(() => draw(domain(variable, sizes)));
    const scopeWith = (entries) => scopeOf(new Map(entries), sizes);
    const mutate = (scope) => {
      const variable = draw(movable.length > 0 ? movable : variables);
      const cells = scope.values.get(variable.name);
      const changed = cells.with(draw([...cells.keys()]), draw(domain(variable, sizes)));
      return scopeWith([...scope.values, [variable.name, changed]]);
    };
    const pair = (scope) => [
      scope,
      scopeWith([
        ...kept.map(({ name }, i) => [name, scope.values.get(model.variables[i].name)]),
        ...added.map((variable) => [
          variable.name,
          ["int", "real"].includes(variable.sort.kind) ? [rational(0)] : [NONE],
        ]),
      ]),
    ];
    for (let round = 0; round < rounds; round++) {
      let scope = scopeWith(variables.map((variable) => [variable.name, randomCells(variable)]));
      let best = distance(condition, scope);
      for (let tries = 0; best > 0 && tries < 40 * movable.length; tries++) {
        const next = mutate(scope);
        const score = distance(condition, next);
        if (score <= best) [scope, best] = [next, score];
      }
      yield* [scope, mutate(scope), mutate(scope)].map(pair);
    }
  }

  for (const [ours, theirs] of near(model.initial))
    expect(holds(copy.initial, theirs)).toBe(holds(model.initial, ours));
  for (const kind of ["properties", "lemmas"]) {
    const [all, allCopied] = [model, copy].map((each) => and(each[kind].map((claim) => claim.holds)));
    for (const condition of [all, ...model[kind].map((claim) => not(claim.holds))]) {
      for (const [ours, theirs] of near(condition)) expect(holds(allCopied, theirs)).toBe(holds(all, ours));
    }
  }
  let compared = 0;
  for (const { name, parameters, guard, inputs } of model.rules) {
    const rules = model.rules.filter((rule) => rule.name === name);
    const copies = copy.rules.filter((rule) => rule.name === step(name, []).rule);
    for (const [ours, theirs] of near(exists(parameters, guard), inputs)) {
      const expected = steps(rules, ours, model.variables, (rule) => rule.inputs, step);
      expect(steps(copies, theirs, kept, choicesOf, (rule, args) => ({ rule, args }))).toEqual(expected);
      compared += expected.length;
    }
  }
  return compared;
}

for (const { model: name } of corpusTable("cubicle.tsv").filter((row) => row.model !== "german_subtype.cub")) {
  needs("shared")(name, () => {
    expect(compareWithExport(readCub(readSource(cubicleModel(name)), name), 3, 1)).toBeGreaterThan(0);
  });
}

test.each(["flash.ts", "german.ts", "mutex.ts"])("systems/%s", (name) => {
  const path = join(root, "systems", name);
  const model = loadTypeScript(path, readSource(path));
  expect(compareWithExport(model, 3, 8)).toBeGreaterThan(8 * model.rules.length);
});

test("the corners of .cub", () => {
  const text = `number_procs 3 type t = Off | On
    var N : int var R : real const C : int var P : proc var B : bool array A[proc] : t array M[proc, proc] : bool
    init (p q) { M[p, q] = False || exists_other r. A[r] = On } init { 2 * N - C < 1 }
    invariant (p) { forall_other q. q < p <=> A[q] = On }
    unsafe { (exists p. A[p] = On) && (B || exists p <> q. M[p, q] = M[q, #1]) }
    transition one (p q) requires { forall r. r = q || A[r] = Off } { A[p] := .; A[q] := On; M[q, p] := B; P := . }
    transition two () requires { if B then N <= -1 else forall p <> q. M[p, q] } { N := 1 - N; R := -R + 0.5; A[#2] := Off }
    transition three (p) { M[j, k] := case | exists r. M[j, r] : True | forall r. A[r] = On : B | _ : M[k, j] }
    transition never (p q) requires { p = q } { B := True }`;
  expect(compareWithExport(readCub(text, "corners.cub"), 3, 40)).toBeGreaterThan(400);
});

test.each([1, 2, 3])("the corners of the TypeScript API at %i processes", (processes) => {
  const text = `import { and, array, bool, data, enumeration, exists, forall, ifElse, nodes, none } from "brab";
    import { not, optional, or, range, system } from "brab";
    const [Node, Data, Colour] = [nodes("Node"), data("Data"), enumeration("Colour", ["red", "green", "blue"])];
    const model = system("corners");
    const { state, initially, rule, requires, when, forEach, property } = model;
    const { home, last, next, colour, held, count, flag } = state({
      home: Node, last: optional(Node), next: array(Node, Node), colour: array(Node, Colour),
      held: array(Node, optional(Data)), count: range(0, 2), flag: bool,
    });
    initially(colour.at(home).is("red"), forall(Node, (p) => colour.at(next.at(p)).isNot("blue")), count.eq(0));
    rule("may coincide", { a: Node, b: Node, c: Node }, ({ a, b, c }) => {
      requires(or(a.ne(c), flag), forall(Node, (p) => or(p.eq(b), colour.at(p).isNot("blue"))));
      colour.at(a).set("green");
      colour.at(b).set(colour.at(c));
    });
    rule("chase", () => {
      requires(colour.at(next.at(next.at(home))).is("red"));
      held.at(next.at(home)).set(held.at(ifElse(flag, home, next.at(home))));
      forEach(Node, (p) => colour.at(p).set(colour.at(next.at(p))));
      home.set(next.at(home));
    });
    rule("choose", { p: Node, value: Data, to: optional(Node), step: range(1, 2) }, ({ p, value, to, step }) => {
      held.at(p).set(ifElse(flag, value, none));
      last.set(to);
      count.set(count.plus(step));
      home.setAny();
    });
    rule("look", () => {
      flag.set(flag.eq(exists(Node, (p) => colour.at(p).is("red"))));
      forEach(Node, (p) => when(forall(Node, (q) => next.at(q).ne(p)), () => held.at(p).clear()));
    });
    property("pointed", not(and(flag, colour.at(next.at(home)).is("blue"), exists(Node, (p) => last.eq(p)))));
    export default model;`;
  const model = loadTypeScript(scratchFile("corners.ts", text), text);
  expect(compareWithExport(model, processes, 25)).toBeGreaterThan(100);
});
