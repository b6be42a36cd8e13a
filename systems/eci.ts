// The directory of ECI, the coherent link between Enzian's CPU and FPGA (A. Ramdas, "CCKit", ETH Zurich, 2023).
// Any number of lines share one directory controller unit (DCU), which has one read, one write and one forward under
// way at most. Messages overtake each other freely, with the one exception in `takeForward`.
// The thesis prints only part of the table: docs/eci.md says what is reconstructed and what is assumed.
import { and, array, bool, data, enumeration, forall, implies, nodes, none, not, optional, or } from "brab";
import { record, system, type Condition, type Operand, type System, type Value } from "brab";
import { ANSWERS, EVENTS, FINISHES, HOME_STATES, LOCAL_REQUESTS, RELEASES, REMOTE_STATES } from "./eci-table.js";
import { REQUESTS, STABLE_STATES, STARTS, TABLE } from "./eci-table.js";
import type { Action, Event, LocalRequest, RemoteState, Table } from "./eci-table.js";

export const Line = nodes("Line");
type Line = Value<typeof Line>;
export const Data = data("Data");

const HomeState = enumeration("HomeState", HOME_STATES);
const RemoteState = enumeration("RemoteState", REMOTE_STATES);
const CacheState = enumeration("CacheState", ["I", "S", "E", "M"]); // steps 1, 2, 3 and 3 after a store
const AppState = enumeration("AppState", ["Away", "Asking", "Reading", "Writing"]); // the last two hold the lock

const Request = enumeration("Request", ["NoRequest", ...REQUESTS]);
const Release = enumeration("Release", ["NoRelease", ...RELEASES]);
const Answer = enumeration("Answer", ["NoAnswer", ...ANSWERS]);
const Grant = enumeration("Grant", ["NoGrant", "RA2", "RA3", "RA3n"]); // RA3n has no data: the CPU still holds S
const Forward = enumeration("Forward", ["NoForward", "F21", "F32", "F31"]); // an order to go down
const Local = enumeration("Local", ["NoLocal", "LC", "LCI"]);
const LocalAck = enumeration("LocalAck", ["NoAck", "LCA", "LCIA"]);
const Payload = optional(Data);

const eci = system("ECI");
const { state, initially, rule, requires, when, property, canAlwaysReach } = eci;

// The DCU's own state. Each transaction manager holds the line that it serves.
const { dir, reader, writer, forwarder } = state({
  dir: array(Line, record({ home: HomeState, remote: RemoteState })),
  reader: optional(Line),
  writer: optional(Line),
  forwarder: optional(Line),
});

// Its neighbours
export const { cpu, app, memory, latest } = state({
  cpu: array(Line, record({ state: CacheState, waiting: bool, data: Payload })),
  app: array(Line, AppState),
  memory: array(Line, Payload),
  latest: array(Line, Data), // the value last stored; only the properties read it
});

// The messages in flight. Each kind has one slot, and `overrun` records a message sent into a full one.
const { request, release, v21, answer, grant, forward, local, localAck, unlock, overrun } = state({
  request: array(Line, Request),
  release: array(Line, record({ kind: Release, data: Payload })),
  v21: array(Line, bool),
  answer: array(Line, record({ kind: Answer, data: Payload })),
  grant: array(Line, record({ kind: Grant, data: Payload })),
  forward: array(Line, Forward),
  local: array(Line, Local),
  localAck: array(Line, LocalAck),
  unlock: array(Line, bool),
  overrun: bool,
});

// Memory's channels. A reply carries no address: only the properties read its `line`.
const { rdd, rdda, wdd, wdda } = state({
  rdd: optional(Line),
  rdda: record({ arrived: bool, line: optional(Line), data: Payload }),
  wdd: record({ line: optional(Line), data: Payload }),
  wdda: record({ arrived: bool, line: optional(Line) }),
});

const inFlight = [request, release, v21, answer, grant, forward, local, localAck, unlock, rdd, rdda, wdd, wdda];

initially(
  ...[dir, reader, writer, forwarder, cpu, app, overrun, ...inFlight].map((part) => part.isClear()),
  forall(Line, (line) => memory.at(line).eq(latest.at(line))),
);

function send<Message>(slot: { set(message: Message): void; isClear(): Condition }, message: NoInfer<Message>): void {
  when(not(slot.isClear()), () => overrun.set(true));
  slot.set(message);
}

// The CPU

function ask(line: Line, from: "I" | "S", kind: (typeof REQUESTS)[number]): void {
  requires(cpu.at(line).state.is(from), not(cpu.at(line).waiting));
  send(request.at(line), kind);
  cpu.at(line).waiting.set(true);
}

rule("CpuAskShared", { line: Line }, ({ line }) => ask(line, "I", "R12"));
rule("CpuAskExclusive", { line: Line }, ({ line }) => ask(line, "I", "R13"));
rule("CpuAskUpgrade", { line: Line }, ({ line }) => ask(line, "S", "R23"));

rule("CpuTakeGrant", { line: Line }, ({ line }) => {
  const { kind, data } = grant.at(line);
  requires(kind.isNot("NoGrant"));
  when(kind.is("RA2"), () => cpu.at(line).state.set("S")).otherwise(() => cpu.at(line).state.set("E"));
  when(kind.isNot("RA3n"), () => cpu.at(line).data.set(data));
  cpu.at(line).waiting.set(false);
  grant.at(line).clear();
});

rule("CpuStore", { line: Line, value: Data }, ({ line, value }) => {
  requires(cpu.at(line).state.is("E", "M"));
  cpu.at(line).state.set("M");
  cpu.at(line).data.set(value);
  latest.at(line).set(value);
});

function dropTo(line: Line, lower: "S" | "I"): void {
  cpu.at(line).state.set(lower);
  if (lower === "I") cpu.at(line).data.clear();
}

function giveUp(line: Line, lower: "S" | "I", clean: "V32" | "V31"): void {
  const { state, data } = cpu.at(line);
  requires(state.is("E", "M"));
  when(state.is("E"), () => send(release.at(line), { kind: clean, data: none })).otherwise(() =>
    send(release.at(line), { kind: `${clean}d`, data }),
  );
  dropTo(line, lower);
}

rule("CpuDowngrade", { line: Line }, ({ line }) => giveUp(line, "S", "V32"));
rule("CpuEvictExclusive", { line: Line }, ({ line }) => giveUp(line, "I", "V31"));

rule("CpuEvictShared", { line: Line }, ({ line }) => {
  requires(cpu.at(line).state.is("S"), not(cpu.at(line).waiting));
  send(v21.at(line), true);
  dropTo(line, "I");
});

/** The CPU answers from the step that it is at, even while it waits for a grant. */
export function takeForward(line: Line): void {
  const { state, data } = cpu.at(line);
  const reply = (kind: Operand<typeof Answer>) => () => send(answer.at(line), { kind, data: none });
  const goDown = (lower: "S" | "I", shared: "A22" | "A21", clean: "A32" | "A31") => () => {
    when(state.is("S"), reply(shared))
      .elseWhen(state.is("E"), reply(clean))
      .otherwise(() => send(answer.at(line), { kind: `${clean}d`, data }));
    dropTo(line, lower);
  };
  requires(forward.at(line).isNot("NoForward"));
  when(state.is("I"), reply("A11"))
    .elseWhen(forward.at(line).is("F32"), goDown("S", "A22", "A32"))
    .otherwise(goDown("I", "A21", "A31"));
  forward.at(line).clear();
}

rule("CpuTakeForward", { line: Line }, ({ line }) => {
  requires(grant.at(line).kind.is("NoGrant")); // our assumption: a forward does not overtake a grant
  takeForward(line);
});

// Memory

rule("MemoryRead", { line: Line }, ({ line }) => {
  requires(rdd.eq(line));
  rdd.clear();
  send(rdda, { arrived: true, line, data: memory.at(line) });
});

rule("MemoryWrite", { line: Line }, ({ line }) => {
  requires(wdd.line.eq(line));
  wdd.clear();
  memory.at(line).set(wdd.data);
  send(wdda, { arrived: true, line });
});

// The application on the FPGA, which has no cache. It locks a line with LC to read it, or with LCI to write it.

function lock(line: Line, kind: "LC" | "LCI"): void {
  requires(app.at(line).is("Away"));
  app.at(line).set("Asking");
  send(local.at(line), kind);
}

rule("AppClean", { line: Line }, ({ line }) => lock(line, "LC"));
rule("AppInvalidate", { line: Line }, ({ line }) => lock(line, "LCI"));

rule("AppTakeAck", { line: Line }, ({ line }) => {
  requires(localAck.at(line).isNot("NoAck"));
  when(localAck.at(line).is("LCA"), () => app.at(line).set("Reading")).otherwise(() => app.at(line).set("Writing"));
  localAck.at(line).clear();
});

rule("AppWrite", { line: Line, value: Data }, ({ line, value }) => {
  requires(app.at(line).is("Writing"));
  memory.at(line).set(value);
  latest.at(line).set(value);
});

rule("AppUnlock", { line: Line }, ({ line }) => {
  requires(app.at(line).is("Reading", "Writing"));
  app.at(line).set("Away");
  send(unlock.at(line), true);
});

// The DCU: a rule for each event that it consumes, and one for each that it may stall

const isOneOf = <Kind extends string>(kinds: readonly Kind[], event: string): event is Kind =>
  kinds.some((kind) => kind === event);

interface Arrival {
  readonly present: Condition;
  readonly remove: () => void;
  readonly payload?: Operand<typeof Payload>;
}

/** Where an event waits. A reply from memory counts for the line that its manager holds, and frees that manager. */
function arrival(line: Line, event: Event | LocalRequest): Arrival {
  const at = (present: Condition, ...slots: { clear(): void }[]): Arrival => ({
    present,
    remove: () => slots.forEach((slot) => slot.clear()),
  });
  const [released, answered] = [release.at(line), answer.at(line)];
  if (isOneOf(REQUESTS, event)) return at(request.at(line).is(event), request.at(line));
  if (isOneOf(RELEASES, event)) return { ...at(released.kind.is(event), released), payload: released.data };
  if (isOneOf(ANSWERS, event)) return { ...at(answered.kind.is(event), answered, forwarder), payload: answered.data };
  if (event === "V21") return at(v21.at(line), v21.at(line));
  if (event === "RDDA") return { ...at(and(rdda.arrived, reader.eq(line)), rdda, reader), payload: rdda.data };
  if (event === "WDDA") return at(and(wdda.arrived, writer.eq(line)), wdda, writer);
  if (event === "ICI") return at(and()); // the DCU may choose to evict any line at any time
  return at(local.at(line).is(event), local.at(line));
}

/** An event has to wait while the manager that it needs is busy. */
function occupy(manager: typeof reader, line: Line): void {
  requires(manager.is(none));
  manager.set(line);
}

function act(line: Line, action: Action | undefined, payload: Arrival["payload"] = none): void {
  switch (action) {
    case "RDD":
      occupy(reader, line);
      return send(rdd, line);
    case "WDD":
      occupy(writer, line);
      return send(wdd, { line, data: payload });
    case "F21":
    case "F32":
    case "F31":
      occupy(forwarder, line);
      return send(forward.at(line), action);
    case "RA2":
    case "RA3":
    case "RA3n":
      return send(grant.at(line), { kind: action, data: payload });
    case "LCA":
    case "LCIA":
      return send(localAck.at(line), action);
    case undefined:
  }
}

const remoteIn = (line: Line, [first, ...others]: readonly RemoteState[]): Condition =>
  first ? dir.at(line).remote.is(first, ...others) : or();
const consuming = (table: Table, event: Event) => REMOTE_STATES.filter((row) => table[row].consumes[event]);
const stalling = (table: Table, event: Event) => REMOTE_STATES.filter((row) => table[row].stalls.includes(event));
const isLocked = (line: Line): Condition => dir.at(line).home.is("Locked");

function consume(table: Table, line: Line, event: Event): void {
  const { home, remote } = dir.at(line);
  const { present, remove, payload } = arrival(line, event);
  requires(present, remoteIn(line, consuming(table, event)));
  if (isOneOf(REQUESTS, event)) requires(not(isLocked(line)));
  remove();
  for (const row of consuming(table, event)) {
    const [next, action] = table[row].consumes[event]!;
    when(remote.is(row), () => {
      remote.set(next);
      if (action) return act(line, action, payload);
      // An event has one action at most, and the last event of a downgrade has none of its own.
      for (const finish of FINISHES.filter(({ reaching }) => reaching.includes(next))) {
        when(home.is(finish.home), () => {
          home.set(finish.next);
          act(line, finish.action);
        });
      }
    });
  }
}

export function followTable(table: Table, declare: System["rule"]): void {
  for (const event of EVENTS) declare(event, { line: Line }, ({ line }) => consume(table, line, event));
  for (const event of REQUESTS) {
    declare(`Stall${event}`, { line: Line }, ({ line }) => {
      requires(arrival(line, event).present, or(isLocked(line), remoteIn(line, stalling(table, event))));
    });
  }
}

followTable(TABLE, rule);

const isSettled = (line: Line): Condition => and(dir.at(line).home.is("Idle"), remoteIn(line, STABLE_STATES));

for (const event of LOCAL_REQUESTS) {
  rule(event, { line: Line }, ({ line }) => {
    const { present, remove } = arrival(line, event);
    requires(present, isSettled(line));
    remove();
    for (const row of STABLE_STATES) {
      const [home, remote, action] = STARTS[event][row];
      when(dir.at(line).remote.is(row), () => {
        dir.at(line).set({ home, remote });
        act(line, action);
      });
    }
  });
  rule(`Stall${event}`, { line: Line }, ({ line }) => requires(arrival(line, event).present, not(isSettled(line))));
}

rule("UL", { line: Line }, ({ line }) => {
  requires(unlock.at(line), isLocked(line));
  unlock.at(line).clear();
  dir.at(line).home.set("Idle");
});

// What is proved

const everyLine = (claims: (line: Line) => Condition[]): Condition => forall(Line, (line) => and(...claims(line)));
const memoryIsCurrent = (line: Line): Condition => memory.at(line).eq(latest.at(line));

/** Whatever may arrive next has an entry in the table. */
export const isComplete = (table: Table): Condition =>
  everyLine((line) => [
    ...EVENTS.map((event) =>
      implies(arrival(line, event).present, remoteIn(line, [...consuming(table, event), ...stalling(table, event)])),
    ),
    implies(unlock.at(line), isLocked(line)),
  ]);

property("NoImpossibleEntry", isComplete(TABLE));

// Nor does the CPU meet a message that it has no transition for.
property(
  "CpuExpectsMessage",
  everyLine((line) => [
    implies(forward.at(line).is("F21"), cpu.at(line).state.is("I", "S")),
    implies(grant.at(line).kind.is("RA3n"), cpu.at(line).state.is("S")),
  ]),
);

// The CPU's copy is the value last stored, and so is memory whenever the directory would serve from it.
property(
  "DataIsCurrent",
  everyLine((line) => [
    implies(cpu.at(line).state.isNot("I"), cpu.at(line).data.eq(latest.at(line))),
    implies(remoteIn(line, ["s1", "s2", "s2pRA2", "s3pRA3"]), memoryIsCurrent(line)),
  ]),
);

// The CPU holds no more than the directory believes.
property(
  "DirectoryBoundsCpu",
  everyLine((line) => [
    implies(remoteIn(line, ["s1", "s2pRA2", "s3pRA3"]), cpu.at(line).state.is("I")),
    implies(remoteIn(line, ["s2"]), cpu.at(line).state.is("I", "S")),
  ]),
);

// From the moment LCA or LCIA is sent until the application unlocks, memory is current and the CPU cannot write.
// After LCIA it cannot read either.
property(
  "LockHolds",
  everyLine((line) => {
    const holds = (ack: "LCA" | "LCIA", use: "Reading" | "Writing") =>
      or(localAck.at(line).is(ack), app.at(line).is(use));
    return [
      implies(holds("LCA", "Reading"), and(cpu.at(line).state.is("I", "S"), memoryIsCurrent(line))),
      implies(holds("LCIA", "Writing"), and(cpu.at(line).state.is("I"), memoryIsCurrent(line))),
    ];
  }),
);

// A reply is for the line that its manager holds.
property(
  "ReplyReachesItsLine",
  everyLine((line) => [
    implies(rdda.arrived, and(reader.ne(none), reader.eq(rdda.line))),
    implies(wdda.arrived, and(writer.ne(none), writer.eq(wdda.line))),
    implies(answer.at(line).kind.isNot("NoAnswer"), forwarder.eq(line)),
  ]),
);

// So one slot for each kind of message is as good as an unbounded channel.
property("NoOverrun", not(overrun));

// Whatever has happened, the work in hand can be finished. `brab explore` checks this at one size.
canAlwaysReach("Quiet", and(...inFlight.map((part) => part.isClear()), forall(Line, isSettled)));

export default eci;
