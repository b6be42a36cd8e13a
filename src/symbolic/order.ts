import type { Instance } from "../finite/instance.js";

/** The slots from the top of the BDD down: the scalars, which every rule reads, then each process's cells together. */
export function slotOrder({ slots }: Instance): number[] {
  const sorts = [...new Set(slots.flatMap(({ variable }) => variable.indices.map(({ name }) => name)))];
  const rank = (slot: number): number[] => {
    const { variable, indices } = slots[slot];
    return [indices.length ? sorts.indexOf(variable.indices[0].name) : -1, indices[0] ?? 0, indices[1] ?? 0];
  };
  return [...slots.keys()].sort((a, b) => rank(a).reduce((order, key, i) => order || key - rank(b)[i], 0));
}
