import type { Instance } from "../finite/instance.js";

const AFTER_FIRST_PROCESS = 1.5;

/**
 * The slots from the top of the BDD down, with each process's cells together. The scalars, which every rule reads, come
 * just below the first process: saturation then closes the other processes before it adds that one.
 */
export function slotOrder({ slots }: Instance): number[] {
  const sorts = [...new Set(slots.flatMap(({ variable }) => variable.indices.map(({ name }) => name)))];
  const rank = (slot: number): number[] => {
    const { variable, indices } = slots[slot];
    return [
      indices.length ? sorts.indexOf(variable.indices[0].name) : 0,
      indices[0] ?? AFTER_FIRST_PROCESS,
      indices[1] ?? 0,
    ];
  };
  return [...slots.keys()].sort((a, b) => rank(a).reduce((order, key, i) => order || key - rank(b)[i], 0));
}
