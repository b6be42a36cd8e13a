// Small random models that use every construct. The same seed gives the same model.
import { Random } from "../../src/model/random.js";
import * as E from "../../src/model/expressions.js";
import { flagOverflows } from "../../src/model/overflow.js";
import { rational } from "../../src/model/rational.js";
import { BOOL, INT, REAL, sameSort } from "../../src/model/sorts.js";
import { checkModel } from "../../src/model/typecheck.js";

const at = { file: "random", line: 1, column: 1 };

/** With `finite`, no variable is an `int` or a `real`. */
export function randomModel(seed, { finite = false } = {}) {
  const random = new Random(seed);
  const chance = (percent) => random.below(100) < percent;
  const some = (least, most, make) => Array.from({ length: least + random.below(most - least + 1) }, (_, i) => make(i));

  const fixed = chance(6) ? { size: 2 } : {};
  const nodes = [{ kind: "index", name: "Node", ordered: chance(25), open: chance(35), ...fixed }];
  if (chance(12)) nodes.push({ kind: "index", name: "Line", ordered: false, open: false });
  const phase = { kind: "enum", name: "Phase", values: some(2, 4, (i) => `P${i}`) };
  const wide = { kind: "enum", name: "Wide", values: some(33, 33, (i) => `W${i}`) };
  const data = { kind: "data", name: "Data" };
  const small = { kind: "range", low: random.pick([-1, 0, 1]), high: 2 };
  const rare = [small, data, data, ...nodes, ...nodes, wide, ...(finite ? [] : [INT, REAL])];

  const declare = (name, indices, sort) => {
    const optional = (sort.kind === "data" || (sort.kind === "index" && !sort.open)) && chance(50);
    return { name: name + "[]".repeat(indices.length), indices, sort, optional, at };
  };
  const variables = [
    ...(chance(95) ? [declare("Pc", [nodes[0]], phase)] : []),
    ...some(0, 1, (i) => declare(`A${i}`, [random.pick(nodes)], chance(60) ? BOOL : random.pick(rare))),
    ...(chance(10) ? [declare("Link", [nodes[0], random.pick(nodes)], BOOL)] : []),
    ...some(1, 3, (i) => declare(`G${i}`, [], chance(45) ? random.pick([BOOL, phase]) : random.pick(rare))),
  ];

  function processes(sort, scope) {
    const pointers = variables.filter((one) => one.sort === sort && !sort.open && !one.optional && !one.indices.length);
    const named = scope.binders.filter((binder) => binder.sort === sort).map(E.bound);
    const literals = sort.size ? [{ op: "process", sort, id: 1 + random.below(sort.size) }] : [];
    return [...named, ...named, ...pointers.map((pointer) => E.read(pointer)), ...literals];
  }

  function cells(scope, keep = () => true) {
    return [...variables, ...scope.inputs].filter(keep).flatMap((variable) => {
      const options = variable.indices.map((sort) => processes(sort, scope));
      return options.every(({ length }) => length)
        ? [
            E.read(
              variable,
              options.map((list) => random.pick(list)),
            ),
          ]
        : [];
    });
  }

  function constants(sort, scope, mayBeNone) {
    if (sort.kind === "bool") return [E.truth(chance(50))];
    if (sort.kind === "enum")
      return [E.enumValue(sort, sort === wide ? random.pick([0, 1, 32]) : random.below(sort.values.length))];
    if (sort.kind === "real") return [E.numeral(rational(random.below(5), 2), REAL)];
    if (sort.kind === "int" || sort.kind === "range")
      return [E.numeral(1 + random.below(2) - Number(sort.kind === "int" && chance(40)))];
    return [...(mayBeNone ? [E.none(sort)] : []), ...(sort.kind === "index" ? processes(sort, scope) : [])];
  }

  function term(sort, scope, mayBeNone, depth = 1) {
    const known = constants(sort, scope, mayBeNone);
    const read = cells(scope, (one) => sameSort(one.sort, sort) && (mayBeNone || !one.optional));
    const options = known.length && chance(65) ? known : [...known, ...read];
    const plain = options.length ? random.pick(options) : undefined;
    if (!plain || depth === 0) return plain;
    if (chance(12)) return E.ite(condition(scope, 1), plain, term(sort, scope, mayBeNone, 0) ?? plain);
    if (!["int", "real", "range"].includes(sort.kind) || !read.length || chance(50)) return plain;
    const left = chance(10) ? E.arithmetic("mul", E.numeral(2, sort), random.pick(read)) : random.pick(read);
    return E.arithmetic(random.pick(["add", "sub"]), left, plain);
  }

  function atom(scope) {
    const ordered = scope.binders.filter(({ sort }) => sort.ordered).map(E.bound);
    if (ordered.length > 1 && chance(30)) return E.lt(random.pick(ordered), random.pick(ordered));
    const options = cells(scope);
    const local = options.filter(({ indices }) => indices.some(({ binder }) => binder === scope.binders.at(-1)));
    const left = random.pick(local.length && chance(60) ? local : options);
    const { sort, optional } = left.variable;
    const inOrder = (["int", "real", "range"].includes(sort.kind) || (sort.ordered && !optional)) && chance(50);
    const right = term(sort, scope, optional, Number(chance(20)) * Number(sort.kind !== "bool"));
    return (inOrder ? random.pick([E.lt, E.le]) : chance(70) ? E.eq : E.ne)(left, right);
  }

  function condition(scope, depth) {
    if (depth === 0 || chance(65)) return atom(scope);
    if (chance(45)) return random.pick([E.or, E.or, E.and])(some(2, 2, () => condition(scope, depth - 1)));
    if (chance(10)) return E.eq(atom(scope), atom(scope));
    const binder = { name: "q", sort: random.pick(nodes) };
    const body = condition({ ...scope, binders: [...scope.binders, binder] }, depth - 1);
    const other = chance(60)
      ? E.and(
          scope.binders.filter(({ sort }) => sort === binder.sort).map((one) => E.ne(E.bound(one), E.bound(binder))),
        )
      : E.TRUE;
    return chance(70) ? E.forall([binder], E.implies(other, body)) : E.exists([binder], E.and([other, body]));
  }

  const bindersOf = (variable) => variable.indices.map((sort) => ({ name: "j", sort }));

  function update(variable, scope) {
    const cell = bindersOf(variable);
    const old = E.read(variable, cell.map(E.bound));
    const targets = variable.indices.map((sort) => processes(sort, scope));
    const everyCell = targets.some(({ length }) => !length) || chance(15);
    const inner = everyCell ? { ...scope, binders: [...scope.binders, ...cell] } : scope;
    const isFree = chance(8) && variable.sort !== wide;
    const input = {
      ...variable,
      name: `any ${variable.name}`,
      indices: everyCell && cell.length === 1 ? variable.indices : [],
    };
    if (isFree) scope.inputs.push(input);
    const value = isFree
      ? E.read(input, input.indices.length ? cell.map(E.bound) : [])
      : (term(variable.sort, inner, variable.optional) ?? old);
    const here = everyCell ? E.TRUE : E.and(cell.map((binder, i) => E.eq(E.bound(binder), random.pick(targets[i]))));
    return { variable, cell, value: E.ite(here, value, old) };
  }

  const rules = some(2, 5, (i) => {
    const parameters = some(Number(chance(90)), chance(25) ? 2 : 1, (k) => ({
      name: `p${k}`,
      sort: k ? random.pick(nodes) : nodes[0],
    }));
    const scope = {
      binders: parameters,
      inputs: chance(12) ? [declare("value", [], random.pick([data, BOOL, small]))] : [],
    };
    const guard = E.and([chance(70) ? E.distinct(parameters) : E.TRUE, ...some(1, 2, () => condition(scope, 2))]);
    const updates = variables.filter((_, k) => chance(k ? 40 : 85)).map((variable) => update(variable, scope));
    return { name: `rule${i}`, parameters, inputs: scope.inputs, guard, updates, at };
  });

  const initial = variables.map((variable) => {
    const cell = bindersOf(variable);
    const { sort, optional } = variable;
    const start = sort.kind === "enum" ? E.enumValue(sort, 0) : term(sort, { binders: [], inputs: [] }, optional, 0);
    const isLeftOpen = !start || (chance(8) && sort !== wide);
    return isLeftOpen ? E.TRUE : E.forall(cell, E.eq(E.read(variable, cell.map(E.bound)), start));
  });

  const claim = (name) => {
    const binders = some(Number(chance(85)), chance(5) ? 3 : 2, (k) => ({
      name: `z${k}`,
      sort: k ? random.pick(nodes) : nodes[0],
    }));
    const parts = some(2, 3, (k) => condition({ binders: binders.slice(0, k + 1), inputs: [] }, Number(chance(20))));
    return { name, holds: E.not(E.exists(binders, E.and([E.distinct(binders), ...parts]))), at };
  };
  const properties = some(1, 2, (i) => claim(`property${i}`));
  const lemmas = chance(8) ? [claim("lemma")] : [];
  const sorts = [...nodes, phase, wide, data];
  const model = {
    name: `random ${seed}`,
    file: "random",
    sorts,
    variables,
    initial: E.and(initial),
    initialAt: at,
    rules,
    properties,
    lemmas,
  };
  return checkModel(flagOverflows(model));
}
