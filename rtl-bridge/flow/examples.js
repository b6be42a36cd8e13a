// The bundled controllers, and the sizes at which each flow runs them.
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

// sizes.search is also a size of the induction, so a failure that a search finds is the fault's doing.
// `shownFault` is the one on which each tool has to fail. `needFormal` has those that the witnesses miss.
export const EXAMPLES = [
  {
    name: "german",
    model: path("../../systems/german.ts"),
    folder: path("../examples/german"),
    sizeParameter: "NODES",
    sizes: { witness: 3, search: 4, induction: [4, 8] },
    searchCycles: 20,
    shownFault: "grant-opcodes-swapped",
    needFormal: ["request-dropped", "loser-sets-kind", "arbiter-grants-two"],
  },
  {
    name: "eci",
    model: path("../../systems/eci.ts"),
    folder: path("../examples/eci"),
    sizeParameter: "LINES",
    sizes: { witness: 2, search: 2, induction: [2] },
    searchCycles: 30,
    shownFault: "stalled-request-popped",
    needFormal: [
      "header-dropped",
      "read-dropped",
      "read-manager-overwritten",
      "write-manager-overwritten",
      "forward-manager-overwritten",
    ],
  },
];
