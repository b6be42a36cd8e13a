// Where the messages of one kind are kept: in arrays indexed by the nodes of its key. Those with one key fill the
// copies from the first on, oldest first. In a channel, a bit says that one message waits behind one of another kind.
import { interval, memo } from "../../model/combinatorics.js";
import type { Binder, Variable } from "../../model/model.js";
import { FAILURE_PREFIX } from "../../model/overflow.js";
import type { MessageKind, Protocol, ShownSlot } from "../../model/protocol.js";
import { BOOL, type IndexSort } from "../../model/sorts.js";
import { subjectOf, type SlotGuess } from "./guesses.js";

export interface Copy {
  readonly present: Variable;
  /** For each field. Those of the key have none. */
  readonly contents: readonly (Variable | undefined)[];
  /** For each rival, and each of its copies. */
  readonly behind: Map<Slot, Variable[]>;
}

export interface Slot {
  readonly kind: MessageKind;
  readonly guess: SlotGuess;
  readonly isOrdered: boolean;
  /** The positions of the key's fields. */
  readonly key: readonly number[];
  /** Stands for any key. Rivals share it. */
  readonly cell: readonly Binder[];
  readonly copies: readonly Copy[];
  /** The other kinds that go between the same parties in the same channel. */
  readonly rivals: Slot[];
  /** Raised by a send that finds every copy taken. */
  readonly overflow: Variable;
}

const numbered = (name: string, copy: number): string => (copy === 0 ? name : `${name}[${copy + 1}]`);

function slotOf(kind: MessageKind, guess: SlotGuess, isOrdered: boolean, cell: readonly Binder[]): Slot {
  const flag = { indices: cell.map(({ sort }) => sort), sort: BOOL, optional: false, at: kind.at };
  const copies = interval(0, guess.copies - 1).map((copy): Copy => {
    const name = numbered(subjectOf(kind), copy) + guess.key.map((field) => `.${field.name}[]`).join("");
    const stored = (field: Variable): Variable => ({
      ...field,
      name: `${name}.${field.name}`,
      indices: flag.indices,
      optional: field.sort.kind === "index" || field.sort.kind === "data",
    });
    const contents = kind.fields.map((field) => (guess.key.includes(field) ? undefined : stored(field)));
    return { present: { ...flag, name }, contents, behind: new Map() };
  });
  const overflow = { ...flag, name: `${FAILURE_PREFIX}the room for ${subjectOf(kind)}`, indices: [] };
  const key = guess.key.map((field) => kind.fields.indexOf(field));
  return { kind, guess, isOrdered, key, cell, copies, rivals: [], overflow };
}

export function layOutSlots({ kinds, channels }: Protocol, guessFor: (kind: MessageKind) => SlotGuess): Slot[] {
  const routes = new Map<string, Slot[]>();
  return kinds.map((kind) => {
    const [guess, isOrdered] = [guessFor(kind), channels.has(kind.network)];
    const route = isOrdered ? memo(routes, JSON.stringify([kind.network, kind.from, kind.to]), () => []) : [];
    const cell = route[0]?.cell ?? guess.key.map(({ sort }, i) => ({ name: "ij"[i], sort: sort as IndexSort }));
    const slot = slotOf(kind, guess, isOrdered, cell);
    for (const rival of route) {
      addRival(slot, rival);
      addRival(rival, slot);
    }
    route.push(slot);
    return slot;
  });
}

function addRival(slot: Slot, rival: Slot): void {
  slot.rivals.push(rival);
  for (const { present, behind } of slot.copies) {
    const bit = (copy: number): Variable => ({
      ...present,
      name: `${present.name}.behind.${numbered(rival.kind.name, copy)}`,
    });
    behind.set(rival, [...rival.copies.keys()].map(bit));
  }
}

/** In the same order for each copy of a slot. */
export function variablesOf({ present, contents, behind }: Copy): Variable[] {
  return [present, ...contents.filter((one) => one !== undefined), ...[...behind.values()].flat()];
}

/** A channel gives its oldest message, and so may a network where all with one key are equal. */
export function offersChoice({ isOrdered, copies, key, kind }: Slot): boolean {
  return !isOrdered && copies.length > 1 && key.length < kind.fields.length;
}

export function shownSlot(slot: Slot): ShownSlot {
  const copies = slot.copies.map((copy) => ({
    ...copy,
    behind: [...copy.behind].map(([{ kind }, bits]) => ({ kind, bits })),
  }));
  return { kind: slot.kind, key: slot.key, offersChoice: offersChoice(slot), copies };
}
