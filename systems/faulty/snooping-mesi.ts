// The snooping MESI with arcs 5, 10 and 18 as printed: a remote read makes an invalid line shared, with its old word.
import mesi, { Core, line, read, snoop } from "../snooping-mesi.js";

const faulty = mesi.variant("Snooping MESI, sharing invalid lines");

faulty.replaceRule("Read", { core: Core, supplier: Core }, ({ core, supplier }) => {
  read(core, supplier);
  snoop(core, (other) => line.at(other).status.set("S")); // should be only where it hits
});

export default faulty;
