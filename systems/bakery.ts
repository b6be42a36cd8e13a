// Lamport's bakery. A customer draws a ticket above all that it sees, and is served once no one is ahead of it. Two can
// draw the same ticket, and then the lower customer goes first. Each look at all the others is one atomic step.
import { and, array, enumeration, forall, implies, int, nodes, or, system, type Condition, type Value } from "brab";

const Customer = nodes("Customer", { ordered: true });
type Customer = Value<typeof Customer>;
const Phase = enumeration("Phase", ["Idle", "Choosing", "Waiting", "Critical"]);

const bakery = system("Bakery");
const { state, initially, rule, requires, property, canAlwaysReach } = bakery;

const { phase, drawn, ticket } = state({
  phase: array(Customer, Phase),
  drawn: array(Customer, int), // the number chosen, which the others cannot see yet
  ticket: array(Customer, int), // 0 for no ticket; there is no upper bound
});

initially(phase.isClear(), drawn.isClear(), ticket.isClear());

rule("Choose", { self: Customer, last: Customer }, ({ self, last }) => {
  requires(phase.at(self).is("Idle"));
  requires(forall(Customer, (other) => ticket.at(other).le(ticket.at(last))));
  phase.at(self).set("Choosing");
  drawn.at(self).set(ticket.at(last).plus(1));
});

rule("ShowTicket", { self: Customer }, ({ self }) => {
  requires(phase.at(self).is("Choosing"));
  phase.at(self).set("Waiting");
  ticket.at(self).set(drawn.at(self));
  drawn.at(self).clear();
});

function goesBefore(self: Customer, other: Customer): Condition {
  const [mine, theirs] = [ticket.at(self), ticket.at(other)];
  return or(theirs.eq(0), mine.lt(theirs), and(mine.eq(theirs), self.le(other)));
}

// One who is still choosing may be about to show a ticket that goes first.
rule("Enter", { self: Customer }, ({ self }) => {
  requires(phase.at(self).is("Waiting"));
  requires(forall(Customer, (other) => phase.at(other).isNot("Choosing")));
  requires(forall(Customer, (other) => goesBefore(self, other)));
  phase.at(self).set("Critical");
});

rule("Leave", { self: Customer }, ({ self }) => {
  requires(phase.at(self).is("Critical"));
  phase.at(self).set("Idle");
  ticket.at(self).clear();
});

property(
  "MutualExclusion",
  forall([Customer, Customer], (a, b) => implies(and(phase.at(a).is("Critical"), phase.at(b).is("Critical")), a.eq(b))),
);

// Whatever has happened, every customer can be served.
canAlwaysReach(
  "Quiet",
  forall(Customer, (customer) => phase.at(customer).is("Idle")),
);

export default bakery;
