import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { parseCondition } from "../../src/formats/condition/read.js";
import { readCub } from "../../src/formats/cub/read/read.js";
import { writeMurphi } from "../../src/formats/murphi/write/write.js";
import { readSource } from "../../src/formats/source.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import * as api from "../../src/model/api/index.js";
import { InputError } from "../../src/model/errors.js";
import { TRUE } from "../../src/model/expressions.js";
import { firstGuess } from "../../src/prove/guessing.js";
import { errorOf, loadBundled } from "../model/api-support.js";
import { cubicleModel, needs, root, scratchFolder } from "../support/environment.js";
import { randomModel } from "../support/random-model.js";

const withRumur = needs("rumur", "cc");
const write = (model, nodes = 2) => writeMurphi(model, uniformSizes(model, nodes, 2));
const withoutClaims = (model) => ({ ...model, properties: [], progress: [] });
const inline = (text) =>
  loadTypeScript(
    "/model.ts",
    `import { ${Object.keys(api).join(", ")} } from "brab";
    const Node = nodes("Node"), Data = data("Data"), model = system("Model");
    const { state, initially, rule, requires, when, forEach, property } = model;
    export default model;\n${text}`,
  );

function rumur(text) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "model.m"), text);
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, stdio: "pipe" });
  run("rumur", "--symmetry-reduction=off", "--deadlock-detection=off", "--threads=1", "--output=model.c", "model.m");
  run("cc", "-O0", ...(process.arch === "x64" ? ["-mcx16"] : []), "-o", "model", "model.c", "-lpthread");
  const { stdout, status } = spawnSync(join(folder, "model"), { encoding: "utf8", maxBuffer: 2 ** 28 });
  return { output: stdout, status, states: Number(/(\d+) states, \d+ rules fired/.exec(stdout)?.[1]) };
}

function expectSameStates(model, nodes) {
  const instance = new Instance(model, uniformSizes(model, nodes, 2), 1);
  const { tree, complete } = searchExplicitly(instance, [], { states: 1e6 });
  expect(complete).toBe(true);
  const { output, status, states } = rumur(write(model, nodes));
  expect({ status, states }, output).toEqual({ status: 0, states: tree.states.size });
}

const NODES = { "eci.ts": 1, "flash.ts": 2, "german.ts": 2 };
const isModel = (file) => file.endsWith(".ts") && file !== "eci-table.ts";

for (const name of readdirSync(join(root, "systems")).filter(isModel)) {
  const source = loadBundled(name);
  const model = source.protocol ? firstGuess(source) : source;
  if (model.variables.some(({ sort }) => sort.kind === "int" || sort.kind === "real")) continue;
  withRumur(`rumur finds the states of ${name}, and that its claims hold`, () =>
    expectSameStates(model, NODES[name] ?? (source.protocol ? 2 : 3)),
  );
}

for (const [name, complaint] of [
  ["german.ts", 'invariant "CntrlProp" failed'],
  ["flash.ts", 'invariant "CacheDataProp" failed'],
  ["german-lost-ack.ts", 'liveness property "Quiet" violated'],
]) {
  withRumur(`rumur finds the fault in faulty/${name}`, () => {
    expect(rumur(write(loadBundled(`faulty/${name}`))).output).toContain(complaint);
  });
}

for (const name of ["dekker.cub", "germanish.cub", "german.ctc_nodata.cub", "peterson_two_proc.cub"]) {
  needs(
    "shared",
    "rumur",
    "cc",
  )(`rumur finds the states of ${name}`, () => {
    expectSameStates(readCub(readSource(cubicleModel(name)), name), 2);
  });
}

for (const seed of [1, 2, 3, 4, 5, 6]) {
  withRumur(`rumur finds the states of random model ${seed}`, () =>
    expectSameStates(withoutClaims(randomModel(seed, { finite: true })), 2),
  );
}

withRumur("awkward names stay text, and updates stay simultaneous", () => {
  const model = inline(`
    const Word = enumeration("type", ["End", "a b", "Node", "é"]);
    const { BEGIN, a_b, a, p, q, n } = state({
      BEGIN: Word, a_b: Word, a: record({ b: array(Node, bool) }), p: optional(Node), q: optional(Node), n: range(0, 2),
    });
    initially(BEGIN.is("End"), a_b.is("é"), a.isClear(), p.is(none), q.is(none), n.is(2));
    rule("Swap", () => { BEGIN.set(a_b); a_b.set(BEGIN); p.set(q); q.set(p); });
    rule("Point", { rule: optional(Node) }, ({ rule }) => { requires(p.eq(q)); p.set(rule); });
    rule("Flip", { Node }, ({ Node: node }) => forEach(Node, (i) => a.b.at(i).set(ifElse(i.eq(node), not(a.b.at(node)), a.b.at(node)))));
    rule("Down", () => { requires(n.minus(1).ge(0)); n.set(n.minus(1)); });
    property("Small", n.minus(3).lt(0));
    model.canAlwaysReach("Zero", n.is(0));
    model.leadsTo("Falls", n.is(1), n.is(0));`);
  const awkward = (item) => ({ ...item, name: `${item.name} "hi" */ -- %s %n ??/ \\\nend;” \\` });
  const [rules, properties, progress] = [model.rules, model.properties, model.progress].map((all) => all.map(awkward));
  expectSameStates({ ...awkward(model), rules, properties, progress }, 2);
});

withRumur("start states enumerate what constraints leave open", () => {
  const model = inline(`
    const Color = enumeration("Color", ["Red", "Green", "Blue"]);
    const { x, y, color, lit, n, home, mine, spare } = state({
      x: Data, y: optional(Data), color: array(Node, Color), lit: array(Node, bool), n: range(-1, 5),
      home: Node, mine: array(Node, bool), spare: optional(Node),
    });
    initially(x.ne(y), n.lt(1), forall(Node, (i) => and(color.at(i).isNot("Red"), mine.at(i).eq(home.eq(i)), spare.ne(i))));
    initially(forall(Node, (k) => implies(lit.at(k), color.at(k).is("Blue"))));`);
  expectSameStates(model, 2);
  expect(rumur(write(model).replace("NODE_NUM: 2", "NODE_NUM: 3")).output).toContain("export the model again");
});

withRumur("a disjunction becomes several start states", () => {
  const model = inline(`
    const { on } = state({ on: array(Node, bool) });
    initially(or(on.isClear(), exists(Node, (k) => forall(Node, (i) => on.at(i).eq(i.eq(k))))));`);
  expect(write(model).match(/startstate/g)).toHaveLength(2);
  expectSameStates(model, 3);
});

withRumur("a claim for each node is a liveness property in a ruleset", () => {
  const model = loadBundled("token-mutex.ts");
  const claiming = (text) => {
    const { binders, expr } = parseCondition(model, text, "claim");
    return { ...model, progress: [{ ...model.progress[0], kind: "canReach", binders, from: TRUE, to: expr }] };
  };
  expectSameStates(claiming("phase[n] = Critical"), 2);
  expect(rumur(write(claiming("phase[n] = Critical && token != n"))).output).toContain("violated");
});

test("German reads as one would write it, and only a constant depends on the size", () => {
  const german = loadBundled("german.ts");
  expect(write(german)).toContain("Node: scalarset(NODE_NUM);");
  expect(write(german)).toContain("cache_state[node] := E;");
  expect(write(german)).not.toContain("old_");
  expect(write(german).replace("NODE_NUM: 2", "NODE_NUM: 5")).toBe(write(german, 5));
});

test("a claim that Murphi cannot state is left as a comment", () => {
  expect(write(loadBundled("token-mutex.ts"))).toContain('-- Murphi cannot state the progress claim "EveryoneEnters"');
});

test.each([
  ["state({ clock: real });", "clock is of type real"],
  [
    'rule("Pick", { amount: int }, ({ amount }) => requires(amount.gt(0)));',
    'amount, which rule "Pick" chooses, is of type int',
  ],
  ['const { a } = state({ a: array(Node, bool) }); rule("Scramble", () => a.setAny());', "is an array"],
  ["const { a } = state({ a: array(Node, bool) }); initially(exists(Node, (i) => a.at(i)));", "cannot express"],
  ["const { a } = state({ a: bool }); initially(a, not(a));", "no state satisfies"],
])("refuses %s", (text, message) => {
  const error = errorOf(() => write(inline(text)));
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ message: expect.stringContaining(message), at: { file: "/model.ts", line: 5 } });
});

test("refuses a missing size", () => {
  expect(() => writeMurphi(loadBundled("german.ts"), new Map([["Node", 2]]))).toThrow("the size of Data must be");
});
