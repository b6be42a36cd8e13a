import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatVcd } from "../../src/report/vcd.js";
import { needs, scratchFile, scratchFolder } from "../support/environment.js";
import { brab, withZ3 } from "../support/proving.js";
import { AWKWARD, AWKWARD_MODEL, modelOf, NETWORK } from "./models.js";

const { prove } = withZ3();
const withGtkwave = needs("vcd2fst");

/** Each signal's value at each time, by its path below the top scope, as GTKWave understood the dump. */
function waves(vcd) {
  const file = scratchFile("trace.vcd", vcd);
  execFileSync("vcd2fst", [file, `${file}.fst`]);
  const [scopes, paths, now, signals] = [[], new Map(), new Map(), {}];
  const unescaped = (text) =>
    Buffer.from(
      text.replace(/\\([0-7]{3}|.)/g, (_, code) => (code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code)),
      "latin1",
    ).toString();
  for (const line of execFileSync("fst2vcd", [`${file}.fst`], { encoding: "utf8" }).split("\n")) {
    const words = line.split(" ");
    if (words[0] === "$scope") scopes.push(words[2]);
    else if (words[0] === "$upscope") scopes.pop();
    else if (words[0] === "$var") paths.set(words[3], [...scopes.slice(1), words[4]].join("."));
    else if (line[0] === "#") for (const [code, value] of now) (signals[paths.get(code)] ??= []).push(value);
    else if (line[0] === "s") now.set(words[1], unescaped(words[0].slice(1)));
    else if (line[0] === "b") now.set(words[1], Number(BigInt.asIntN(64, BigInt(`0${words[0]}`))));
    else if (/^[01]/.test(line)) now.set(line.slice(1), Number(line[0]));
  }
  expect(Object.keys(signals)).toHaveLength(vcd.match(/^\$var /gm).length);
  return signals;
}

async function dump(data) {
  const model = modelOf(data);
  const { trace } = await prove(model);
  return { trace, signals: waves(formatVcd(model.name, trace, model)) };
}

withGtkwave("a dump has a scope for each node, the rule of each step, and the violation", async () => {
  const { trace, signals } = await dump(NETWORK);
  const [server, client] = trace.steps[1].args;
  expect(signals).toMatchObject({
    step: [0, 1, 2, 3],
    rule: ["start", "Open", `Connect(s=${server},c=${client})`, expect.stringMatching(/^Connect/)],
    violation: [0, 0, 0, 1],
    broken: ["-", "-", "-", "OneClient"],
    "shared.credit": [0, -2, -2, -2],
    [`Server_${server}.busy`]: [0, 0, 1, 1],
    [`Client_${client}.link_${server}`]: ["Down", "Down", "Up", "Up"],
  });
});

withGtkwave("awkward names come back from a reader as they were", async () => {
  const { signals } = await dump(AWKWARD_MODEL);
  expect(signals.rule.slice(1).map((step) => step.replace(/\(p=\d\)$/, ""))).toEqual(AWKWARD);
  const shared = Object.entries(signals).filter(([path]) => path.startsWith("shared."));
  expect(shared.map(([, values]) => values.at(-1)).sort()).toEqual([...AWKWARD].sort());
  expect(Object.keys(signals).filter((path) => !/^(\w+\.)?[A-Za-z_]\w*$/.test(path))).toEqual([]);
});

withGtkwave("names that would be spelt alike stay apart, and a trace may have no steps", async () => {
  const { signals } = await dump({
    variables: { "a.b": "bool", a_b: "bool", "|": "real" },
    initial: ["a.b", "!a_b", "`|` = 0.5"],
    rules: [{ name: "Set", updates: { a_b: true } }],
    properties: { Set: "a_b" },
  });
  expect(signals).toMatchObject({ "shared.a_b_2": [1], "shared.a_b": [0], "shared._": ["0.5"], violation: [1] });
});

withGtkwave("explore --vcd marks the loop of a lasso", () => {
  const file = join(scratchFolder(), "lasso.vcd");
  const claim = "phase[c] = Waiting ~> phase[c] = Critical";
  const { trace } = brab("explore", "systems/mutex.ts", "--leads-to", claim, "--vcd", file, "--json").json();
  const signals = waves(readFileSync(file, "utf8"));
  expect(signals.loop.indexOf(1)).toBe(trace.loopStart);
  expect(signals["Client_1.phase"]).toContain("Waiting");
});

test("without a trace there is a warning and no file", () => {
  const file = join(scratchFolder(), "none.vcd");
  const { code, err } = brab("explore", "systems/mutex.ts", "--vcd", file);
  expect([code, existsSync(file)]).toEqual([0, false]);
  expect(err).toContain("is not written, since there is no trace");
});
