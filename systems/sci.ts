// The sharing list of the Scalable Coherent Interface, as cut down by Oliver Pugh, A Synthesisable VHDL Model For SCI
// Cache Coherence Protocols (2005), for one block. Memory points to the head of a doubly linked list of the caches that
// share it. A reader joins at the head. A writer leaves the list, becomes its head, and purges the rest.
// Messages go by the numbers of the report's table 3.1.
//
// NOT PROVED FOR EVERY SIZE. `brab explore systems/sci.ts -n 6` checks it, as it does each smaller size, and a proof
// attempt finds no end. That a purge meets every copy rests on each being reachable from the head, and brab's invariants
// cannot tell a list from a list with a separate ring of entries beside it.
//
// Where this differs from the report:
// - It has no states for transactions that overlap. Here one runs at a time, and the waiting states are named.
// - It holds that a purge (8) never finds the head of an empty list. One does when the tail of a list of two writes.
//   Here that head answers as a tail would. faulty/sci.ts has it forward the purge, as the other head does.
// - A regular entry that leaves is said to update the same backward pointer twice. The second update (10) is of the
//   forward pointer of the entry before it.
// - A read request (4) also sets the old head's backward pointer, as chapter 2 says and the transaction's own text omits.
// - 7 and 13 both say that a purge is complete, and are one message.
import { and, array, bool, data, enumeration, forall, implies, nodes, not, optional, record } from "brab";
import { system, type System, type Value } from "brab";

const Node = nodes("Node");
type Node = Value<typeof Node>;
const Pointer = optional(Node);
const Block = data("Block");
const Copy = optional(Block);
const CacheState = enumeration("CacheState", [
  "Invalid",
  "HOEL", // head of an empty list: the only copy, which may be written
  "HOL", // head of a list
  "RLE", // regular list entry
  "TLE", // tail list entry
  "Reading", // waits for the data
  "Writing", // waits until the list is purged
  "Resigning", // was the head, and waits for its successor to take over
  "Unlinking", // was a regular entry, and waits for its successor to point past it
  "Leaving", // waits for its predecessor to do so
]);

const sci = system("SCI");
const { state, network, table, initially, requires, when, forEach, property, canAlwaysReach } = sci;

const { cache, memory, busy, latest } = state({
  // `toWrite` is what the processor waits to write. It replaces the whole block.
  cache: array(Node, record({ state: CacheState, data: Copy, forw: Pointer, back: Pointer, toWrite: Copy })),
  memory: record({ state: enumeration("MemoryState", ["NotShared", "Shared"]), data: Copy, head: Pointer }),
  busy: bool, // a transaction is under way
  latest: Copy, // the value last written; only the properties read it
});

const { Read, Write, Claim, NewHead, Flush } = network("toMemory", {
  Read: { from: Node, to: "memory" }, // 1: a read miss
  Write: { from: Node, to: "memory" }, // 2: a write miss
  Claim: { from: Node, to: "memory" }, // 11: a writer that has left the list is to be its head
  NewHead: { from: Node, to: "memory", head: Pointer }, // 11, without a purge: the head has left
  Flush: { from: Node, to: "memory", data: Copy }, // 15: the last copy is given up
});

const { Data, Granted, ReadHead, WriteHead, PurgeHead } = network("fromMemory", {
  Data: { from: "memory", to: Node, data: Copy }, // 3: to a reader, when there is no list
  Granted: { from: "memory", to: Node }, // 3: to a writer, when there is no list
  ReadHead: { from: "memory", to: Node, requester: Node }, // 4: the head is to give way to a reader
  WriteHead: { from: "memory", to: Node, requester: Node }, // 5: or to a writer from outside the list
  PurgeHead: { from: "memory", to: Node, requester: Node }, // 8: or to one that was in it
});

const { HeadData, Purge, Purged, HeadUpdate, SetBack, SetForw, TailUpdate, Confirm } = network("list", {
  HeadData: { from: Node, to: Node, data: Copy }, // 6: from the old head to the new
  Purge: { from: Node, to: Node, requester: Node }, // 8: drop your copy, and pass this on
  Purged: { from: Node, to: Node }, // 7 and 13: from the tail to the writer
  HeadUpdate: { from: Node, to: Node }, // 0: you are the head now
  SetBack: { from: Node, to: Node, pointer: Pointer }, // 9
  SetForw: { from: Node, to: Node, pointer: Pointer }, // 10
  TailUpdate: { from: Node, to: Node }, // 14: you are the tail now
  Confirm: { from: Node, to: Node }, // 12: answers those four
});

initially(cache.isClear(), memory.state.is("NotShared"), memory.head.isClear(), not(busy));
initially(not(latest.isClear()), memory.data.eq(latest));

type To = { to: Node };
type From = { from: Node };
type Forwarded = To & { requester: Node };
type WithData = { data: Value<typeof Copy> };
type WithPointer = To & { pointer: Value<typeof Pointer> };
type Store = To & { value: Value<typeof Block> };

/** A pointer may be none, so its node is found among all. */
const follow = (pointer: Value<typeof Pointer>, act: (node: Node) => void) =>
  forEach(Node, (node) => when(pointer.eq(node), () => act(node)));

const idle = () => requires(not(busy));
const finish = () => busy.set(false);

function begin(): void {
  idle();
  busy.set(true);
}

// The caches

const sendRead = ({ to }: To) => Read.send({ from: to });
const sendWrite = ({ to }: To) => Write.send({ from: to });
const sendClaim = ({ to }: To) => Claim.send({ from: to });
const sendFlush = ({ to }: To) => Flush.send({ from: to, data: cache.at(to).data });
const sendNewHead = ({ to }: To) => NewHead.send({ from: to, head: cache.at(to).forw });
const sendData = ({ to, requester }: Forwarded) => HeadData.send({ from: to, to: requester, data: cache.at(to).data });
const sendPurged = ({ to, requester }: Forwarded) => Purged.send({ from: to, to: requester });
const confirm = ({ from, to }: From & To) => Confirm.send({ from: to, to: from });

export const passPurge = ({ to: from, requester }: Forwarded) =>
  follow(cache.at(from).forw, (to) => Purge.send({ from, to, requester }));
const startPurge = ({ to }: To) => passPurge({ to, requester: to });
const resign = ({ to: from }: To) => follow(cache.at(from).forw, (to) => HeadUpdate.send({ from, to }));
const leaveTail = ({ to: from }: To) => follow(cache.at(from).back, (to) => TailUpdate.send({ from, to }));
const unlinkNext = ({ to: from }: To) =>
  follow(cache.at(from).forw, (to) => SetBack.send({ from, to, pointer: cache.at(from).back }));
const unlinkPrevious = ({ to: from }: To) =>
  follow(cache.at(from).back, (to) => SetForw.send({ from, to, pointer: cache.at(from).forw }));

const fill = ({ to, data }: To & WithData) => cache.at(to).data.set(data);
const precede = ({ from, to }: From & To) => cache.at(to).forw.set(from);
const giveWay = ({ to, requester }: Forwarded) => cache.at(to).back.set(requester);
const setBack = ({ to, pointer }: WithPointer) => cache.at(to).back.set(pointer);
const setForw = ({ to, pointer }: WithPointer) => cache.at(to).forw.set(pointer);
const clearBack = ({ to }: To) => cache.at(to).back.clear();
const clearForw = ({ to }: To) => cache.at(to).forw.clear();
const wipe = ({ to }: To) => cache.at(to).clear();
const hold = ({ to, value }: Store) => cache.at(to).toWrite.set(value);

function write({ to, value }: Store): void {
  cache.at(to).data.set(value);
  latest.set(value);
}

function writeHeld({ to }: To): void {
  const { toWrite } = cache.at(to);
  cache.at(to).clear();
  cache.at(to).data.set(toWrite);
  latest.set(toWrite);
}

const wantsToWrite = ({ to }: To) => not(cache.at(to).toWrite.isClear());

table("cache", {
  events: {
    Load: { to: Node }, // one that hits changes nothing
    Store: { to: Node, value: Block },
    Evict: { to: Node },
    Data,
    Granted,
    ReadHead,
    WriteHead,
    PurgeHead,
    HeadData,
    Purge,
    Purged,
    HeadUpdate,
    SetBack,
    SetForw,
    TailUpdate,
    ConfirmToWrite: Confirm.where(wantsToWrite),
    ConfirmToEvict: Confirm.where((message) => not(wantsToWrite(message))),
  },
  state: ({ to }) => cache.at(to).state,
  blank: "never",
  rows: {
    Invalid: { Load: [begin, sendRead, "Reading"], Store: [begin, hold, sendWrite, "Writing"] },
    HOEL: {
      Store: [idle, write],
      Evict: [begin, sendFlush, wipe, "Invalid"],
      ReadHead: [giveWay, sendData, "TLE"],
      WriteHead: [sendPurged, wipe, "Invalid"],
      PurgeHead: [sendPurged, wipe, "Invalid"],
    },
    HOL: {
      Store: [begin, hold, startPurge, "Writing"],
      Evict: [begin, resign, "Resigning"],
      ReadHead: [giveWay, sendData, "RLE"],
      WriteHead: [passPurge, wipe, "Invalid"],
      PurgeHead: [passPurge, wipe, "Invalid"],
      SetForw: [setForw, confirm],
      TailUpdate: [clearForw, confirm, "HOEL"],
    },
    RLE: {
      Store: [begin, hold, unlinkNext, "Unlinking"],
      Evict: [begin, unlinkNext, "Unlinking"],
      Purge: [passPurge, wipe, "Invalid"],
      HeadUpdate: [clearBack, confirm, "HOL"],
      SetBack: [setBack, confirm],
      SetForw: [setForw, confirm],
      TailUpdate: [clearForw, confirm, "TLE"],
    },
    TLE: {
      Store: [begin, hold, leaveTail, "Leaving"],
      Evict: [begin, leaveTail, "Leaving"],
      Purge: [sendPurged, wipe, "Invalid"],
      HeadUpdate: [clearBack, confirm, "HOEL"],
      SetBack: [setBack, confirm],
    },
    Reading: { Data: [fill, finish, "HOEL"], HeadData: [fill, precede, finish, "HOL"] },
    Writing: { Granted: [writeHeld, finish, "HOEL"], Purged: [writeHeld, finish, "HOEL"] },
    Resigning: { ConfirmToEvict: [sendNewHead, wipe, "Invalid"] },
    Unlinking: { ConfirmToWrite: [unlinkPrevious, "Leaving"], ConfirmToEvict: [unlinkPrevious, "Leaving"] },
    Leaving: { ConfirmToWrite: [sendClaim, "Writing"], ConfirmToEvict: [wipe, finish, "Invalid"] },
  },
});

// Memory

const makeHead = ({ from }: From) => memory.head.set(from);
const supply = ({ from }: From) => Data.send({ to: from, data: memory.data });
const grant = ({ from }: From) => Granted.send({ to: from });
const askHead = (kind: typeof ReadHead) => (request: From) =>
  follow(memory.head, (to) => kind.send({ to, requester: request.from }));
const moveHead = ({ head }: { head: Value<typeof Pointer> }) => memory.head.set(head);

function takeBack({ data }: WithData): void {
  memory.data.set(data);
  memory.head.clear();
}

table("memory", {
  events: { Read, Write, Claim, NewHead, Flush },
  state: () => memory.state,
  blank: "never",
  rows: {
    NotShared: { Read: [supply, makeHead, "Shared"], Write: [grant, makeHead, "Shared"] },
    Shared: {
      Read: [askHead(ReadHead), makeHead],
      Write: [askHead(WriteHead), makeHead],
      Claim: [askHead(PurgeHead), makeHead],
      NewHead: [moveHead, finish],
      Flush: [takeBack, finish, "NotShared"],
    },
  },
});

const hasCopy = (node: Node) => cache.at(node).state.is("HOEL", "HOL", "RLE", "TLE");

// A copy that may be written is the only copy.
property(
  "SingleWriter",
  forall([Node, Node], (i, j) => implies(and(i.ne(j), cache.at(i).state.is("HOEL")), not(hasCopy(j)))),
);

// Every copy holds the value last written, and so does memory when there is no list.
property(
  "LatestValue",
  and(
    forall(Node, (i) => implies(hasCopy(i), cache.at(i).data.eq(latest))),
    implies(memory.state.is("NotShared"), memory.data.eq(latest)),
  ),
);

// Every transaction can finish.
canAlwaysReach("Quiet", not(busy));

/** A variant in which the head of an empty list answers a purge in another way. */
export function withLonePurge(name: string, answer: (purge: Forwarded) => void): System {
  const variant = sci.variant(name);
  variant.replaceRule("cache: PurgeHead in HOEL", PurgeHead, (purge) => {
    requires(cache.at(purge.to).state.is("HOEL"));
    answer(purge);
    wipe(purge);
  });
  return variant;
}

export default sci;
