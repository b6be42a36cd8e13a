// ESI, the write-update directory protocol of Gizem Yağan, A Scalable Cache Coherent Memory Architecture for
// Reconfigurable Computing (2019), tables 3.2 to 3.5, for one word of one line. There is no M: a copy has a dirty bit, and
// a store to a shared copy updates the others. The directory serves one request at a time.
//
// The design relies on its compiler, which lets no access to a word start before an earlier store to it is acknowledged.
// Misses and replacements do overlap with stores, since the line has other words.
//
// Where this differs from the thesis:
// - It writes every flush to the L2 cache, and holds that their order does not matter. But a flush can be on its way
//   while another cache stores and flushes, and then overwrites the newer word. Here the directory remembers the last
//   cache that could write, and drops the word of any other. faulty/esi.ts writes them all.
// - It carries replies and the directory's own requests on two networks, where an update can overtake the line that it
//   is meant for. Here they share one ordered channel.
// - Section 4.4 has a cache write a shared word before its remote store is acknowledged. This follows section 3.2.2,
//   where it writes after.
import { and, array, bool, data, enumeration, forall, implies, nodes, not, optional, record, set } from "brab";
import { system, type System, type Value } from "brab";

const Cache = nodes("Cache");
const Word = data("Word");
const Copy = optional(Word);
const CacheState = enumeration("CacheState", [
  "I",
  "Missing", // waits for the line
  "E",
  "S",
  "Storing", // in S, and waits until the other copies are updated
  "Victim", // replaced, and kept in the victim cache until the directory knows
]);
const DirectoryState = enumeration("DirectoryState", [
  "Idle",
  "Read", // is to ask an owner for the line
  "ReadWait",
  "Update", // is to update the next owner, or to acknowledge the store
  "UpdateWait",
]);

const esi = system("ESI");
const { state, network, channel, table, initially, requires, when, forEach, property } = esi;

export const { cache, directory, l2, store, latest } = state({
  cache: array(Cache, record({ state: CacheState, dirty: bool, data: Copy })),
  directory: record({
    state: DirectoryState,
    owners: set(Cache),
    requester: optional(Cache), // whose request is being served
    word: Copy, // what it stores
    toUpdate: set(Cache), // the owners that have not been sent that word
    writer: optional(Cache), // the owner that last stored remotely, or was given the line in E
  }),
  l2: Copy,
  store: Copy, // the word of the one store that is not yet acknowledged
  latest: Copy, // the word of the last that is; only the properties read it
});
const { owners, requester, toUpdate, writer } = directory;

const { LineRead, RemoteStore, Flush, Abandon, OwnerLine, UpdateAck } = network("up", {
  LineRead: { from: Cache, to: "directory" }, // a miss
  RemoteStore: { from: Cache, to: "directory", data: Copy }, // a store to a shared copy
  Flush: { from: Cache, to: "directory", data: Copy }, // a dirty copy is replaced
  Abandon: { from: Cache, to: "directory" }, // a clean one is
  OwnerLine: { from: Cache, to: "directory", data: Copy }, // answers Fetch
  UpdateAck: { from: Cache, to: "directory" }, // answers Update
});

const { LineE, LineS, Ack, Fetch, Update } = channel("down", {
  LineE: { from: "directory", to: Cache, data: Copy }, // the only copy
  LineS: { from: "directory", to: Cache, data: Copy }, // one of several
  Ack: { from: "directory", to: Cache }, // a remote store, flush or abandon is done
  Fetch: { from: "directory", to: Cache }, // another cache's line read
  Update: { from: "directory", to: Cache, data: Copy }, // another cache's remote store
});

initially(cache.isClear(), directory.isClear(), not(latest.isClear()), l2.eq(latest), store.isClear());

type To = { to: Value<typeof Cache> };
type From = { from: Value<typeof Cache> };
type WithData = { data: Value<typeof Copy> };
type Store = To & { value: Value<typeof Word> };

// The caches

const miss = ({ to }: To) => LineRead.send({ from: to });
const fill = ({ to, data }: To & WithData) => cache.at(to).data.set(data);
const supply = ({ to }: To) => OwnerLine.send({ from: to, data: cache.at(to).data });
const confirm = ({ to }: To) => UpdateAck.send({ from: to });
const drop = ({ to }: To) => cache.at(to).clear();

function replace({ to }: To): void {
  const { dirty, data } = cache.at(to);
  when(dirty, () => Flush.send({ from: to, data })).otherwise(() => Abandon.send({ from: to }));
}

function write({ to, value }: Store): void {
  cache.at(to).data.set(value);
  cache.at(to).dirty.set(true);
  latest.set(value);
}

const waitForTurn = () => requires(store.isClear());

function storeRemotely({ to, value }: Store): void {
  store.set(value);
  RemoteStore.send({ from: to, data: value });
}

function finishStore({ to }: To): void {
  cache.at(to).data.set(store);
  cache.at(to).dirty.set(true);
  latest.set(store);
  store.clear();
}

table("cache", {
  // A load that hits changes nothing, and a store that misses is a miss and then a store.
  events: {
    Miss: { to: Cache },
    Store: { to: Cache, value: Word },
    Replace: { to: Cache },
    LineE,
    LineS,
    Ack,
    Fetch,
    Update,
  },
  state: ({ to }) => cache.at(to).state,
  blank: "never",
  rows: {
    I: { Miss: [miss, "Missing"] },
    Missing: { LineE: [fill, "E"], LineS: [fill, "S"] },
    E: { Store: [waitForTurn, write], Replace: [replace, "Victim"], Fetch: [supply, "S"] },
    S: {
      Store: [waitForTurn, storeRemotely, "Storing"],
      Replace: [replace, "Victim"],
      Fetch: [supply],
      Update: [fill, confirm],
    },
    Storing: { Ack: [finishStore, "S"], Fetch: [supply] },
    Victim: { Ack: [drop, "I"], Fetch: [supply], Update: [fill, confirm] },
  },
});

// The directory

const serve = ({ from }: From) => requester.set(from);

/** The pointer may be none, so the requester is found among all caches. */
function answer(reply: (to: Value<typeof Cache>) => void): void {
  forEach(Cache, (node) => when(requester.eq(node), () => reply(node)));
  requester.clear();
}

function grantFromL2({ from }: From): void {
  LineE.send({ to: from, data: l2 });
  owners.add(from);
  writer.set(from);
}

function fetch({ to }: To): void {
  requires(owners.has(to));
  Fetch.send({ to });
}

const grantShared = ({ data }: WithData) =>
  answer((to) => {
    LineS.send({ to, data });
    owners.add(to);
  });

function startUpdates({ from, data }: From & WithData): void {
  directory.word.set(data);
  toUpdate.set(owners.without(from));
  writer.set(from);
}

function update({ to }: To): void {
  requires(toUpdate.has(to));
  Update.send({ to, data: directory.word });
  toUpdate.remove(to);
}

function finishUpdates(): void {
  requires(toUpdate.isEmpty());
  answer((to) => Ack.send({ to }));
  directory.word.clear();
}

const writeBack = ({ from, data }: From & WithData) => when(writer.eq(from), () => l2.set(data));

function release({ from }: From): void {
  owners.remove(from);
  when(writer.eq(from), () => writer.clear());
  Ack.send({ to: from });
}

// The thesis tests only the owners. By WriterOwns that is the same, but no proof is found without the second test.
const isUncached = and(owners.isEmpty(), writer.isClear());

const busy = {
  FirstRead: "stall",
  LaterRead: "stall",
  RemoteStore: "stall",
  Flush: "stall",
  Abandon: "stall",
} as const;

table("directory", {
  events: {
    FirstRead: LineRead.where(() => isUncached),
    LaterRead: LineRead.where(() => not(isUncached)),
    RemoteStore,
    Flush,
    Abandon,
    OwnerLine,
    UpdateAck,
    Pick: { to: Cache }, // any owner, where the design takes the one with the lowest number
    Finish: {},
  },
  state: () => directory.state,
  blank: "never",
  rows: {
    Idle: {
      FirstRead: [grantFromL2],
      LaterRead: [serve, "Read"],
      RemoteStore: [serve, startUpdates, "Update"],
      Flush: [writeBack, release],
      Abandon: [release],
    },
    Read: { ...busy, Pick: [fetch, "ReadWait"] },
    ReadWait: { ...busy, OwnerLine: [grantShared, "Idle"] },
    Update: { ...busy, Pick: [update, "UpdateWait"], Finish: [finishUpdates, "Idle"] },
    UpdateWait: { ...busy, UpdateAck: ["Update"] },
  },
});

const hits = (node: Value<typeof Cache>) => cache.at(node).state.is("E", "S", "Storing");

// An exclusive copy is the only copy.
property(
  "Exclusive",
  forall([Cache, Cache], (i, j) => implies(and(i.ne(j), cache.at(i).state.is("E")), not(hits(j)))),
);

// Whenever the compiler allows a load, a hit returns the word last stored.
property(
  "LatestValue",
  forall(Cache, (i) => implies(and(store.isClear(), hits(i)), cache.at(i).data.eq(latest))),
);

// The L2 cache has that word unless there is a writer, and a writer has the line.
property("LatestInL2", implies(writer.isClear(), l2.eq(latest)));
property(
  "WriterOwns",
  forall(Cache, (i) => implies(writer.eq(i), owners.has(i))),
);

/** A variant whose directory does something else with the word of a flush. */
export function withWriteBack(name: string, other: (flush: From & WithData) => void): System {
  const variant = esi.variant(name);
  variant.replaceRule("directory: Flush in Idle", Flush, (flush) => {
    requires(directory.state.is("Idle"));
    other(flush);
    release(flush);
  });
  return variant;
}

export default esi;
