// ProtoGen's MSI with the deadlock that its report describes. Two sharers ask to write at once. The directory serves one
// Upgrade, and is in M when the other arrives, for which it has no entry. No cache ever sees a wrong value, so it takes
// `brab explore --deadlock` to find this.
//
// The stale Upgrade here blocks the requests behind it. If they could pass, only its sender would wait.
import msi, { directory, Upgrade } from "../protogen-msi.js";

const faulty = msi.variant("ProtoGen MSI, with no entry for a stale Upgrade");

faulty.replaceRule("directory: Upgrade in M", Upgrade, () => {
  faulty.requires(directory.state.is("M"));
  directory.state.set("Blocked");
});

export default faulty;
