// The cache-coherence protocol of the Stanford FLASH multiprocessor, for one line, as Chou, Mannava and Park
// modelled it (FMCAD 2004). One of the nodes is the line's home, which keeps its memory and directory.
// PI rules serve a node's own processor and NI rules a message from the network. Local is at the home.
import { and, array, bool, data, enumeration, forall, ifElse, implies, nodes, none, not, optional, or } from "brab";
import { record, system, type Condition, type Operand, type Value } from "brab";

export const Node = nodes("Node");
const Data = data("Data");
const Pointer = optional(Node);
const Payload = optional(Data);
type Node = Value<typeof Node>;
type Payload = Operand<typeof Payload>;
type Request = "Get" | "GetX";

const CacheState = enumeration("CacheState", ["I", "S", "E"]); // invalid, shared, exclusive
const ProcCmd = enumeration("ProcCmd", ["None", "Get", "GetX"]);
// Get asks for a shared copy and GetX for the exclusive one. Put and PutX bring them. Nak says to try again.
const UniCmd = enumeration("UniCmd", ["None", "Get", "GetX", "Put", "PutX", "Nak"]);
// Inv recalls a shared copy. InvAck says that it is gone.
const InvCmd = enumeration("InvCmd", ["None", "Inv", "InvAck"]);
// Replace tells the home that a shared copy was evicted.
const RpCmd = enumeration("RpCmd", ["None", "Replace"]);
// Wb returns an evicted exclusive copy to memory.
const WbCmd = enumeration("WbCmd", ["None", "Wb"]);
// The owner has served a forwarded request: ShWb for a Get, with the data for memory, and FAck for a GetX.
const ShWbCmd = enumeration("ShWbCmd", ["None", "ShWb", "FAck"]);
// Nakc tells the home that a forwarded request was refused.
const NakcCmd = enumeration("NakcCmd", ["None", "Nakc"]);

const flash = system("FLASH");
const { state, initially, rule, requires, when, forEach, property, canAlwaysReach } = flash;

export const { home, proc, dir, memData } = state({
  home: Node,
  proc: array(
    Node,
    record({
      cmd: ProcCmd, // the request that this processor is waiting on
      invMarked: bool, // an Inv has overtaken the Put that it waits for
      state: CacheState,
      data: Payload,
    }),
  ),
  dir: record({
    pending: bool, // a transaction is under way, so requests are refused
    local: bool, // the home's own cache has a copy
    dirty: bool, // an exclusive copy is out, so memory may be stale
    headVld: bool,
    headPtr: Pointer, // the remote owner, or the first remote sharer
    shrVld: bool,
    shrSet: array(Node, bool), // the further sharers
    invSet: array(Node, bool), // whose InvAck is awaited
  }),
  memData: Payload,
});

export const { uniMsg, invMsg, rpMsg, wbMsg, shWbMsg, nakcMsg } = state({
  // A node's request and then its reply. `proc` is where the request goes, or where the reply comes from.
  uniMsg: array(Node, record({ cmd: UniCmd, proc: Pointer, data: Payload })),
  invMsg: array(Node, record({ cmd: InvCmd })),
  rpMsg: array(Node, record({ cmd: RpCmd })),
  wbMsg: record({ cmd: WbCmd, proc: Pointer, data: Payload }),
  shWbMsg: record({ cmd: ShWbCmd, proc: Pointer, data: Payload }),
  nakcMsg: record({ cmd: NakcCmd }),
});

// History for the properties. No rule depends on it.
const { currData, prevData, collecting } = state({
  currData: Data, // the value last stored
  prevData: Data, // what that was when the latest invalidations went out
  collecting: bool, // some of those are not yet acknowledged
});

initially(
  ...[proc, dir, uniMsg, invMsg, rpMsg, wbMsg, shWbMsg, nakcMsg, collecting].map((part) => part.isClear()),
  memData.eq(currData),
  prevData.eq(currData),
);

// What a cache does

const homeProc = proc.at(home);

function idleIn(node: Node, ...states: [Operand<typeof CacheState>, ...Operand<typeof CacheState>[]]): Condition {
  return and(proc.at(node).cmd.is("None"), proc.at(node).state.is(...states));
}

export function dropCopy(node: Node): void {
  proc.at(node).state.set("I");
  proc.at(node).data.clear();
}

/** Drops the copy, and also one that is still on its way. */
function invalidate(node: Node): void {
  dropCopy(node);
  when(proc.at(node).cmd.is("Get"), () => proc.at(node).invMarked.set(true));
}

function fillShared(node: Node, data: Payload): void {
  const line = proc.at(node);
  line.set({ cmd: "None", invMarked: false, state: "S", data });
  when(line.invMarked, () => dropCopy(node));
}

function fillExclusive(node: Node, data: Payload): void {
  proc.at(node).set({ cmd: "None", invMarked: false, state: "E", data });
}

function reply(from: Node, to: Node, cmd: "Put" | "PutX" | "Nak", data: Payload = none): void {
  uniMsg.at(to).set({ cmd, proc: from, data });
}

// What the directory does

function noneBut(node: Node, set: typeof dir.shrSet): Condition {
  return forall(Node, (p) => implies(p.ne(node), not(set.at(p))));
}

function setHead(node: Node): void {
  dir.headVld.set(true);
  dir.headPtr.set(node);
}

function clearHead(): void {
  dir.headVld.clear();
  dir.headPtr.clear();
}

function addSharer(sharer: Operand<typeof Pointer>): void {
  dir.shrVld.set(true);
  forEach(Node, (p) => {
    const shares = or(p.eq(sharer), dir.shrSet.at(p));
    dir.shrSet.at(p).set(shares);
    dir.invSet.at(p).set(shares);
  });
}

function clearSharers(): void {
  dir.shrVld.clear();
  dir.shrSet.clear();
}

function forwardToOwner(requester: Node, cmd: Request): void {
  dir.pending.set(true);
  uniMsg.at(requester).set({ cmd, proc: dir.headPtr, data: none });
  collecting.set(false);
}

/** Sends an Inv to every remote sharer but the requester, whose exclusive copy does not wait for the InvAcks. */
function invalidateSharers(requester: Node): void {
  dir.pending.set(true);
  forEach(Node, (p) => {
    const shares = or(and(dir.shrVld, dir.shrSet.at(p)), and(dir.headVld, dir.headPtr.eq(p)));
    const recalled = and(p.isNot(home, requester), shares);
    dir.invSet.at(p).set(recalled);
    invMsg.at(p).cmd.set(ifElse(recalled, "Inv", "None"));
  });
  collecting.set(true);
  prevData.set(currData);
}

// A processor stores, misses or evicts

rule("Store", { src: Node, value: Data }, ({ src, value }) => {
  requires(proc.at(src).state.is("E"));
  proc.at(src).data.set(value);
  currData.set(value);
});

for (const cmd of ["Get", "GetX"] as const) {
  rule(`PI_Remote_${cmd}`, { src: Node }, ({ src }) => {
    requires(src.ne(home), idleIn(src, "I"));
    proc.at(src).cmd.set(cmd);
    uniMsg.at(src).set({ cmd, proc: home, data: none });
  });
}

rule("PI_Local_Get_Get", () => {
  requires(idleIn(home, "I"), not(dir.pending), dir.dirty);
  homeProc.cmd.set("Get");
  forwardToOwner(home, "Get");
});

rule("PI_Local_Get_Put", () => {
  requires(idleIn(home, "I"), not(dir.pending), not(dir.dirty));
  dir.local.set(true);
  fillShared(home, memData);
});

rule("PI_Local_GetX_GetX", () => {
  requires(idleIn(home, "I", "S"), not(dir.pending), dir.dirty);
  homeProc.cmd.set("GetX");
  forwardToOwner(home, "GetX");
});

rule("PI_Local_GetX_PutX", () => {
  requires(idleIn(home, "I", "S"), not(dir.pending), not(dir.dirty));
  dir.local.set(true);
  dir.dirty.set(true);
  when(dir.headVld, () => {
    invalidateSharers(home);
    clearHead();
    clearSharers();
  });
  fillExclusive(home, memData);
});

rule("PI_Remote_PutX", { dst: Node }, ({ dst }) => {
  requires(dst.ne(home), idleIn(dst, "E"));
  wbMsg.set({ cmd: "Wb", proc: dst, data: proc.at(dst).data });
  dropCopy(dst);
});

rule("PI_Local_PutX", () => {
  requires(idleIn(home, "E"));
  memData.set(homeProc.data);
  dropCopy(home);
  dir.dirty.set(false);
  when(not(dir.pending), () => dir.local.set(false)); // otherwise the last InvAck does it
});

rule("PI_Remote_Replace", { src: Node }, ({ src }) => {
  requires(src.ne(home), idleIn(src, "S"));
  dropCopy(src);
  rpMsg.at(src).cmd.set("Replace");
});

rule("PI_Local_Replace", () => {
  requires(idleIn(home, "S"));
  dropCopy(home);
  dir.local.set(false);
});

// A request reaches the home, which refuses, forwards or serves it

function reachesHome(src: Node, cmd: Request): Condition {
  const arrived = and(src.ne(home), uniMsg.at(src).cmd.is(cmd), uniMsg.at(src).proc.eq(home));
  // A Get waits for its sender's Replace, which would otherwise strike the new copy off the directory.
  return cmd === "Get" ? and(arrived, rpMsg.at(src).cmd.isNot("Replace")) : arrived;
}

const ownerIsRemote = and(dir.dirty, not(dir.local));
const homeCanServe = and(not(dir.pending), implies(dir.dirty, and(dir.local, homeProc.state.is("E"))));

for (const cmd of ["Get", "GetX"] as const) {
  rule(`NI_Local_${cmd}_Nak`, { src: Node }, ({ src }) => {
    const homeLacksItsCopy = and(dir.dirty, dir.local, homeProc.state.isNot("E"));
    const writebackOnItsWay = and(ownerIsRemote, dir.headPtr.eq(src));
    requires(reachesHome(src, cmd), or(dir.pending, homeLacksItsCopy, writebackOnItsWay));
    reply(home, src, "Nak");
  });

  rule(`NI_Local_${cmd}_${cmd}`, { src: Node }, ({ src }) => {
    requires(reachesHome(src, cmd), not(dir.pending), ownerIsRemote, dir.headPtr.ne(src));
    forwardToOwner(src, cmd);
  });
}

rule("NI_Local_Get_Put", { src: Node }, ({ src }) => {
  requires(reachesHome(src, "Get"), homeCanServe);
  reply(home, src, "Put", ifElse(dir.dirty, homeProc.data, memData));
  when(dir.dirty, () => {
    dir.dirty.set(false);
    memData.set(homeProc.data);
    homeProc.state.set("S");
    setHead(src);
  })
    .elseWhen(dir.headVld, () => addSharer(src))
    .otherwise(() => setHead(src));
});

rule("NI_Local_GetX_PutX", { src: Node }, ({ src }) => {
  requires(reachesHome(src, "GetX"), homeCanServe);
  reply(home, src, "PutX", ifElse(dir.dirty, homeProc.data, memData));
  dir.local.set(false);
  dir.dirty.set(true);
  setHead(src);
  clearSharers();
  const noOtherSharer = implies(dir.headVld, and(dir.headPtr.eq(src), noneBut(src, dir.shrSet)));
  when(or(dir.dirty, noOtherSharer), () => {
    dir.invSet.clear();
    dropCopy(home);
  }).otherwise(() => invalidateSharers(src));
  when(and(not(dir.dirty), dir.local), () => invalidate(home));
});

// A forwarded request reaches the node that the directory takes for the owner

function reachesOwner(src: Node, dst: Node, cmd: Request): Condition {
  return and(dst.isNot(src, home), uniMsg.at(src).cmd.is(cmd), uniMsg.at(src).proc.eq(dst));
}

for (const cmd of ["Get", "GetX"] as const) {
  rule(`NI_Remote_${cmd}_Nak`, { src: Node, dst: Node }, ({ src, dst }) => {
    requires(reachesOwner(src, dst, cmd), proc.at(dst).state.isNot("E"));
    reply(dst, src, "Nak");
    nakcMsg.cmd.set("Nakc");
  });
}

rule("NI_Remote_Get_Put", { src: Node, dst: Node }, ({ src, dst }) => {
  const owner = proc.at(dst);
  requires(reachesOwner(src, dst, "Get"), owner.state.is("E"));
  owner.state.set("S");
  reply(dst, src, "Put", owner.data);
  when(src.ne(home), () => shWbMsg.set({ cmd: "ShWb", proc: src, data: owner.data }));
});

rule("NI_Remote_GetX_PutX", { src: Node, dst: Node }, ({ src, dst }) => {
  const owner = proc.at(dst);
  requires(reachesOwner(src, dst, "GetX"), owner.state.is("E"));
  dropCopy(dst);
  reply(dst, src, "PutX", owner.data);
  when(src.ne(home), () => shWbMsg.set({ cmd: "FAck", proc: src, data: none }));
});

// A reply reaches the requester

/** Takes a reply off the network and returns its data. */
function receive(node: Node, cmd: "Put" | "PutX"): Payload {
  requires(uniMsg.at(node).cmd.is(cmd));
  uniMsg.at(node).clear();
  return uniMsg.at(node).data;
}

rule("NI_Nak", { dst: Node }, ({ dst }) => {
  requires(uniMsg.at(dst).cmd.is("Nak"));
  uniMsg.at(dst).clear();
  proc.at(dst).cmd.clear();
  proc.at(dst).invMarked.clear();
});

rule("NI_Local_Put", () => {
  const data = receive(home, "Put");
  fillShared(home, data);
  memData.set(data);
  dir.pending.set(false);
  dir.dirty.set(false);
  dir.local.set(true);
});

rule("NI_Remote_Put", { dst: Node }, ({ dst }) => {
  requires(dst.ne(home));
  fillShared(dst, receive(dst, "Put"));
});

rule("NI_Local_PutXAcksDone", () => {
  fillExclusive(home, receive(home, "PutX"));
  dir.pending.set(false);
  dir.local.set(true);
  clearHead();
});

rule("NI_Remote_PutX", { dst: Node }, ({ dst }) => {
  requires(dst.ne(home), proc.at(dst).cmd.is("GetX"));
  fillExclusive(dst, receive(dst, "PutX"));
});

// Invalidations

rule("NI_Inv", { dst: Node }, ({ dst }) => {
  requires(dst.ne(home), invMsg.at(dst).cmd.is("Inv"));
  invMsg.at(dst).cmd.set("InvAck");
  invalidate(dst);
});

rule("NI_InvAck", { src: Node }, ({ src }) => {
  requires(src.ne(home), invMsg.at(src).cmd.is("InvAck"), dir.pending, dir.invSet.at(src));
  invMsg.at(src).clear();
  dir.invSet.at(src).set(false);
  when(noneBut(src, dir.invSet), () => {
    dir.pending.set(false);
    when(not(dir.dirty), () => dir.local.set(false));
    collecting.set(false);
  });
});

// The home learns what happened elsewhere

rule("NI_Nak_Clear", () => {
  requires(nakcMsg.cmd.is("Nakc"));
  nakcMsg.clear();
  dir.pending.set(false);
});

rule("NI_Wb", () => {
  requires(wbMsg.cmd.is("Wb"));
  wbMsg.clear();
  memData.set(wbMsg.data);
  dir.dirty.set(false);
  clearHead();
});

rule("NI_FAck", () => {
  requires(shWbMsg.cmd.is("FAck"));
  shWbMsg.clear();
  dir.pending.set(false);
  when(dir.dirty, () => dir.headPtr.set(shWbMsg.proc)); // unless the new owner has already written back
});

rule("NI_ShWb", () => {
  requires(shWbMsg.cmd.is("ShWb"));
  shWbMsg.clear();
  memData.set(shWbMsg.data);
  dir.pending.set(false);
  dir.dirty.set(false);
  addSharer(shWbMsg.proc);
});

rule("NI_Replace", { src: Node }, ({ src }) => {
  requires(rpMsg.at(src).cmd.is("Replace"));
  rpMsg.at(src).clear();
  when(dir.shrVld, () => {
    dir.shrSet.at(src).set(false);
    dir.invSet.at(src).set(false);
  });
});

// There is at most one exclusive copy.
property(
  "CacheStateProp",
  forall([Node, Node], (p, q) => implies(p.ne(q), not(and(proc.at(p).state.is("E"), proc.at(q).state.is("E"))))),
);

// Every copy holds the value last stored, except that shared ones lag while they are being recalled.
property(
  "CacheDataProp",
  forall(Node, (p) => {
    const line = proc.at(p);
    return and(
      implies(line.state.is("E"), line.data.eq(currData)),
      implies(and(line.state.is("S"), collecting), line.data.eq(prevData)),
      implies(and(line.state.is("S"), not(collecting)), line.data.eq(currData)),
    );
  }),
);

// Memory holds the value last stored unless the line is dirty.
property("MemDataProp", implies(not(dir.dirty), memData.eq(currData)));

// Whatever has happened, the work in hand can be finished.
canAlwaysReach(
  "Quiet",
  and(
    not(dir.pending),
    ...[uniMsg, invMsg, rpMsg].map((sent) => forall(Node, (p) => sent.at(p).cmd.is("None"))),
    wbMsg.cmd.is("None"),
    shWbMsg.cmd.is("None"),
    nakcMsg.cmd.is("None"),
  ),
);

export default flash;
