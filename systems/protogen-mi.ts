// The MI protocol of the ProtoGen-MLIR report (its appendix A), with the transient states that ProtoGen derives.
// A state X_event is logically X, and waits for the end of what that event began.
//
// Corrected: the printed directory takes a PutM only in M. One that a forwarded request has made stale can also arrive
// in I, after the next owner has come and gone, and is acknowledged there too.
// The one GetM_Ack_D is two kinds here, by who sends it.
import { and, array, data, enumeration, forall, implies, nodes, optional, record, system, type Value } from "brab";

const Cache = nodes("Cache");
const Block = data("Block");
const Copy = optional(Block);
const CacheState = enumeration("CacheState", ["I", "I_load", "I_store", "M", "M_evict", "I_evict"]);
const DirectoryState = enumeration("DirectoryState", ["I", "M"]);

const mi = system("ProtoGen MI");
const { state, network, channel, table, initially, forEach, when, property } = mi;

export const { cache, directory, latest } = state({
  cache: array(Cache, record({ state: CacheState, cl: Copy })),
  directory: record({ state: DirectoryState, cl: Copy, owner: optional(Cache) }),
  latest: Block, // the value last stored; only the properties read it
});
const { owner } = directory;

export const { GetM, PutM } = network("req", {
  GetM: { from: Cache, to: "directory" }, // asks for the block
  PutM: { from: Cache, to: "directory", cl: Copy }, // gives it back
});

const { Fwd_GetM, Put_Ack } = channel("fwd", {
  Fwd_GetM: { from: "directory", to: Cache, requester: Cache }, // the owner is to hand the block over
  Put_Ack: { from: "directory", to: Cache }, // a PutM has been seen
});

const { GetM_Ack_D, Owner_Ack_D } = network("resp", {
  GetM_Ack_D: { from: "directory", to: Cache, cl: Copy }, // the block, from memory
  Owner_Ack_D: { from: Cache, to: Cache, cl: Copy }, // the block, from its last owner
});

initially(cache.isClear(), directory.state.is("I"), directory.cl.eq(latest), owner.isClear());

type To = { to: Value<typeof Cache> };
type From = { from: Value<typeof Cache> };
type WithData = { cl: Value<typeof Copy> };

// The caches

const sendGetM = ({ to }: To) => GetM.send({ from: to });
const sendPutM = ({ to }: To) => PutM.send({ from: to, cl: cache.at(to).cl });
const fill = ({ to, cl }: To & WithData) => cache.at(to).cl.set(cl);
const drop = ({ to }: To) => cache.at(to).cl.clear();
const handOver = ({ to, requester }: To & { requester: Value<typeof Cache> }) =>
  Owner_Ack_D.send({ from: to, to: requester, cl: cache.at(to).cl });

function write({ to, value }: To & { value: Value<typeof Block> }): void {
  cache.at(to).cl.set(value);
  latest.set(value);
}

table("cache", {
  events: {
    load: { to: Cache },
    store: { to: Cache },
    write: { to: Cache, value: Block }, // a store that hits
    evict: { to: Cache },
    Fwd_GetM,
    Put_Ack,
    GetM_Ack_D,
    Owner_Ack_D,
  },
  state: ({ to }) => cache.at(to).state,
  blank: "never",
  rows: {
    I: { load: [sendGetM, "I_load"], store: [sendGetM, "I_store"] },
    I_load: { Fwd_GetM: "stall", GetM_Ack_D: [fill, "M"], Owner_Ack_D: [fill, "M"] },
    I_store: { Fwd_GetM: "stall", GetM_Ack_D: [fill, "M"], Owner_Ack_D: [fill, "M"] },
    M: { write: [write], evict: [sendPutM, "M_evict"], Fwd_GetM: [handOver, drop, "I"] },
    M_evict: { Fwd_GetM: [handOver, drop, "I_evict"], Put_Ack: [drop, "I"] },
    I_evict: { Put_Ack: ["I"] },
  },
});

// The directory

const grant = ({ from }: From) => GetM_Ack_D.send({ to: from, cl: directory.cl });
const setOwner = ({ from }: From) => owner.set(from);
export const ack = ({ from }: From) => Put_Ack.send({ to: from });
const forward = ({ from }: From) =>
  forEach(Cache, (to) => when(owner.eq(to), () => Fwd_GetM.send({ to, requester: from })));

export function takeBack({ cl }: WithData): void {
  directory.cl.set(cl);
  owner.clear();
}

table("directory", {
  events: {
    GetM,
    PutM: PutM.where(({ from }) => owner.eq(from)),
    stale_PutM: PutM.where(({ from }) => owner.ne(from)),
  },
  state: () => directory.state,
  blank: "never",
  rows: {
    I: { GetM: [grant, setOwner, "M"], stale_PutM: [ack] },
    M: { GetM: [forward, setOwner], PutM: [ack, takeBack, "I"], stale_PutM: [ack] },
  },
});

const owns = (node: Value<typeof Cache>) => cache.at(node).state.is("M");

property(
  "SingleWriter",
  forall([Cache, Cache], (i, j) => implies(and(owns(i), owns(j)), i.eq(j))),
);
property(
  "LatestValue",
  forall(Cache, (i) => implies(owns(i), cache.at(i).cl.eq(latest))),
);

export default mi;
