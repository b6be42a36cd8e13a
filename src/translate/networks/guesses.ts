// What may be guessed about a model's messages and counts, from the coarsest guess to the finest.
import { interval, subsets } from "../../model/combinatorics.js";
import { InputError } from "../../model/errors.js";
import type { Variable } from "../../model/model.js";
import { GUESS_PREFIX } from "../../model/original.js";
import { isNodeField, type MessageKind, type Protocol } from "../../model/protocol.js";
import { MOST_INDICES } from "../../model/typecheck.js";

const MOST_COPIES = 3;
export const LARGEST_SET = 4;

/** No more than `copies` messages of a kind are in flight that agree on the fields of `key`. */
export interface SlotGuess {
  readonly name: string;
  readonly key: readonly Variable[];
  readonly copies: number;
}

/** A count is a signed set, and a 1 in a rule stands for its sender or its receiver. Or it is a plain integer. */
export interface CountGuess {
  readonly name: string;
  readonly unit: "sender" | "receiver" | "integer";
}

export const COUNTS = "counts";
export const COUNT_GUESSES: readonly CountGuess[] = [
  { name: `${GUESS_PREFIX}each count is a set of senders`, unit: "sender" },
  { name: `${GUESS_PREFIX}each count is a set of receivers`, unit: "receiver" },
  { name: `${GUESS_PREFIX}no set that is counted has over ${LARGEST_SET} members`, unit: "integer" },
];

export function subjectOf({ network, name }: MessageKind): string {
  return `${network}.${name}`;
}

function keysOf(kind: MessageKind, { channels, traffic }: Protocol): Variable[][] {
  const nodes = kind.fields.filter(isNodeField);
  const isOrdered = channels.has(kind.network);
  // Where both would do, proofs are shorter with a slot at the receiver.
  const preferred = nodes.toSorted((a, b) => Number(b.name === "to") - Number(a.name === "to"));
  const all = isOrdered
    ? [["from", "to"].flatMap((end) => nodes.filter(({ name }) => name === end))]
    : nodes.length === 0
      ? [[]]
      : [...subsets(preferred, 1), ...subsets(nodes, MOST_INDICES)];
  const refuse = (problem: string): never => {
    throw new InputError(`the message ${kind.name} ${problem}`, kind.at);
  };

  const sends = traffic.flatMap((one) => one.sends).filter((send) => subjectOf(send.kind) === subjectOf(kind));
  const separating = all.filter((key) =>
    sends.every(({ loops, values }) => {
      const keyed = key.map((field) => values[kind.fields.indexOf(field)]);
      return loops.every((loop) => keyed.some((value) => value.op === "bound" && value.binder === loop));
    }),
  );
  if (separating.length === 0)
    refuse(
      isOrdered
        ? "is sent in a forEach whose node is neither its from nor its to, so the copies would have no order"
        : "is sent in loops over more than two of its fields",
    );
  // A count takes an index of its own.
  const fitting = separating.filter((key) => key.length < MOST_INDICES || !kind.fields.some(({ counts }) => counts));
  return fitting.length > 0
    ? fitting
    : refuse(
        `has a counter, so it cannot ${isOrdered ? "go from node to node in a channel" : "be sent in loops over two of its fields"}`,
      );
}

export function slotGuessesFor(kind: MessageKind, protocol: Protocol): SlotGuess[] {
  const keys = keysOf(kind, protocol);
  return interval(1, MOST_COPIES).flatMap((copies) =>
    keys.map((key) => {
      const each = key.length > 0 ? ` for each ${key.map(({ name }) => `"${name}"`).join(" and ")}` : "";
      return { name: `${GUESS_PREFIX}at most ${copies} ${subjectOf(kind)}${each}`, key, copies };
    }),
  );
}

/** For each subject, the names of its guesses. */
export function guessNames(protocol: Protocol): Map<string, string[]> {
  const names = (guesses: readonly { name: string }[]): string[] => guesses.map(({ name }) => name);
  return new Map([
    ...protocol.kinds.map((kind) => [subjectOf(kind), names(slotGuessesFor(kind, protocol))] as const),
    [COUNTS, names(COUNT_GUESSES)],
  ]);
}
