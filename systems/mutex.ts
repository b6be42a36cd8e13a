// A lock that an arbiter hands to one of any number of clients. A small model to learn from.
import { and, array, enumeration, forall, implies, nodes, none, optional, system } from "brab";

// There may be any number of clients, and the proof covers every number.
const Client = nodes("Client");
const Phase = enumeration("Phase", ["Idle", "Waiting", "Critical"]);

const mutex = system("Mutex");
const { state, initially, rule, requires, property } = mutex;

const { phase, holder } = state({
  phase: array(Client, Phase),
  holder: optional(Client), // a client, or none while the lock is free
});

initially(
  forall(Client, (client) => phase.at(client).is("Idle")),
  holder.is(none),
);

// A rule is one atomic step. It may fire for any client that meets what it requires.
rule("Request", { client: Client }, ({ client }) => {
  requires(phase.at(client).is("Idle"));
  phase.at(client).set("Waiting");
});

// Take `holder.is(none)` away, and brab shows a run in which two clients enter.
rule("Enter", { client: Client }, ({ client }) => {
  requires(phase.at(client).is("Waiting"), holder.is(none));
  phase.at(client).set("Critical");
  holder.set(client);
});

rule("Leave", { client: Client }, ({ client }) => {
  requires(phase.at(client).is("Critical"));
  phase.at(client).set("Idle");
  holder.set(none);
});

// A property must hold in every state that the rules can reach.
property(
  "MutualExclusion",
  forall([Client, Client], (a, b) => implies(and(phase.at(a).is("Critical"), phase.at(b).is("Critical")), a.eq(b))),
);

export default mutex;
