// ProtoGen's MI with a directory that takes any PutM for the owner's. A stale one then frees a block that another
// cache holds.
import mi, { ack, directory, PutM, takeBack } from "../protogen-mi.js";

const faulty = mi.variant("ProtoGen MI, trusting a stale PutM");

faulty.replaceRule("directory: stale_PutM in M", PutM, (put) => {
  faulty.requires(directory.state.is("M"));
  ack(put);
  takeBack(put);
  directory.state.set("I");
});

export default faulty;
