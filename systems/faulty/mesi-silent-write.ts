// MESI whose directory takes a block that it gave out in E to be clean. The owner may have written it without a word,
// so the data of its PutM is lost.
import mesi, { ack, directory, PutM } from "../mesi.js";

const faulty = mesi.variant("MESI, losing a silent write");

faulty.replaceRule("directory: PutM in E", PutM, (put) => {
  faulty.requires(directory.state.is("E"), directory.owner.eq(put.from));
  ack(put);
  directory.owner.clear();
  directory.state.set("I");
});

export default faulty;
