// Small models that between them have every shape that a report must lay out.
import { readData } from "../../src/formats/data.js";
import { entryOf } from "../../src/formats/json.js";

export const modelOf = (data) => readData(entryOf({ version: 1, name: "Test", ...data }, "the model"));

/** Two types of node, a matrix, a number below zero, and rules with two parameters and with none. */
export const NETWORK = {
  types: { Client: "nodes", Server: "nodes", Link: ["Down", "Up"] },
  variables: { "link[Client][Server]": "Link", "busy[Server]": "bool", "done[Client]": "bool", credit: "-2..0" },
  initial: ["link[c][s] = Down", "!busy[s]", "!done[c]", "credit = 0"],
  rules: [
    { name: "Open", guard: "credit = 0", updates: { credit: -2 } },
    {
      name: "Connect",
      parameters: { s: "Server", c: "Client" },
      guard: ["credit = -2", "!done[c]"],
      updates: { "link[c][s]": "Up", "busy[s]": true, "done[c]": true },
    },
  ],
  properties: { OneClient: "link[a][s] = Up && link[b][s] = Up => a = b" },
};

export const AWKWARD = [`"'><img src=x onerror=alert(1)>`, "</script><!-- */ | &amp;", "`${1}` $end \\ é", "__proto__"];

const ticked = (name) => `\`${name.replaceAll("`", "``")}\``;
const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

/** Each awkward name is a variable, a value, a rule and a property. The rules fire in order; `Ordered` is safe. */
export const AWKWARD_MODEL = {
  name: AWKWARD[1],
  types: { [AWKWARD[0]]: "nodes", Value: ["Fresh", ...AWKWARD] },
  variables: Object.fromEntries([...AWKWARD.map((name) => [name, "Value"]), [`seen[${AWKWARD[0]}]`, "bool"]]),
  initial: [...AWKWARD.map((name) => `${ticked(name)} = Fresh`), "!seen[i]"],
  rules: AWKWARD.map((name, i) => ({
    name,
    parameters: { p: AWKWARD[0] },
    guard: i ? `${ticked(AWKWARD[i - 1])} != Fresh` : "true",
    updates: { [ticked(name)]: quoted(name), "seen[p]": true },
  })),
  properties: Object.fromEntries([
    ...[...AWKWARD].reverse().map((name) => [name, `${ticked(name)} = Fresh`]),
    ["Ordered", `${ticked(AWKWARD[3])} != Fresh => ${ticked(AWKWARD[0])} != Fresh`],
  ]),
};

/** The value of every cell after each number of steps. */
export function statesOf({ initial, steps }) {
  const states = [new Map(Object.entries(initial))];
  for (const { changes } of steps)
    states.push(new Map([...states.at(-1), ...changes.map(({ cell, to }) => [cell, to])]));
  return states;
}
