// German over a channel that can lose an acknowledgement. The home then waits for ever, so "Quiet" fails, yet no
// cache ever sees a wrong value: both safety properties still hold. `brab explore` finds the trap.
import german, { chan3, Node } from "../german.js";

const faulty = german.variant("German, losing an acknowledgement");

faulty.rule("LoseInvAck", { node: Node }, ({ node }) => {
  faulty.requires(chan3.at(node).cmd.is("InvAck"));
  chan3.at(node).clear();
});

export default faulty;
