// The bundled protocols are the published ones: they have the same reachable states.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { corpusTable, needs, scratchFolder, shared } from "../support/environment.js";
import { bundled } from "../support/proving.js";

async function search(name, nodes) {
  const model = await bundled(name);
  const { tree, complete, firings } = searchExplicitly(
    new Instance(model, uniformSizes(model, nodes, 2)),
    model.properties,
    { states: 1e6 },
  );
  expect(complete).toBe(true);
  expect(tree.violations.size).toBe(0);
  return { states: tree.states.size, firings: new Map(model.rules.map((rule, i) => [rule.name, firings[i]])) };
}

const searches = {};
const explore = (name, nodes) => (searches[`${name} ${nodes}`] ??= search(name, nodes));

/** The public FLASH without the history variables that no property reads, in the Murphi that rumur takes. */
function publicFlash(nodes) {
  const history = "LastWrVld|LastWrPtr|PendReqSrc|PendReqCmd|FwdCmd|FwdSrc|LastInvAck|LastOtherInvAck";
  return readFileSync(shared("corpus", "murphi", "flash.ctc2.m"), "utf8")
    .replace(/NODE_NUM : \d+/, `NODE_NUM : ${nodes}`)
    .replace(/union \{.*\}/, "NODE")
    .replace(new RegExp(`\\w+\\.(${history}) := [\\w.]+;?`, "g"), "");
}

needs(
  "shared",
  "rumur",
  "cc",
)("FLASH has the states and firings of Chou's model at three nodes", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "flash.m"), publicFlash(3));
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });
  run("rumur", "--symmetry-reduction=off", "--deadlock-detection=off", "--threads=1", "--output=flash.c", "flash.m");
  run("cc", "-O1", ...(process.arch === "x64" ? ["-mcx16"] : []), "-o", "flash", "flash.c", "-lpthread");
  const [, states, fired] = /(\d+) states, (\d+) rules fired/.exec(run(join(folder, "flash")));

  const ours = await explore("flash.ts", 3);
  expect(ours.states).toBe(Number(states));
  expect([...ours.firings.values()].reduce((sum, count) => sum + count)).toBe(Number(fired));
  const publishedRules = [...publicFlash(3).matchAll(/^rule "(\w+)"/gm)].map(([, name]) => name);
  expect([...ours.firings.keys()].sort()).toEqual(publishedRules.sort());
});

needs("shared")("German has the states of Chou's model at two and three nodes", async () => {
  const rows = corpusTable("murphi-states.tsv").filter(({ model, n }) => model === "german.ctc.m" && n <= 3);
  expect(rows).toHaveLength(2);
  for (const { n, states } of rows) expect((await explore("german.ts", Number(n))).states).toBe(Number(states));
});

test.each([
  ["flash.ts", 33],
  ["german.ts", 12],
])("every rule of %s fires at three nodes", async (name, rules) => {
  const { firings } = await explore(name, 3);
  expect([...firings.values()].filter((count) => count > 0)).toHaveLength(rules);
});
