// Multisets. Within a rule each element stays in its entry, and between rules the entries are sorted, so that two
// states which differ only in their order are one.
import { interval } from "../../../model/combinatorics.js";
import { isSimple, sizeOf, type Location, type MultisetType, type Stored, type Type } from "./types.js";

export function entriesOf({ type, memory, offset }: Location): { isUsed: boolean; element: Location }[] {
  const { capacity, element } = type as MultisetType;
  return interval(0, capacity - 1).map((position) => {
    const start = offset + position * (element.width + 1);
    return { isUsed: memory[start] === true, element: { type: element, memory, offset: start + 1 } };
  });
}

export function usedPositions(multiset: Location): number[] {
  return entriesOf(multiset).flatMap(({ isUsed }, position) => (isUsed ? [position] : []));
}

export function markUsed({ memory, offset }: Location): void {
  memory[offset - 1] = true;
}

export function release({ type, memory, offset }: Location): void {
  memory.fill(undefined, offset - 1, offset + type.width);
}

export function sortMultisets(type: Type, memory: Stored[], offset: number): void {
  if (isSimple(type)) return;
  if (type.kind === "record") {
    for (const field of type.fields.values()) sortMultisets(field.type, memory, offset + field.offset);
  } else if (type.kind === "array") {
    for (let i = 0; i < sizeOf(type.index); i++) sortMultisets(type.element, memory, offset + i * type.element.width);
  } else {
    const used = entriesOf({ type, memory, offset }).filter(({ isUsed }) => isUsed);
    for (const { element } of used) sortMultisets(element.type, memory, element.offset);
    const entries = used.map(({ element }) => memory.slice(element.offset - 1, element.offset + element.type.width));
    memory.fill(undefined, offset, offset + type.width);
    entries
      .sort()
      .flat()
      .forEach((value, i) => (memory[offset + i] = value));
  }
}
