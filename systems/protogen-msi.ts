// The MSI protocol of the ProtoGen-MLIR report (its appendix B), with the transient states that ProtoGen derives.
// A state X_event is logically X, and waits for the end of what that event began. A sharer asks to write with an
// Upgrade, and a writer counts the acknowledgements that it expects and those that it has received.
//
// Corrected:
// - An Upgrade whose sender has lost its copy on the way is served as a GetM, as the report proposes in section 4.2.
// - The printed directory has no entry for GetM in S, for PutS outside S, or for PutM outside M. All can arrive.
// - Its entry for Upgrade breaks off before it invalidates the sharers and notes the owner.
// - The printed cache does not keep the data of a GetM_Ack_AD.
// Inv_Ack and Put_Ack carry no data here, since nobody reads it. GetS_Ack is two kinds, by who sends it.
import { and, array, counter, data, enumeration, forall, implies, nodes, not, optional, record, set } from "brab";
import { system, type Value } from "brab";

const Cache = nodes("Cache");
const Block = data("Block");
const Copy = optional(Block);
const Count = counter(Cache);
const CacheState = enumeration("CacheState", [
  "I",
  "I_load",
  "I_store",
  "I_store_acks",
  "S",
  "S_store",
  "S_store_acks",
  "S_evict",
  "M",
  "M_evict",
  "I_evict",
]);
// A directory is Blocked by a request for which it has no entry. This one has an entry for each.
const DirectoryState = enumeration("DirectoryState", ["I", "S", "M", "M_GetS", "Blocked"]);

const msi = system("ProtoGen MSI");
const { state, network, channel, table, initially, forEach, when, property } = msi;

export const { cache, directory, latest } = state({
  cache: array(Cache, record({ state: CacheState, cl: Copy, acksReceived: Count, acksExpected: Count })),
  directory: record({ state: DirectoryState, cl: Copy, owner: optional(Cache), sharers: set(Cache) }),
  latest: Block, // the value last stored; only the properties read it
});
const { owner, sharers } = directory;

export const { GetS, GetM, Upgrade, PutS, PutM } = network("req", {
  GetS: { from: Cache, to: "directory" }, // asks for a copy to read
  GetM: { from: Cache, to: "directory" }, // asks for a copy to write
  Upgrade: { from: Cache, to: "directory" }, // asks to write the copy that it has
  PutS: { from: Cache, to: "directory" }, // gives up a shared copy
  PutM: { from: Cache, to: "directory", cl: Copy }, // gives up a modified copy
});

const { Fwd_GetS, Fwd_GetM, Inv, Put_Ack } = channel("fwd", {
  Fwd_GetS: { from: "directory", to: Cache, requester: Cache }, // the owner is to share its copy
  Fwd_GetM: { from: "directory", to: Cache, requester: Cache }, // the owner is to hand its copy over
  Inv: { from: "directory", to: Cache, requester: Cache }, // a sharer is to drop its copy
  Put_Ack: { from: "directory", to: Cache }, // a Put has been seen
});

const { GetS_Ack, Owner_GetS_Ack, GetM_Ack_AD, GetM_Ack_D, WB, Inv_Ack } = network("resp", {
  GetS_Ack: { from: "directory", to: Cache, cl: Copy }, // a copy to read, from memory
  Owner_GetS_Ack: { from: Cache, to: Cache, cl: Copy }, // a copy to read, from the owner
  GetM_Ack_AD: { from: "directory", to: Cache, cl: Copy, acksExpected: Count }, // a copy to write, after so many Inv_Acks
  GetM_Ack_D: { from: Cache, to: Cache, cl: Copy }, // a copy to write, from the owner
  WB: { from: Cache, to: "directory", cl: Copy }, // the directory's copy, after a Fwd_GetS
  Inv_Ack: { from: Cache, to: Cache }, // a sharer has dropped its copy
});

initially(cache.isClear(), directory.state.is("I"), directory.cl.eq(latest), owner.isClear(), sharers.isEmpty());

type To = { to: Value<typeof Cache> };
type From = { from: Value<typeof Cache> };
type Forwarded = To & { requester: Value<typeof Cache> };
type WithData = { cl: Value<typeof Copy> };
type WithAcks = To & { acksExpected: Value<typeof Count> };

// The caches

const sendGetS = ({ to }: To) => GetS.send({ from: to });
const sendGetM = ({ to }: To) => GetM.send({ from: to });
const sendUpgrade = ({ to }: To) => Upgrade.send({ from: to });
const sendPutS = ({ to }: To) => PutS.send({ from: to });
const sendPutM = ({ to }: To) => PutM.send({ from: to, cl: cache.at(to).cl });
const sendInvAck = ({ to, requester }: Forwarded) => Inv_Ack.send({ from: to, to: requester });
const handOver = ({ to, requester }: Forwarded) => GetM_Ack_D.send({ from: to, to: requester, cl: cache.at(to).cl });
const fill = ({ to, cl }: To & WithData) => cache.at(to).cl.set(cl);
const drop = ({ to }: To) => cache.at(to).cl.clear();

function share({ to, requester }: Forwarded): void {
  Owner_GetS_Ack.send({ from: to, to: requester, cl: cache.at(to).cl });
  WB.send({ from: to, cl: cache.at(to).cl });
}

function write({ to, value }: To & { value: Value<typeof Block> }): void {
  cache.at(to).cl.set(value);
  latest.set(value);
}

const hasAllAcks = ({ to, acksExpected }: WithAcks) => acksExpected.eq(cache.at(to).acksReceived);
const isLastAck = ({ to }: To) => cache.at(to).acksExpected.eq(cache.at(to).acksReceived.plus(1));
const expectAcks = ({ to, acksExpected }: WithAcks) => cache.at(to).acksExpected.set(acksExpected);
const countAck = ({ to }: To) => cache.at(to).acksReceived.set(cache.at(to).acksReceived.plus(1));

function resetAcks({ to }: To): void {
  cache.at(to).acksReceived.clear();
  cache.at(to).acksExpected.clear();
}

const notYetOwner = { Fwd_GetS: "stall", Fwd_GetM: "stall" } as const;

table("cache", {
  events: {
    load: { to: Cache },
    store: { to: Cache },
    write: { to: Cache, value: Block }, // a store that hits
    evict: { to: Cache },
    Fwd_GetS,
    Fwd_GetM,
    Inv,
    Put_Ack,
    GetS_Ack,
    Owner_GetS_Ack,
    GetM_Ack_D,
    GetM_Ack_AD: GetM_Ack_AD.where(hasAllAcks),
    early_GetM_Ack_AD: GetM_Ack_AD.where((message) => not(hasAllAcks(message))),
    Inv_Ack: Inv_Ack.where((message) => not(isLastAck(message))),
    last_Inv_Ack: Inv_Ack.where(isLastAck),
  },
  state: ({ to }) => cache.at(to).state,
  blank: "never",
  rows: {
    I: { load: [sendGetS, "I_load"], store: [sendGetM, "I_store"] },
    I_load: { Inv: "stall", GetS_Ack: [fill, "S"], Owner_GetS_Ack: [fill, "S"] },
    I_store: {
      ...notYetOwner,
      GetM_Ack_D: [fill, "M"],
      GetM_Ack_AD: [fill, resetAcks, "M"],
      early_GetM_Ack_AD: [fill, expectAcks, "I_store_acks"],
      Inv_Ack: [countAck],
    },
    I_store_acks: { ...notYetOwner, Inv_Ack: [countAck], last_Inv_Ack: [resetAcks, "M"] },
    S: { store: [sendUpgrade, "S_store"], evict: [sendPutS, drop, "S_evict"], Inv: [sendInvAck, drop, "I"] },
    S_store: {
      ...notYetOwner,
      Inv: [sendInvAck, drop, "I_store"],
      GetM_Ack_AD: [fill, resetAcks, "M"],
      early_GetM_Ack_AD: [fill, expectAcks, "S_store_acks"],
      Inv_Ack: [countAck],
    },
    S_store_acks: { ...notYetOwner, Inv_Ack: [countAck], last_Inv_Ack: [resetAcks, "M"] },
    S_evict: { Inv: [sendInvAck, "I_evict"], Put_Ack: ["I"] },
    M: { write: [write], evict: [sendPutM, "M_evict"], Fwd_GetS: [share, "S"], Fwd_GetM: [handOver, drop, "I"] },
    M_evict: { Fwd_GetS: [share, drop, "S_evict"], Fwd_GetM: [handOver, drop, "I_evict"], Put_Ack: [drop, "I"] },
    I_evict: { Put_Ack: ["I"] },
  },
});

// The directory

const others = ({ from }: From) => sharers.without(from);
const ack = ({ from }: From) => Put_Ack.send({ to: from });
const removeSharer = ({ from }: From) => sharers.remove(from);
const copyToMemory = ({ cl }: WithData) => directory.cl.set(cl);
const clearOwner = () => owner.clear();

/** The pointer may be none, so the owner is found among all caches. */
const withOwner = (act: (node: Value<typeof Cache>) => void) =>
  forEach(Cache, (node) => when(owner.eq(node), () => act(node)));

function grantS({ from }: From): void {
  GetS_Ack.send({ to: from, cl: directory.cl });
  sharers.add(from);
}

function grantM(get: From): void {
  GetM_Ack_AD.send({ to: get.from, cl: directory.cl, acksExpected: others(get).size() });
  Inv.multicast(others(get), { requester: get.from });
  sharers.clear();
  owner.set(get.from);
}

function forwardGetS({ from }: From): void {
  withOwner((to) => Fwd_GetS.send({ to, requester: from }));
  withOwner((node) => sharers.add(node));
  sharers.add(from);
  owner.clear();
}

function forwardGetM({ from }: From): void {
  withOwner((to) => Fwd_GetM.send({ to, requester: from }));
  owner.set(from);
}

table("directory", {
  events: {
    GetS,
    GetM,
    Upgrade,
    PutS: PutS.where((put) => not(others(put).isEmpty())),
    last_PutS: PutS.where((put) => others(put).isEmpty()),
    PutM: PutM.where(({ from }) => owner.eq(from)),
    stale_PutM: PutM.where(({ from }) => owner.ne(from)),
    WB,
  },
  state: () => directory.state,
  rows: {
    I: {
      GetS: [grantS, "S"],
      GetM: [grantM, "M"],
      Upgrade: [grantM, "M"],
      last_PutS: [ack],
      stale_PutM: [ack],
      WB: "never",
    },
    S: {
      GetS: [grantS],
      GetM: [grantM, "M"],
      Upgrade: [grantM, "M"],
      PutS: [removeSharer, ack],
      last_PutS: [removeSharer, ack, "I"],
      stale_PutM: [removeSharer, ack],
      WB: "never",
    },
    M: {
      GetS: [forwardGetS, "M_GetS"],
      GetM: [forwardGetM],
      Upgrade: [forwardGetM],
      last_PutS: [ack],
      PutM: [copyToMemory, clearOwner, ack, "I"],
      stale_PutM: [ack],
      WB: "never",
    },
    M_GetS: { WB: [copyToMemory, "S"] },
  },
});

const canRead = (node: Value<typeof Cache>) => cache.at(node).state.is("S", "S_store", "S_store_acks", "M");

property(
  "SingleWriter",
  forall([Cache, Cache], (i, j) => implies(and(i.ne(j), cache.at(i).state.is("M")), not(canRead(j)))),
);
property(
  "LatestValue",
  forall(Cache, (i) => implies(canRead(i), cache.at(i).cl.eq(latest))),
);

export default msi;
