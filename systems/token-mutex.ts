// Mutual exclusion by a token that goes round a ring. A waiting node keeps the token until it has used it, and must
// then pass it on. So every waiting node gets its turn, provided that no rule stays enabled for ever without firing.
import { and, array, enumeration, forall, implies, nodes, not, or, system, type Condition, type Value } from "brab";

const Node = nodes("Node", { ordered: true });
type Node = Value<typeof Node>;
const Phase = enumeration("Phase", ["Idle", "Working", "Waiting", "Critical"]);

const tokenMutex = system("TokenMutex");
const { state, initially, rule, requires, property, leadsTo } = tokenMutex;

const { phase, token } = state({
  phase: array(Node, Phase),
  token: Node, // who holds it; at first, any node
});

initially(phase.isClear());

/** The ring runs up the order, and from the highest node back to the lowest. */
function follows(next: Node, node: Node): Condition {
  const noneBetween = forall(Node, (other) => not(and(node.lt(other), other.lt(next))));
  const wrapsRound = forall(Node, (other) => and(next.le(other), other.le(node)));
  return or(and(node.lt(next), noneBetween), wrapsRound);
}

function passToken(node: Node, next: Node): void {
  requires(token.eq(node), follows(next, node));
  token.set(next);
}

// Work that needs no token. An unfair scheduler could run nothing else.
rule("StartWork", { node: Node }, ({ node }) => {
  requires(phase.at(node).is("Idle"));
  phase.at(node).set("Working");
});

rule("FinishWork", { node: Node }, ({ node }) => {
  requires(phase.at(node).is("Working"));
  phase.at(node).set("Idle");
});

rule("Request", { node: Node }, ({ node }) => {
  requires(phase.at(node).is("Idle"));
  phase.at(node).set("Waiting");
});

rule("Pass", { node: Node, next: Node }, ({ node, next }) => {
  requires(phase.at(node).is("Idle", "Working"));
  passToken(node, next);
});

rule("Enter", { node: Node }, ({ node }) => {
  requires(phase.at(node).is("Waiting"), token.eq(node));
  phase.at(node).set("Critical");
});

rule("Leave", { node: Node, next: Node }, ({ node, next }) => {
  requires(phase.at(node).is("Critical"));
  phase.at(node).set("Idle");
  passToken(node, next);
});

property(
  "MutualExclusion",
  forall([Node, Node], (a, b) => implies(and(phase.at(a).is("Critical"), phase.at(b).is("Critical")), a.eq(b))),
);

// `--progress` proves this, under weak fairness for each rule and choice of nodes.
leadsTo("EveryoneEnters", Node, (node) => [phase.at(node).is("Waiting"), phase.at(node).is("Critical")]);

export default tokenMutex;
