// Szymanski's mutual exclusion. Processes gather in a waiting room, the last one in shuts the door, and they are served
// from the lowest up. The door opens when all have left. Each look at all the others is one atomic step.
import { and, array, enumeration, exists, forall, implies, nodes, system } from "brab";

const Process = nodes("Process", { ordered: true });
const Place = enumeration("Place", [
  "Idle", // Szymanski's flag is 0
  "Outside", // 1: wants to come in
  "Doorway", // 3
  "Waiting", // 2: inside, holding the door for others
  "Shut", // 4: inside, with the door shut
  "Critical", // 4
]);

const szymanski = system("Szymanski");
const { state, initially, rule, requires, when, property } = szymanski;

const { place } = state({ place: array(Process, Place) });

initially(place.isClear());

rule("Arrive", { self: Process }, ({ self }) => {
  requires(place.at(self).is("Idle"));
  place.at(self).set("Outside");
});

rule("StepIn", { self: Process }, ({ self }) => {
  const doorIsOpen = forall(Process, (other) => place.at(other).is("Idle", "Outside", "Waiting"));
  requires(place.at(self).is("Outside"), doorIsOpen);
  place.at(self).set("Doorway");
});

rule("LookBack", { self: Process }, ({ self }) => {
  const moreAreComing = exists(Process, (other) => place.at(other).is("Outside"));
  requires(place.at(self).is("Doorway"));
  when(moreAreComing, () => place.at(self).set("Waiting")).otherwise(() => place.at(self).set("Shut"));
});

rule("SeeDoorShut", { self: Process, other: Process }, ({ self, other }) => {
  requires(place.at(self).is("Waiting"), place.at(other).is("Shut", "Critical"));
  place.at(self).set("Shut");
});

rule("Enter", { self: Process }, ({ self }) => {
  const lowerOnesHaveLeft = forall(Process, (other) => implies(other.lt(self), place.at(other).is("Idle", "Outside")));
  requires(place.at(self).is("Shut"), lowerOnesHaveLeft);
  place.at(self).set("Critical");
});

// Leaving may open the door, so the higher ones inside must have seen it shut.
rule("Leave", { self: Process }, ({ self }) => {
  requires(place.at(self).is("Critical"));
  requires(forall(Process, (other) => implies(other.gt(self), place.at(other).isNot("Doorway", "Waiting"))));
  place.at(self).set("Idle");
});

property(
  "MutualExclusion",
  forall([Process, Process], (a, b) => implies(and(place.at(a).is("Critical"), place.at(b).is("Critical")), a.eq(b))),
);

export default szymanski;
