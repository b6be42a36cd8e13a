import { expect, test } from "vitest";
import { interpreter, loadBundled } from "./api-support.js";

const GERMAN_OPEN = ["memData", "auxData"];
const FLASH_OPEN = ["home", "memData", "currData", "prevData"];
const explore = (name, size, open) => interpreter(loadBundled(name), size).explore(open);

test("the mutex is safe with three clients", () => {
  // 8 states with the lock free, and 4 for each holder.
  expect(explore("mutex.ts", 3, [])).toEqual({ states: 20, neverFired: [] });
});

test("German has the published number of states with two nodes and two data values", () => {
  expect(explore("german.ts", 2, GERMAN_OPEN)).toEqual({ states: 3390, neverFired: [] });
});

test("FLASH has 33 rules, three properties and, with two nodes, the states of the Murphi model", () => {
  const { rules, properties, lemmas } = loadBundled("flash.ts");
  expect(rules).toHaveLength(33);
  expect([...properties, ...lemmas].map(({ name }) => name)).toEqual([
    "CacheStateProp",
    "CacheDataProp",
    "MemDataProp",
  ]);
  expect(explore("flash.ts", 2, FLASH_OPEN)).toEqual({
    // As rumur counts that model without the history variables that no property reads.
    states: 3912,
    // These need a requester and an owner besides the home.
    neverFired: ["NI_Local_Get_Get", "NI_Local_GetX_GetX", "NI_FAck", "NI_ShWb"],
  });
});

test("the faulty models break a property with two nodes", () => {
  expect(explore("faulty/german.ts", 2, GERMAN_OPEN)).toEqual({ broken: "CntrlProp" });
  expect(explore("faulty/flash.ts", 2, FLASH_OPEN)).toEqual({ broken: "CacheDataProp" });
});
