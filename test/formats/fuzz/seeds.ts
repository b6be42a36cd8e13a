// Valid inputs for the fuzzer to damage. Between them they use most of each grammar.
export const CUB = [
  `(* A lock, as in a café *)
type state = Idle | Want | Crit
type word
array S[proc] : state
array Seen[proc, proc] : bool
var Turn : proc
var Count : int
var Last : word
const Step : real
predicate both(x, y) { S[x] = Crit && S[y] = Crit }
init (i j) { S[i] = Idle && Seen[i, j] = False && Count = 0 && Step > 0.5 }
invariant (z) { S[z] = Crit && Turn <> z }
unsafe (a b) { both(a, b) }
transition ask (i) requires { S[i] = Idle || not (Count < 3) } { S[i] := Want; Last := ? }
transition enter (i) requires { S[i] = Want && Turn = i && forall_other k. (S[k] <> Crit => i < k) }
{ let n = Count + 1 in Count := n; S[k] := case | k = i : Crit | S[k] = Want : Idle | _ : S[k] }
transition leave (i j) requires { if S[i] = Crit then true else exists x <> y. Seen[x, y] = True }
{ S[i] := Idle; Turn := .; Seen[i, j] := True; Count := Count - 2 }
`,
  `number_procs 2
array On[proc] : bool
var N : int
init (z) { On[z] = False && N = 0 }
unsafe { On[#1] = True <=> N + 2 * N > 4 }
transition flip () requires { exists_other k. On[k] = False } { On[#2] := True; N := N + 1 }
`,
];

export const MURPHI = [
  `-- A lock, as in a café
const N : 2; type Id : scalarset(N); Word : scalarset(2); Phase : enum { Idle, Busy };
  Owner : union { Id, enum { Nobody } }; Cell : record phase : Phase; word : Word; end;
var cells : array [Id] of Cell; owner : Id; other : Owner; turns : 0..3; free : boolean;
procedure Reset(var c : Cell); begin c.phase := Idle; undefine c.word; end;
function IsIdle(i : Id) : boolean; begin return cells[i].phase = Idle; end;
startstate "start" for i : Id do Reset(cells[i]) end; turns := 0; free := true; endstartstate;
ruleset i : Id; w : Word do alias c : cells[i] do
  rule "enter" free & forall j : Id do IsIdle(j) end ==> c.phase := Busy; c.word := w; owner := i; free := false; end;
  rule "leave" !IsIdle(i) ==> begin
    switch c.phase case Busy : Reset(c); else error "idle"; end;
    if turns < 3 then turns := turns + 1 elsif isundefined(owner) then clear turns else other := i end;
    assert owner = i "owned"; free := true; /* done */
  end;
end end;
invariant "alone" forall i : Id do forall j : Id do i != j -> IsIdle(i) | IsIdle(j) end end;
liveness "returns" !free LEADSTO free;
`,
  `const N : 3; type Id : 1..N; Small : 0..4;
var level : array [Id] of Small; grid : array [boolean] of array [0..1] of Small; at : 0..N; last : Id;
function Twice(x : Small) : Small; var k : Small; begin k := 0; while k < 2 do k := k + 1 end; return (x * k) % 5 end;
startstate clear grid; at := 0; for i : Id do level[i] := 0 end end;
ruleset i : Id; b : boolean do rule exists j : Id do j < i & level[j] >= 1 end ==>
  level[i] := b ? Twice(level[i]) : 4 / 2; for k := 0 to 1 by 1 do grid[b][k] := -k + 1 end; put "x" end end;
rule "walk" at < N ==> if level[at + 1] = 0 then at := at + 1 end; for i : Id do if level[i] > 0 then last := i end end end;
invariant grid[true][0] <= 4;
`,
];

export const DATA = {
  version: 1,
  name: "Lock",
  types: { Client: "ordered nodes", Phase: ["Idle", "Busy"], Word: "data" },
  variables: { "phase[Client]": "Phase", holder: "Client?", "seen[Client][Client]": "bool", word: "Word", n: "0..1" },
  initial: ["phase[i] = Idle", "holder = none", "n = 0"],
  rules: [
    {
      name: "Enter",
      parameters: { c: "Client", w: "Word", b: "bool" },
      guard: ["holder = none", "for all k in Client: k < c => phase[k] != Busy"],
      updates: { "phase[c]": "Busy", holder: "c", word: "w", "seen[c][k]": "k = c || b" },
    },
    { name: "Leave", parameters: { c: "Client" }, guard: "phase[c] = Busy", updates: { holder: "none", n: "1 - n" } },
  ],
  properties: { Exclusive: "phase[i] = Busy && phase[j] = Busy => i = j" },
  lemmas: { Held: "for some i in Client: !(2 * n > 3) && holder != i" },
};

const cells = { "phase[1]": "Idle", "seen[1][1]": "false", holder: "none", word: "d1", n: "0" };

/** Of `DATA`. */
export const RESULTS = [
  {
    version: 1,
    verdict: "unsafe",
    properties: [{ name: "Exclusive", verdict: "safe" }],
    invariants: [{ text: "phase[i] = Busy => holder = i", origin: "inferred" }, "n <= 1"],
    trace: {
      property: "Exclusive",
      sizes: { Client: 1, Word: 2 },
      initial: { ...cells, "overflow of n": "false" },
      steps: [
        { rule: "Enter", args: [1], inputs: { w: "d2", b: "true" }, changes: [{ cell: "holder", to: "1" }] },
        { rule: "Leave", args: [1], inputs: {} },
      ],
    },
  },
  { verdict: "unsafe", trace: { processes: 2, steps: [{ rule: "Enter", args: [2] }] } },
];

/** Of the first of `CUB`. */
export const CUB_RESULT = {
  verdict: "safe",
  invariants: [
    { cub: "invariant (z) { S[z] = Crit && Count < 0 }" },
    { text: "S[i] = Crit => Turn = i && Step > 1/2" },
  ],
};
