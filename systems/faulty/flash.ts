// FLASH with a bug: a node forgets that an Inv has overtaken the Put it is waiting for, and then keeps the stale copy.
import flash, { dropCopy, home, invMsg, Node } from "../flash.js";

const faulty = flash.variant("FLASH, forgetting an early invalidation");

faulty.replaceRule("NI_Inv", { dst: Node }, ({ dst }) => {
  faulty.requires(dst.ne(home), invMsg.at(dst).cmd.is("Inv"));
  invMsg.at(dst).cmd.set("InvAck");
  dropCopy(dst); // should be invalidate(dst)
});

export default faulty;
