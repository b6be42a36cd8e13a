// The bundled directory protocols, and their faulty variants.
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, explore, load, prove } from "brab";
import { IS_LONG, root } from "../support/environment.js";

const bundled = (name) => load(join(root, "systems", `${name}.ts`));

test.each(["msi", "protogen-mi", ...(IS_LONG ? ["mesi", "protogen-msi"] : [])])(
  "%s is proved with no lemma",
  async (name) => {
    const result = await prove(await bundled(name));
    expect(result).toMatchObject({ verdict: "safe", warnings: [], scope: { everySize: ["Cache", "Block"] } });
    expect(result.invariants.filter(({ origin }) => origin === "lemma" || origin === "assumed")).toEqual([]);
  },
);

test.each([
  ["msi", "1634"],
  ["mesi", "2144"],
  ["protogen-msi", "1326"],
])("%s has no deadlock among its %s states at two caches", async (name, states) => {
  expect(await explore(await bundled(name), { deadlock: true })).toMatchObject({ verdict: "safe", states });
});

test.each([
  ["msi-unordered", "NoImpossibleEntry", 2, 9],
  ["mesi-silent-write", "LatestValue", 1, 10],
  ["protogen-mi-stale-put", "SingleWriter", 2, 13],
])("%s breaks %s at size %i in %i steps", async (name, property, processes, length) => {
  const model = await bundled(`faulty/${name}`);
  const result = await prove(model);
  expect(result).toMatchObject({ verdict: "unsafe", trace: { property, processes, steps: { length } } });
  expect((await check(model, result)).trace).toEqual(result.trace);
  if (name === "msi-unordered") expect(result.trace.counters).toEqual(["cache[1].acks", "cache[2].acks"]);
});

test("a stale Upgrade deadlocks ProtoGen's MSI, and breaks nothing else", async () => {
  const { properties, trace } = await explore(await bundled("faulty/protogen-msi-stale-upgrade"), { deadlock: true });
  expect(properties.filter(({ verdict }) => verdict !== "safe").map(({ name }) => name)).toEqual(["no deadlock"]);
  expect(trace.steps.flatMap(({ received = [] }) => received).at(-1)).toMatchObject({
    kind: "Upgrade",
    to: "directory",
  });
});
