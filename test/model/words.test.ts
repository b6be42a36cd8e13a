import { expect, test } from "vitest";
import { and, bound, eq, exists, not, read } from "../../src/model/expressions.js";
import { BOOL } from "../../src/model/sorts.js";
import { inWords } from "../../src/model/words.js";

const sort = { kind: "index", name: "Node" };
const binders = ["i", "j"].map((name) => ({ name, sort }));
const [i, j] = binders.map(bound);
const at = (name, indices, type = BOOL) =>
  read({ name, indices: indices.map(() => sort), sort: type, optional: type === sort }, indices);
const kind = (name, fields, keys = []) => ({ name, keys, fields: new Map(Object.entries(fields)), repeats: false });
const fixed = (value) => ({ role: "fixed", value });

const kinds = [
  kind("net[].Inv", { ".tag": fixed("Inv"), ".fwd": { role: "held", isNode: true } }),
  kind("net[].Data_src_node[]", { ".tag": fixed("Data"), ".src": { role: "index", position: 1 } }, [".src"]),
  kind("net[].Data_src_Home", { ".tag": fixed("Data"), ".src": fixed("Home"), ".acks": { role: "held" } }),
];
const orders = [{ name: "net[].Inv is behind Data_src_node[]", later: 0, earlier: 1, sharedKeys: 0 }];
const approximation = {
  slots: new Map([
    ["net[]", { kinds, queue: { length: "count[]", orders } }],
    ["sharers", { kinds: [kind("sharers.has[]", { "": { role: "index", position: 0 } }, [""])] }],
  ]),
  variables: [{ name: "owner as a constant" }],
};
const constants = { kind: "enum", name: "Directory", values: ["Home", "Undefined_Directory"] };
const isHome = eq(at("owner as a constant", [], constants), { op: "literal", sort: constants, value: 0 });
const fwd = at("net[].Inv.fwd", [i], sort);

test.each([
  [[at("net[].Inv", [i]), eq(fwd, j), isHome], "net[i] has Inv(fwd = j) => owner != Home"],
  [[at("sharers.has[]", [j]), eq(fwd, j)], "sharers has j => net[i] has no Inv(fwd = j)"],
  [
    [at("net[].Data_src_node[]", [i, j]), at("net[].Data_src_Home", [i])],
    "net[i] has Data(src = j) => net[i] has no Data(src = Home)",
  ],
  [[at(orders[0].name, [i, j]), at("sharers.has[]", [i])], "Inv is behind Data(src = j) in net[i] => sharers lacks i"],
  [
    [at("net[].Data_src_Home.acks counts[]", [i, j]), at("left[] counts[]", [i, j])],
    "(Data(src = Home) in net[i]).acks counts j => left[i] does not count j",
  ],
  [
    [eq(at("owner", [], sort), fwd), at("left[] is defined", [j])],
    "owner as a Node = (Inv in net[i]).fwd => left[j] is undefined",
  ],
])("an invariant in words, %#", (parts, words) => {
  expect(inWords(not(exists(binders, and(parts))), approximation)).toBe(`for all i, j in Node: ${words}`);
});
