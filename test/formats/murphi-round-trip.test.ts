import { expect, test } from "vitest";
import { scratchFile } from "../support/environment.js";
import { brab } from "../support/proving.js";

test.each([
  ["german.ts", "3390"],
  ["flash.ts", "3912"],
])("the Murphi export of %s reads back with the same %s states", (name, states) => {
  const file = scratchFile("export.m", brab("convert", `systems/${name}`, "--to", "murphi").out);
  expect(brab("explore", file, "--json").json()).toMatchObject({ verdict: "safe", states });
});

test("a model that Murphi cannot express is refused, with the place", () => {
  const { code, out, err } = brab("convert", "systems/bakery.ts", "--to", "murphi");
  expect([code, out]).toEqual([2, ""]);
  expect(err).toMatch(/^systems\/bakery\.ts:\d+:\d+: error: .*int/);
});
