// The directory MESI of Nagarajan, Sorin, Hill and Wood, A Primer on Memory Consistency and Cache Coherence, for one
// block. It is their MSI (msi.ts) with a state E: a cache that reads a block which no other has may write it without
// asking. A state XY_AD is on its way from X to Y, and waits for acknowledgements (A) and data (D).
//
// The tables were not compared with a copy of the book. Choices made here:
// - Data is several kinds of message, by who sends it to whom.
// - A cache in SM_AD has no entry for data from an owner. While it is still a sharer there is no owner.
// - Outside S and S_D the directory has no sharers, so every PutS there counts as the last.
// - A cache in IS_D stalls forwarded requests. They can overtake the exclusive data that makes it the owner.
import { and, array, counter, data, enumeration, forall, implies, nodes, not, optional, record, set } from "brab";
import { system, type Value } from "brab";

const Cache = nodes("Cache");
const Block = data("Block");
const Copy = optional(Block);
const Count = counter(Cache);
const CacheState = enumeration("CacheState", [
  "I",
  "IS_D",
  "IM_AD",
  "IM_A",
  "S",
  "SM_AD",
  "SM_A",
  "M",
  "E",
  "MI_A",
  "EI_A",
  "SI_A",
  "II_A",
]);
const DirectoryState = enumeration("DirectoryState", ["I", "S", "E", "M", "S_D"]);

const mesi = system("MESI");
const { state, network, channel, table, initially, forEach, when, property } = mesi;

export const { cache, directory, latest } = state({
  cache: array(Cache, record({ state: CacheState, data: Copy, acks: Count })),
  directory: record({ state: DirectoryState, data: Copy, owner: optional(Cache), sharers: set(Cache) }),
  latest: Block, // the value last stored; only the properties read it
});
const { owner, sharers } = directory;

export const { GetS, GetM, PutS, PutE, PutM } = network("requests", {
  GetS: { from: Cache, to: "directory" }, // asks for a copy to read
  GetM: { from: Cache, to: "directory" }, // asks for a copy to write
  PutS: { from: Cache, to: "directory" }, // gives up a shared copy
  PutE: { from: Cache, to: "directory" }, // gives up an exclusive copy that it has not written
  PutM: { from: Cache, to: "directory", data: Copy }, // gives up a modified copy
});

const { FwdGetS, FwdGetM, Inv, PutAck } = channel("forward", {
  FwdGetS: { from: "directory", to: Cache, requester: Cache }, // the owner is to share its copy
  FwdGetM: { from: "directory", to: Cache, requester: Cache }, // the owner is to hand its copy over
  Inv: { from: "directory", to: Cache, requester: Cache }, // a sharer is to drop its copy
  PutAck: { from: "directory", to: Cache }, // a Put has been seen
});

const { Data, ExclusiveData, OwnerData, WriteBack, InvAck } = network("responses", {
  Data: { from: "directory", to: Cache, data: Copy, acks: Count }, // and how many InvAcks will come
  ExclusiveData: { from: "directory", to: Cache, data: Copy }, // answers a GetS when no cache has the block
  OwnerData: { from: Cache, to: Cache, data: Copy }, // answers a forwarded request
  WriteBack: { from: Cache, to: "directory", data: Copy }, // the directory's copy, after a FwdGetS
  InvAck: { from: Cache, to: Cache }, // a sharer has dropped its copy
});

initially(cache.isClear(), directory.state.is("I"), directory.data.eq(latest), owner.isClear(), sharers.isEmpty());

type To = { to: Value<typeof Cache> };
type From = { from: Value<typeof Cache> };
type Forwarded = To & { requester: Value<typeof Cache> };
type WithData = { data: Value<typeof Copy> };
type WithAcks = To & { acks: Value<typeof Count> };

// The caches

const sendGetS = ({ to }: To) => GetS.send({ from: to });
const sendGetM = ({ to }: To) => GetM.send({ from: to });
const sendPutS = ({ to }: To) => PutS.send({ from: to });
const sendPutE = ({ to }: To) => PutE.send({ from: to });
const sendPutM = ({ to }: To) => PutM.send({ from: to, data: cache.at(to).data });
const sendInvAck = ({ to, requester }: Forwarded) => InvAck.send({ from: to, to: requester });
const sendData = ({ to, requester }: Forwarded) => OwnerData.send({ from: to, to: requester, data: cache.at(to).data });
const writeBack = ({ to }: To) => WriteBack.send({ from: to, data: cache.at(to).data });
const fill = ({ to, data }: To & WithData) => cache.at(to).data.set(data);
const drop = ({ to }: To) => cache.at(to).data.clear();

function write({ to, value }: To & { value: Value<typeof Block> }): void {
  cache.at(to).data.set(value);
  latest.set(value);
}

// Acknowledgements can overtake the data that says how many to expect, so the count may go below zero.
const owedAfterData = ({ to, acks }: WithAcks) => cache.at(to).acks.plus(acks);
const owedAfterAck = ({ to }: To) => cache.at(to).acks.minus(1);
const expectAcks = (message: WithAcks) => cache.at(message.to).acks.set(owedAfterData(message));
const countAck = (message: To) => cache.at(message.to).acks.set(owedAfterAck(message));
const resetAcks = ({ to }: To) => cache.at(to).acks.clear();

table("cache", {
  events: {
    Load: { to: Cache },
    Store: { to: Cache, value: Block },
    StoreMiss: { to: Cache },
    Replace: { to: Cache },
    FwdGetS,
    FwdGetM,
    Inv,
    PutAck,
    Data: Data.where((message) => owedAfterData(message).eq(0)),
    DataBeforeAcks: Data.where((message) => owedAfterData(message).ne(0)),
    ExclusiveData,
    OwnerData,
    InvAck: InvAck.where((message) => owedAfterAck(message).ne(0)),
    LastInvAck: InvAck.where((message) => owedAfterAck(message).eq(0)),
  },
  state: ({ to }) => cache.at(to).state,
  blank: "never",
  rows: {
    I: { Load: [sendGetS, "IS_D"], StoreMiss: [sendGetM, "IM_AD"] },
    IS_D: {
      FwdGetS: "stall",
      FwdGetM: "stall",
      Inv: "stall",
      Data: [fill, "S"],
      ExclusiveData: [fill, "E"],
      OwnerData: [fill, "S"],
    },
    IM_AD: {
      FwdGetS: "stall",
      FwdGetM: "stall",
      Data: [fill, resetAcks, "M"],
      DataBeforeAcks: [fill, expectAcks, "IM_A"],
      OwnerData: [fill, "M"],
      InvAck: [countAck],
    },
    IM_A: { FwdGetS: "stall", FwdGetM: "stall", InvAck: [countAck], LastInvAck: [resetAcks, "M"] },
    S: { StoreMiss: [sendGetM, "SM_AD"], Replace: [sendPutS, drop, "SI_A"], Inv: [sendInvAck, drop, "I"] },
    SM_AD: {
      FwdGetS: "stall",
      FwdGetM: "stall",
      Inv: [sendInvAck, drop, "IM_AD"],
      Data: [fill, resetAcks, "M"],
      DataBeforeAcks: [fill, expectAcks, "SM_A"],
      InvAck: [countAck],
    },
    SM_A: { FwdGetS: "stall", FwdGetM: "stall", InvAck: [countAck], LastInvAck: [resetAcks, "M"] },
    M: {
      Store: [write],
      Replace: [sendPutM, "MI_A"],
      FwdGetS: [sendData, writeBack, "S"],
      FwdGetM: [sendData, drop, "I"],
    },
    E: {
      Store: [write, "M"],
      Replace: [sendPutE, "EI_A"],
      FwdGetS: [sendData, writeBack, "S"],
      FwdGetM: [sendData, drop, "I"],
    },
    MI_A: { FwdGetS: [sendData, writeBack, drop, "SI_A"], FwdGetM: [sendData, drop, "II_A"], PutAck: [drop, "I"] },
    EI_A: { FwdGetS: [sendData, writeBack, drop, "SI_A"], FwdGetM: [sendData, drop, "II_A"], PutAck: [drop, "I"] },
    SI_A: { Inv: [sendInvAck, "II_A"], PutAck: ["I"] },
    II_A: { PutAck: ["I"] },
  },
});

// The directory

const others = ({ from }: From) => sharers.without(from);
const grant = ({ from }: From) => Data.send({ to: from, data: directory.data, acks: 0 });
const grantCounting = (get: From) => Data.send({ to: get.from, data: directory.data, acks: others(get).size() });
const grantExclusive = ({ from }: From) => ExclusiveData.send({ to: from, data: directory.data });
export const ack = ({ from }: From) => PutAck.send({ to: from });
const addSharer = ({ from }: From) => sharers.add(from);
const removeSharer = ({ from }: From) => sharers.remove(from);
const setOwner = ({ from }: From) => owner.set(from);
const clearOwner = () => owner.clear();
const copyToMemory = ({ data }: WithData) => directory.data.set(data);

function invalidate(get: From): void {
  Inv.multicast(others(get), { requester: get.from });
  sharers.clear();
}

/** The pointer may be none, so the owner is found among all caches. */
const withOwner = (act: (node: Value<typeof Cache>) => void) =>
  forEach(Cache, (node) => when(owner.eq(node), () => act(node)));
const forwardGetS = ({ from }: From) => withOwner((to) => FwdGetS.send({ to, requester: from }));
const forwardGetM = ({ from }: From) => withOwner((to) => FwdGetM.send({ to, requester: from }));
const ownerShares = () => withOwner((node) => sharers.add(node));

table("directory", {
  events: {
    GetS,
    GetM,
    PutS: PutS.where((put) => not(others(put).isEmpty())),
    LastPutS: PutS.where((put) => others(put).isEmpty()),
    PutE: PutE.where(({ from }) => owner.eq(from)),
    StalePutE: PutE.where(({ from }) => owner.ne(from)),
    PutM: PutM.where(({ from }) => owner.eq(from)),
    StalePutM: PutM.where(({ from }) => owner.ne(from)),
    WriteBack,
  },
  state: () => directory.state,
  blank: "never",
  rows: {
    I: {
      GetS: [grantExclusive, setOwner, "E"],
      GetM: [grant, setOwner, "M"],
      LastPutS: [ack],
      StalePutE: [ack],
      StalePutM: [ack],
    },
    S: {
      GetS: [grant, addSharer],
      GetM: [grantCounting, invalidate, setOwner, "M"],
      PutS: [removeSharer, ack],
      LastPutS: [removeSharer, ack, "I"],
      StalePutE: [removeSharer, ack],
      StalePutM: [removeSharer, ack],
    },
    E: {
      GetS: [forwardGetS, addSharer, ownerShares, clearOwner, "S_D"],
      GetM: [forwardGetM, setOwner, "M"],
      LastPutS: [ack],
      PutE: [clearOwner, ack, "I"],
      StalePutE: [ack],
      PutM: [copyToMemory, clearOwner, ack, "I"],
      StalePutM: [ack],
    },
    M: {
      GetS: [forwardGetS, addSharer, ownerShares, clearOwner, "S_D"],
      GetM: [forwardGetM, setOwner],
      LastPutS: [ack],
      StalePutE: [ack],
      PutM: [copyToMemory, clearOwner, ack, "I"],
      StalePutM: [ack],
    },
    S_D: {
      GetS: "stall",
      GetM: "stall",
      PutS: [removeSharer, ack],
      LastPutS: [removeSharer, ack],
      StalePutE: [removeSharer, ack],
      StalePutM: [removeSharer, ack],
      WriteBack: [copyToMemory, "S"],
    },
  },
});

const canRead = (node: Value<typeof Cache>) => cache.at(node).state.is("S", "SM_AD", "SM_A", "E", "M");

property(
  "SingleWriter",
  forall([Cache, Cache], (i, j) => implies(and(i.ne(j), cache.at(i).state.is("E", "M")), not(canRead(j)))),
);
property(
  "LatestValue",
  forall(Cache, (i) => implies(canRead(i), cache.at(i).data.eq(latest))),
);

export default mesi;
