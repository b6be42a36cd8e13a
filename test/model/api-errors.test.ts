// `▸` marks where each error must point.
import ts from "typescript";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { InputError } from "../../src/model/errors.js";
import { root, scratchFile } from "../support/environment.js";
import { errorOf, marked, PRELUDE } from "./api-support.js";

const inRule = (body) => `rule("R", { n: Node, l: Line, d: Data }, ({ n, l, d }) => { ${body}; });`;

/** The editor refuses these as well. */
const ILL_TYPED = [
  [inRule('requires(cache.at(n).state.▸is("Sharde"))'), '"Sharde" is not a value of State; did you mean "Shared"?'],
  [inRule('cache.at(n).state.▸set("M")'), "its values are Invalid, Shared"],
  [inRule('cache.at(n).state.▸set(ifElse(flag, "Shared", "M"))'), '"M" is not a value of State'],
  [inRule("cache.▸at(l).clear()"), "expected a value of Node, but this is l (of Line)"],
  [inRule("requires(n.▸eq(l))"), "expected a value of Node"],
  [inRule("owner.▸set(d)"), "expected a value of Node, but this is the parameter d (of Data)"],
  ['rule("R", { o: Other }, ({ o }) => cache.at(home).state.▸set(o));', "expected a value of State"],
  [inRule("home.▸set(owner)"), "home is not optional, but this value may be none"],
  [inRule("home.▸set(ifElse(flag, n, none))"), "home is not optional"],
  [inRule("owner.▸set(null)"), "the empty value is none"],
  [inRule("flag.▸set(none)"), "expected a value of bool, but this is none"],
  [inRule("level.▸set(count)"), "expected a value of real"],
  [inRule("cache.▸at(owner).clear()"), "this index of cache may be none"],
  [inRule("home.▸clear()"), "home has no clear value; declare it as optional(Node)"],
  [inRule("requires(n.▸lt(n))"), "Node has no order"],
  [inRule("count.set(count.▸times(count))"), "one factor of a product must be a number"],
  [inRule("cache.at(n)▸.stat.clear()"), 'the record cache[] has no field "stat"; did you mean "state"?'],
  [inRule("cache.▸state.clear()"), "pick an element with .at(node)"],
  [inRule("flag.▸sett(true)"), 'has no method "sett"; did you mean "set"?'],
  [inRule("n.▸set(home)"), 'n (of Node) has no method "set"'],
  [inRule('cache.at(n).▸set({ state: "Shared" })'), "needs every field; this lacks data"],
  [inRule('cache.at(n).▸set({ state: "Shared", date: d })'), 'has no field "date"; did you mean "data"?'],
  [inRule("marks.▸set(false)"), "marks can be set to another array over Node"],
  [inRule("link.▸at(n, n).clear()"), "write .at(i).at(j)"],
  [inRule('cache.at(n).state ▸= "Shared"'), "write .state.set(value)"],
  [inRule("▸requires(true)"), "the JavaScript boolean true"],
  [inRule("▸requires(count)"), "expected a condition, but this is count (of int)"],
  [inRule("▸requires(flag.isClear)"), "this is a function; call it"],
  [inRule("requires(▸not(flag, flag))"), "not takes one condition, not 2"],
  [inRule("requires(owner.▸eq(n, home))"), "takes one value, not 2"],
  [inRule("requires(▸forall(Node, () => {}))"), "is a return missing?"],
  [inRule("requires(▸forall(Data, () => flag))"), "what forall runs over must be a type made by nodes(...)"],
  [inRule("requires(▸exists(Node, (i, j) => i.eq(j)))"), "as in exists([Node, Node], ...)"],
  [inRule("requires(count ▸< 2)"), "write a.lt(b) for a < b"],
  [inRule("count.set(count ▸+ 1)"), "a.plus(b) for a + b"],
  [inRule("for (const c of ▸cache) c.clear()"), "cannot iterate over the array cache"],
  [inRule("▸when(flag, flag.clear())"), "the body of when must be a function"],
  [inRule("▸when(flag, () => {}, () => {})"), ".otherwise(body)"],
  ['rule("R", { node: Node }, ({ ▸nod }) => owner.set(nod));', 'no parameter "nod"; did you mean "node"?'],
  ['▸rule("R", { r: record({ x: bool }) }, () => {});', "cannot be a whole record"],
  ["const { ▸dirt } = state({ dirty: bool });", 'did you mean "dirty"?'],
  ["▸state({ dirty: false });", "the variable dirty must be a type"],
  ["▸optional(State);", "only nodes and data can be optional"],
  ["▸array(optional(Node), bool);", "the index of an array must be a type made by nodes(...)"],
  ['▸nodes("Core", { orderd: true });', 'did you mean "ordered"?'],
  ['▸property("P", flag, flag);', "combine several with and"],
];

const WELL_TYPED = [
  ["flag.▸set(true);", "set can only be used inside a rule"],
  ["▸requires(flag);", "requires can only be used inside a rule"],
  [inRule('▸property("P", flag)'), "property cannot be used inside a rule"],
  [inRule('▸rule("Inner", () => {})'), "rule cannot be used inside a rule"],
  [inRule("count.▸set(4)"), "count holds 1..3, which leaves out 4"],
  [inRule("count.▸set(1.5)"), "expected a value of 1..3, but this is 1.5"],
  [inRule("forEach(Node, (p) => owner.▸set(p))"), "index it by p itself"],
  [inRule("forEach(Node, (p) => marks.at(n).▸setAny())"), "every turn of forEach could write this cell of marks[]"],
  [inRule("forEach([Node, Node], (p, q) => marks.at(p).▸clear())"), "index it by q itself"],
  [inRule("const w = when(flag, () => {}); w.otherwise(() => {}); w.▸otherwise(() => {})"), "must directly follow"],
  [inRule("let kept = n; forEach(Node, (p) => void (kept = p)); owner.▸set(kept)"), "p is used outside"],
  [inRule("requires(forall(Node, (p) => (marks.at(p).▸clear(), flag)))"), "p is used outside"],
  [`let kept = and(); ${inRule("kept = marks.at(n)")} ▸property("P", kept);`, "n is used outside"],
  [`let kept = and(); ${inRule("kept = d.eq(cache.at(home).data)")} ▸initially(kept);`, "belongs to another rule"],
  ['▸initially(system("Second").state({ flag: bool }).flag);', "flag belongs to another rule or system"],
  ['▸rule("R", async () => {});', "cannot be async"],
  ['▸rule("R", () => Promise.resolve().then(() => flag.clear()));', "returns a promise"],
  ['▸rule("R", () => flag.eq(true));', "returns a value, which has no effect"],
  ['rule("R", () => {}); ▸rule("R", () => {});', 'there is already a rule "R"'],
  ['rule("Load", () => {}); model.variant("V").▸replaceRule("Lod", () => {});', 'did you mean "Load"?'],
  ['property("P", flag); ▸lemma("P", flag);', 'there is already a property "P"'],
  ["▸state({ flag: int });", 'the variable "flag" is declared twice'],
  ['▸state({ "a.b": bool });', "must be an identifier"],
  ['▸state({ x: nodes("Node") });', 'two types are called "Node"'],
  ["▸state({ x: array(Node, array(Node, array(Node, bool))) });", "arrays nest up to two"],
  ["▸record({ set: bool });", 'a field cannot be called "set"'],
  ['▸enumeration("E", ["A", "A"]);', 'the value "A" appears twice'],
  ['▸enumeration("E", []);', "one or more values"],
  ["▸range(2, 1);", "is empty"],
];

test.each([...ILL_TYPED, ...WELL_TYPED])("%s", (code, cause) => {
  const { text, at } = marked("model.ts", PRELUDE + code);
  const error = errorOf(() => loadTypeScript("model.ts", text));
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(cause);
  expect(error.at).toEqual(at);
});

test("the compiler refuses each ill-typed line and no other", () => {
  const block = ([code]) => `{ ${code.replace("▸", "")} }\n`;
  const illTyped = ILL_TYPED.map((row) => `// @ts-expect-error\n${block(row)}`);
  const text = [PRELUDE, ...illTyped, ...WELL_TYPED.map(block)].join("");
  const file = scratchFile("model.mts", text);
  const program = ts.createProgram([file], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: [],
    paths: { brab: [join(root, "src/model/api/index.ts")] },
  });
  const source = program.getSourceFile(file);
  const complaints = ts.getPreEmitDiagnostics(program, source).map(({ start, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return [ts.flattenDiagnosticMessageText(messageText, " "), ...text.split("\n").slice(line, line + 2)];
  });
  expect(complaints).toEqual([]);
});
