// The snooping MESI of Matthias Fertig, Universal Memory Automaton (2019), table 4, for one address. Every access goes on
// an atomic bus, so E means only "read last", and other caches may hold the line in S beside it. Arcs go by the table's numbers.
//
// Where this differs from the printed table:
// - Arcs 5, 10 and 18 make a line shared on any remote read that matches its tag, even an invalid one. Here it stays
//   invalid. faulty/snooping-mesi.ts has them as printed.
// - Arc B invalidates on READ, which arc A takes already. It is read as R_WRITE.
// - Arc D asks for a modified line just after a remote write has invalidated it. It is read like arc 5.
// - No arc takes a write whose tag does not match, or such a read after a write. They are misses like the others.
// The automaton's five states then all have the same arcs, and are left out.
//
// The table moves no data. Here a line is written back when it stops being modified, and a write that misses goes to memory.
import { and, array, bool, data, enumeration, forall, ifElse, implies, nodes, not, optional, record } from "brab";
import { system, type Value } from "brab";

export const Core = nodes("Core");
type Core = Value<typeof Core>;
const Word = data("Word");
const Status = enumeration("Status", ["I", "S", "E", "M"]); // invalid, shared, exclusive, modified

const mesi = system("Snooping MESI");
const { state, initially, rule, requires, when, forEach, property } = mesi;

export const { line, memory, latest } = state({
  // The one line of each cache that the address maps to.
  line: array(Core, record({ tagMatches: bool, status: Status, data: optional(Word) })),
  memory: optional(Word),
  latest: Word, // the value last written; only the properties read it
});

initially(line.isClear(), memory.eq(latest));

const hits = (core: Core) => and(line.at(core).tagMatches, line.at(core).status.isNot("I"));
const isModified = (core: Core) => line.at(core).status.is("M");

/** What every other cache does when it sees the address on the bus. */
export function snoop(core: Core, react: (other: Core) => void): void {
  forEach(Core, (other) => when(and(other.ne(core), line.at(other).tagMatches), () => react(other)));
}

/** Arcs 1, A, F, 12 and 16. `supplier` has the line modified if any cache has, and memory takes its copy off the bus. */
export function read(core: Core, supplier: Core): void {
  requires(forall(Core, (other) => implies(isModified(other), other.eq(supplier))));
  const onBus = ifElse(isModified(supplier), line.at(supplier).data, memory);
  memory.set(onBus);
  line.at(core).set({ tagMatches: true, status: "E", data: ifElse(hits(core), line.at(core).data, onBus) });
}

rule("Read", { core: Core, supplier: Core }, ({ core, supplier }) => {
  read(core, supplier);
  // Arcs 5, D, 10, 13 and 18.
  snoop(core, (other) => when(hits(other), () => line.at(other).status.set("S")));
});

rule("Write", { core: Core, value: Word }, ({ core, value }) => {
  // Arcs 3, 9, C, 14 and 17.
  when(hits(core), () => line.at(core).set({ tagMatches: true, status: "M", data: value })).otherwise(() =>
    memory.set(value),
  );
  latest.set(value);
  // Arcs 7, B, E, 11 and 19. Only the status changes, so the old word stays in the line.
  snoop(core, (other) => line.at(other).status.set("I"));
});

// Arcs 1.2, F.2, 12.2 and 16.2, for another address that maps to the same line.
rule("Replace", { core: Core }, ({ core }) => {
  requires(line.at(core).tagMatches);
  when(isModified(core), () => memory.set(line.at(core).data));
  line.at(core).clear();
});

// A modified copy is the only copy, and at most one copy is exclusive.
property(
  "SingleWriter",
  forall([Core, Core], (i, j) => implies(and(i.ne(j), isModified(i)), not(hits(j)))),
);
property(
  "OneExclusive",
  forall([Core, Core], (i, j) => implies(and(i.ne(j), line.at(i).status.is("E")), line.at(j).status.isNot("E"))),
);

// A hit returns the value last written, and so does memory unless a copy is modified.
property(
  "LatestValue",
  forall(Core, (i) => implies(hits(i), line.at(i).data.eq(latest))),
);
property(
  "LatestInMemory",
  implies(
    forall(Core, (i) => not(isModified(i))),
    memory.eq(latest),
  ),
);

export default mesi;
