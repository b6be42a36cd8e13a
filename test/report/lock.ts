// A lock that a home grants, in several of the ways in which Murphi files keep their messages.
// No name says which field is the sender or which variable a network.

const common = (parties: string, declarations: string): string => `const N: 2;
  type Node: scalarset(N); ${parties}
    Note: record urgent: boolean; p: Machine; q: Machine; tag: enum {Ask, Grant, Release} end;
  var st: array [Node] of enum {Idle, Waits, Holds}; busy: boolean; ${declarations}`;

const HOME = "Directory: enum {Home}; Machine: union {Directory, Node};";
const ALONE = `invariant "alone" forall i: Node do forall j: Node do st[i] = Holds & st[j] = Holds -> i = j end end`;

/** `q` sends to `p`. */
const note = (tag: string, q: string, p: string): string => `m.tag := ${tag}; m.q := ${q}; m.p := ${p};`;

/** One multiset for all. */
export const POOL = `${common(HOME, "a: multiset [4] of Note;")}
  startstate undefine a; busy := false; for i: Node do st[i] := Idle end end;
  ruleset i: Node do
    rule "ask" st[i] = Idle ==> var m: Note; begin ${note("Ask", "i", "Home")} MultiSetAdd(m, a); st[i] := Waits end
  end;
  choose c: a do
    rule "grant" a[c].tag = Ask ==> var m: Note; begin
      ${note("Grant", "Home", "a[c].q")} MultiSetRemove(c, a); MultiSetAdd(m, a); busy := true end;
    rule "enter" a[c].tag = Grant ==> st[a[c].p] := Holds; MultiSetRemove(c, a) end
  end;
  ${ALONE}`;

/** A queue for each destination. */
export const queues = ({ grants = "true", enters = "", parties = HOME, home = "Home" } = {}): string => `${common(
  parties,
  "a: array [Machine] of array [0..3] of Note; b: array [Machine] of 0..4;",
)}
  procedure Push(m: Note); begin assert b[m.p] < 4 "room"; a[m.p][b[m.p]] := m; b[m.p] := b[m.p] + 1 end;
  procedure Pop(k: Machine); begin
    for x := 0 to b[k] - 1 do if x < b[k] - 1 then a[k][x] := a[k][x + 1] else undefine a[k][x] end end;
    b[k] := b[k] - 1 end;
  startstate undefine a; for k: Machine do b[k] := 0 end; busy := false; for i: Node do st[i] := Idle end end;
  ruleset i: Node; h: Directory do
    rule "ask" st[i] = Idle ==> var m: Note; begin ${note("Ask", "i", home)} Push(m); st[i] := Waits end;
    rule "release" st[i] = Holds ==> var m: Note; begin ${note("Release", "i", home)} Push(m); st[i] := Idle end
  end;
  ruleset k: Machine do alias head: a[k][0] do
    rule "grant" b[k] > 0 & head.tag = Ask & ${grants} ==> var m: Note; begin
      ${note("Grant", "k", "head.q")} Push(m); Pop(k); busy := true end;
    rule "free" b[k] > 0 & head.tag = Release ==> busy := false; Pop(k) end;
    rule "enter" b[k] > 0 & head.tag = Grant ==> ${enters} st[k] := Holds; Pop(k) end
  end end;
  ${ALONE}`;

/** Each node has a multiset for each direction, and the home has no name. */
export const LINKS = `const N: 2; type Node: scalarset(N); Note: record tag: enum {Ask, Grant} end;
  var st: array [Node] of enum {Idle, Waits, Holds}; busy: boolean; a, b: array [Node] of multiset [1] of Note;
  startstate undefine a; undefine b; busy := false; for i: Node do st[i] := Idle end end;
  ruleset i: Node do
    rule "ask" st[i] = Idle ==> var m: Note; begin m.tag := Ask; MultiSetAdd(m, a[i]); st[i] := Waits end;
    choose c: a[i] do rule "grant" var m: Note; begin m.tag := Grant; MultiSetAdd(m, b[i]); MultiSetRemove(c, a[i]); busy := true end end;
    choose c: b[i] do rule "enter" begin st[i] := Holds; MultiSetRemove(c, b[i]) end end
  end;
  ${ALONE}`;
