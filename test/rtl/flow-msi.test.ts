import { IS_LONG } from "../support/environment.js";
import { testFlows } from "./flow-support.js";

// Each flow is slow on a checker of this size. `npm run rtl` has the rest, and the small cases show that its parts can fail.
const slow = IS_LONG ? [] : ["verilator", "induction"];
testFlows("msi", { without: ["lint", "icarus", "sby", "covers", "faults", ...slow], showFault: false });
