// Seeded random protocols with an unordered network, a home in a union with the nodes, a set of sharers and counters.
// A node asks and waits, and the home answers, so that most of them fit slots. Some stray from that on purpose.
import { Random } from "../../src/model/random.js";

const SHARERS = "MultiSetCount(k: sharers, true)";
const isSharer = (node) => `MultiSetCount(k: sharers, sharers[k] = ${node}) > 0`;
const join = (node) => `if !(${isSharer(node)}) then MultiSetAdd(${node}, sharers) end`;
const leave = (node) => `MultiSetRemovePred(k: sharers, sharers[k] = ${node})`;

/** The text of a protocol, given the number of nodes. */
export function randomNetwork(seed) {
  const random = new Random(seed);
  const pick = (...choices) => random.pick(choices);
  const seldom = (text, otherwise = "") => pick(text, ...Array(11).fill(otherwise));
  const compared = (count) => `${count} ${pick("=", "!=", "<", ">", "<=", ">=")} ${pick(0, 0, 1, 2, 3)}`;
  const condition = () =>
    pick(
      "true",
      "busy",
      "!busy",
      "owner = Home",
      "owner != m.src",
      isSharer("m.src"),
      compared(SHARERS),
      compared("acks"),
      `acks = ${SHARERS}`,
      "MultiSetCount(k: net[Home], net[Home][k].kind = Drop) = 0",
    );
  const effect = () =>
    pick(
      "busy := !busy",
      "owner := m.src",
      "owner := Home",
      join("m.src"),
      leave("m.src"),
      "undefine sharers",
      `acks := ${SHARERS}`,
      "acks := 0",
      `if !(${isSharer("m.src")}) then MultiSetAdd(m.src, sharers); acks := acks + 1 end`,
      `if ${isSharer("m.src")} then ${leave("m.src")}; acks := acks - 1 end`,
      `if IsMember(owner, Node) then ${leave("owner")} end`,
      `for j: Node do if st[j] = Has then ${join("j")} end end`,
      seldom("acks := acks - 1", "busy := false"),
    );
  const answer = (kind) =>
    `${effect()}; Send(${kind}, m.src, ${pick("Home", "Home", "owner")}, ${pick("0", "UNDEFINED", SHARERS)})`;
  const invariant = () =>
    pick(
      "forall i: Node do forall j: Node do st[i] = Has & st[j] = Has -> i = j end end",
      `forall i: Node do st[i] = Has -> ${pick(isSharer("i"), "owner = i", "busy")} end`,
      `forall i: Node do ${pick(isSharer("i"), "owner = i")} -> st[i] != Idle end`,
      "forall i: Node do st[i] = Idle -> MultiSetCount(k: net[i], true) = 0 end",
      `${pick("acks", SHARERS)} ${pick("<= 1", "<= 2", "!= 3", ">= 0", "> -2")}`,
      `acks ${pick("<=", "=")} ${SHARERS}`,
      "busy | owner = Home",
    );
  const text = `type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node};
    Kind: enum {Get, Drop, Yes, No}; Count: -N..N;
    Message: record kind: Kind; src: Machine; count: Count end;
    var net: array [Machine] of multiset [2 * N] of Message; sharers: multiset [N] of Machine;
      st: array [Node] of enum {Idle, Waits, Has}; owner: Machine; acks: Count; busy: boolean;
    procedure Send(kind: Kind; to_: Machine; src: Machine; count: Count); var m: Message;
    begin m.kind := kind; m.src := src; m.count := count; MultiSetAdd(m, net[to_]) end;
    startstate undefine net; undefine sharers; owner := Home; acks := 0; busy := false;
      for i: Node do st[i] := Idle end end;
    ruleset i: Node do
      rule "get" st[i] = Idle ==> Send(Get, Home, i, UNDEFINED); st[i] := Waits end;
      rule "put" st[i] = Has ==> Send(Drop, Home, i, 0); st[i] := ${seldom("Idle", "Waits")} end;
      choose c: net[i] do rule "hear" begin
        st[i] := net[i][c].kind = Yes ? Has : Idle;
        ${pick("", "", "if !isundefined(net[i][c].count) then acks := net[i][c].count end;", "if net[i][c].src = i then busy := true end;")}
        MultiSetRemove(c, net[i]) end end
    end;
    choose c: net[Home] do alias m: net[Home][c] do rule "serve" ${pick("true", condition())} ==>
      if m.kind = Drop then ${answer("No")} elsif ${condition()} then ${answer("Yes")}; ${effect()} else ${answer("No")} end;
      ${seldom(`if busy then Send(No, m.src, Home, 0) end;`)}
      MultiSetRemove(c, net[Home]) end end end;
    invariant ${invariant()}`;
  return (size) => `const N: ${size};\n${text}`;
}
