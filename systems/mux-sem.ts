// Mutual exclusion by a semaphore: MUX-SEM of Pnueli, Ruah and Zuck, "Automatic Deductive Verification with Invisible
// Invariants". Each process loops through: non-critical work, request, critical work, release.
import { and, array, bool, enumeration, forall, implies, nodes, system } from "brab";

const Process = nodes("Process");
const Phase = enumeration("Phase", ["Idle", "Trying", "Critical", "Exiting"]);

const muxSem = system("MuxSem");
const { state, initially, rule, requires, property } = muxSem;

const { phase, free } = state({
  phase: array(Process, Phase),
  free: bool, // the semaphore, which does not know who took it
});

initially(phase.isClear(), free);

rule("Try", { self: Process }, ({ self }) => {
  requires(phase.at(self).is("Idle"));
  phase.at(self).set("Trying");
});

rule("Request", { self: Process }, ({ self }) => {
  requires(phase.at(self).is("Trying"), free);
  phase.at(self).set("Critical");
  free.set(false);
});

rule("Exit", { self: Process }, ({ self }) => {
  requires(phase.at(self).is("Critical"));
  phase.at(self).set("Exiting");
});

rule("Release", { self: Process }, ({ self }) => {
  requires(phase.at(self).is("Exiting"));
  phase.at(self).set("Idle");
  free.set(true);
});

property(
  "MutualExclusion",
  forall([Process, Process], (a, b) => implies(and(phase.at(a).is("Critical"), phase.at(b).is("Critical")), a.eq(b))),
);

export default muxSem;
