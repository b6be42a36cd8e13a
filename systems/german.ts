// Steven German's directory protocol, with data. A home serves one request at a time for a single cache line,
// and talks to each cache over three channels that hold one message each.
import { and, array, bool, data, enumeration, forall, implies, nodes, none, not, optional, or } from "brab";
import { record, system, type Value } from "brab";

export const Node = nodes("Node");
type Node = Value<typeof Node>;
const Data = data("Data");

const CacheState = enumeration("CacheState", ["I", "S", "E"]); // invalid, shared, exclusive
const Command = enumeration("Command", [
  "Empty",
  "ReqS", // a cache asks for a shared copy
  "ReqE", // a cache asks for the exclusive copy
  "Inv", // the home recalls a copy
  "InvAck", // the copy is gone; an exclusive one sends its data along
  "GntS", // the home grants a shared copy
  "GntE", // the home grants the exclusive copy
]);
const Message = record({ cmd: Command, data: optional(Data) });

const german = system("German");
const { state, initially, rule, requires, when, property, canAlwaysReach } = german;

export const { cache, chan1, chan2, chan3, invSet, shrSet, exGntd, curCmd, curPtr, memData, auxData } = state({
  cache: array(Node, record({ state: CacheState, data: optional(Data) })),
  chan1: array(Node, Message), // requests, to the home
  chan2: array(Node, Message), // grants and invalidations, from the home
  chan3: array(Node, Message), // acknowledgements, to the home
  invSet: array(Node, bool), // sharers that have not been sent an Inv for the current request
  shrSet: array(Node, bool), // nodes that were granted a copy
  exGntd: bool, // that copy is exclusive
  curCmd: Command, // the request being served
  curPtr: optional(Node), // who made it
  memData: optional(Data),
  auxData: Data, // the value last stored; only the properties read it
});

initially(
  ...[cache, chan1, chan2, chan3, invSet, shrSet, exGntd, curCmd, curPtr].map((part) => part.isClear()),
  memData.eq(auxData),
);

// The caches

rule("Store", { node: Node, value: Data }, ({ node, value }) => {
  requires(cache.at(node).state.is("E"));
  cache.at(node).data.set(value);
  auxData.set(value);
});

function request(node: Node, cmd: "ReqS" | "ReqE"): void {
  requires(chan1.at(node).cmd.is("Empty"));
  chan1.at(node).cmd.set(cmd);
}

rule("SendReqS", { node: Node }, ({ node }) => {
  requires(cache.at(node).state.is("I"));
  request(node, "ReqS");
});

rule("SendReqE", { node: Node }, ({ node }) => {
  requires(cache.at(node).state.is("I", "S"));
  request(node, "ReqE");
});

rule("SendInvAck", { node: Node }, ({ node }) => {
  requires(chan2.at(node).cmd.is("Inv"), chan3.at(node).cmd.is("Empty"));
  chan2.at(node).cmd.set("Empty");
  chan3.at(node).cmd.set("InvAck");
  when(cache.at(node).state.is("E"), () => chan3.at(node).data.set(cache.at(node).data));
  cache.at(node).set({ state: "I", data: none });
});

function receiveGrant(node: Node, cmd: "GntS" | "GntE", granted: "S" | "E"): void {
  requires(chan2.at(node).cmd.is(cmd));
  cache.at(node).set({ state: granted, data: chan2.at(node).data });
  chan2.at(node).clear();
}

rule("RecvGntS", { node: Node }, ({ node }) => receiveGrant(node, "GntS", "S"));
rule("RecvGntE", { node: Node }, ({ node }) => receiveGrant(node, "GntE", "E"));

// The home

function acceptRequest(node: Node, cmd: "ReqS" | "ReqE"): void {
  requires(curCmd.is("Empty"), chan1.at(node).cmd.is(cmd));
  chan1.at(node).cmd.set("Empty");
  curCmd.set(cmd);
  curPtr.set(node);
  invSet.set(shrSet);
}

rule("RecvReqS", { node: Node }, ({ node }) => acceptRequest(node, "ReqS"));
rule("RecvReqE", { node: Node }, ({ node }) => acceptRequest(node, "ReqE"));

rule("SendInv", { node: Node }, ({ node }) => {
  const requestConflicts = or(curCmd.is("ReqE"), and(curCmd.is("ReqS"), exGntd));
  requires(requestConflicts, invSet.at(node), chan2.at(node).cmd.is("Empty"));
  chan2.at(node).cmd.set("Inv");
  invSet.at(node).set(false);
});

rule("RecvInvAck", { node: Node }, ({ node }) => {
  requires(chan3.at(node).cmd.is("InvAck"), curCmd.isNot("Empty"));
  chan3.at(node).cmd.set("Empty");
  shrSet.at(node).set(false);
  when(exGntd, () => {
    exGntd.set(false);
    memData.set(chan3.at(node).data);
    chan3.at(node).data.clear();
  });
});

/** Answers the current request from memory, which is up to date once no exclusive copy is out. */
export function grant(node: Node, asked: "ReqS" | "ReqE", cmd: "GntS" | "GntE"): void {
  requires(curCmd.is(asked), curPtr.eq(node), not(exGntd), chan2.at(node).cmd.is("Empty"));
  chan2.at(node).set({ cmd, data: memData });
  shrSet.at(node).set(true);
  curCmd.clear();
  curPtr.clear();
}

rule("SendGntS", { node: Node }, ({ node }) => grant(node, "ReqS", "GntS"));

rule("SendGntE", { node: Node }, ({ node }) => {
  requires(shrSet.isClear());
  grant(node, "ReqE", "GntE");
  exGntd.set(true);
});

// An exclusive copy is the only copy.
property(
  "CntrlProp",
  forall([Node, Node], (i, j) => implies(and(i.ne(j), cache.at(i).state.is("E")), cache.at(j).state.is("I"))),
);

// Every copy holds the value last stored, and so does memory unless an exclusive copy is out.
property(
  "DataProp",
  and(
    forall(Node, (i) => implies(cache.at(i).state.isNot("I"), cache.at(i).data.eq(auxData))),
    implies(not(exGntd), memData.eq(auxData)),
  ),
);

// Whatever has happened, the work in hand can be finished. `--progress` proves this.
canAlwaysReach(
  "Quiet",
  and(curCmd.is("Empty"), ...[chan1, chan2, chan3].map((chan) => forall(Node, (i) => chan.at(i).cmd.is("Empty")))),
);

export default german;
