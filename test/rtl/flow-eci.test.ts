import { IS_LONG } from "../support/environment.js";
import { testFlows } from "./flow-support.js";

// German shows that each tool can fail and that the SymbiYosys script works. `npm run rtl` repeats both for ECI.
testFlows("eci", {
  without: ["sby", ...(IS_LONG ? [] : ["lint", "verilator", "induction", "covers"])],
  showFault: false,
});
