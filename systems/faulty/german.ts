// German with a bug: the home grants the exclusive copy once every Inv is sent, without waiting for the InvAcks.
import german, { exGntd, grant, invSet, Node } from "../german.js";

const faulty = german.variant("German, granting before the acknowledgements");

faulty.replaceRule("SendGntE", { node: Node }, ({ node }) => {
  faulty.requires(invSet.isClear()); // should be shrSet
  grant(node, "ReqE", "GntE");
  exGntd.set(true);
});

export default faulty;
