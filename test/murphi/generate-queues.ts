// Seeded random protocols with ordered networks, each a queue spelt as an array with a count, in one of several ways.
// A home lends a token and recalls it. Its answers can be right only because they arrive in order.
import { Random } from "../../src/model/random.js";

/** Each has the index of the head, and the bodies of a push of `m` and of a pop, on the queue `q` of length `n`. */
export const SPELLINGS = {
  "a shift up to the count": {
    first: 0,
    push: "q[n] := m; n := n + 1",
    pop: "for k := 0 to n - 1 do if k < n - 1 then q[k] := q[k + 1] else undefine q[k] end end; n := n - 1",
  },
  "a shift of every cell": {
    first: 0,
    push: "q[n].kind := m.kind; q[n].src := m.src; q[n].dst := m.dst; n := n + 1",
    pop: "for k := 0 to ROOM - 2 do q[k] := q[k + 1] end; undefine q[ROOM - 1]; n := n - 1",
  },
  "cells from 1": {
    first: 1,
    push: "n := n + 1; q[n] := m",
    pop: "n := n - 1; for k: Position do if k <= n then q[k] := q[k + 1] else undefine q[k] end end",
  },
  "a pop that leaves its last cell": {
    first: 0,
    push: "q[n] := m; n := n + 1",
    pop: "for k := 1 to n - 1 do q[k - 1] := q[k] end; n := n - 1",
  },
};

/** Without changes, the protocol is safe. With `isShared`, the messages to all nodes go through one queue. */
export function lender({
  spelling = SPELLINGS["a shift up to the count"],
  isShared = false,
  room = "4 * N",
  ...changes
} = {}) {
  const {
    lends = "owner = Home",
    recalls = "IsMember(owner, Node) & !isRecalled",
    onRecall = "Send(Back, dst, Home); st[dst] := Idle",
    onReturn = "owner := Home; isRecalled := false",
    invariant = "forall i: Node do forall j: Node do st[i] = Has & st[j] = Has -> i = j end end",
  } = changes;
  const box = (machine) => (isShared ? `box[IsMember(${machine}, Node)]` : `box[${machine}]`);
  const text = `const ROOM: ${room};
    type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node}; Kind: enum {Ask, Grant, Recall, Back};
      Message: record kind: Kind; src: Machine; dst: Machine end;
      Position: ${spelling.first}..ROOM${spelling.first ? "" : " - 1"}; Box: record cells: array [Position] of Message; used: 0..ROOM end;
    var box: array [${isShared ? "boolean" : "Machine"}] of Box; st: array [Node] of enum {Idle, Waits, Has}; owner: Machine; isRecalled: boolean;
    procedure Push(var b: Box; m: Message); begin alias q: b.cells; n: b.used do assert n < ROOM "room"; ${spelling.push} end end;
    procedure Take(var b: Box); begin alias q: b.cells; n: b.used do ${spelling.pop} end end;
    procedure Send(kind: Kind; src: Machine; dst: Machine); var m: Message;
    begin m.kind := kind; m.src := src; m.dst := dst; Push(${box("dst")}, m) end;
    procedure Hear(kind: Kind; dst: Node); begin
      if kind = Grant then st[dst] := Has else assert st[dst] = Has "a recall finds the token"; ${onRecall} end end;
    startstate undefine box; for b: ${isShared ? "boolean" : "Machine"} do box[b].used := 0 end;
      owner := Home; isRecalled := false; for i: Node do st[i] := Idle end end;
    ruleset i: Node do rule "ask" st[i] = Idle ==> Send(Ask, i, Home); st[i] := Waits end end;
    rule "recall" ${recalls} ==> Send(Recall, Home, owner); isRecalled := true end;
    ruleset b: ${isShared ? "boolean" : "Machine"} do alias head: box[b].cells[${spelling.first}] do
      rule "receive" box[b].used > 0 ==> var m: Message; begin
        m := head; Take(box[b]);
        if m.kind = Back then ${onReturn}
        elsif m.kind != Ask then Hear(m.kind, m.dst)
        elsif ${lends} then owner := m.src; Send(Grant, Home, m.src)
        else Send(Ask, m.src, Home) end end end end;
    invariant "alone" ${invariant}`;
  return (size) => `const N: ${size};\n${text}`;
}

/** The text of a protocol, given the number of nodes. */
export function randomQueues(seed) {
  const random = new Random(seed);
  const pick = (...choices) => random.pick(choices);
  const seldom = (...choices) => (random.below(4) === 0 ? pick(...choices) : undefined);
  const isShared = pick(true, false);
  const waiting = `box[${isShared ? "false" : "Home"}].used`;
  return lender({
    spelling: pick(...Object.values(SPELLINGS)),
    isShared,
    room: pick("4 * N", "9"),
    lends: seldom(
      "true",
      "!isRecalled",
      `owner = Home | ${waiting} > ${pick(0, 1, 2)}`,
      `owner = Home & ${waiting} < 2`,
      "owner = Home | isRecalled",
    ),
    recalls: seldom("IsMember(owner, Node)", `IsMember(owner, Node) & (!isRecalled | ${waiting} = ${pick(0, 2, 3)})`),
    onRecall: seldom(
      "Send(Back, dst, Home)",
      "st[dst] := Idle",
      "Send(Back, dst, Home); Send(Ask, dst, Home); st[dst] := Waits",
      "Send(Ask, dst, Home); Send(Back, dst, Home); st[dst] := Waits",
      "Send(Back, dst, Home); Send(Back, dst, Home); st[dst] := Idle",
    ),
    onReturn: seldom(
      "owner := Home",
      "isRecalled := false",
      "if owner = m.src then owner := Home; isRecalled := false end",
    ),
    invariant: seldom(
      "forall i: Node do st[i] = Has -> owner = i end",
      "forall i: Node do owner = i -> st[i] != Idle end",
      `owner = Home -> ${isShared ? "box[true].used = 0" : "forall i: Node do box[i].used = 0 end"}`,
    ),
  });
}
