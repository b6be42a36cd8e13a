// MSI whose forward network keeps no order. A PutAck can then overtake an Inv or a forwarded request, which finds
// its cache in I.
import msi from "../msi.js";

const faulty = msi.variant("MSI, with an unordered forward network");
faulty.unorder("forward");

export default faulty;
