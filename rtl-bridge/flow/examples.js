// The bundled controllers, and the sizes at which each flow runs them.
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const EXAMPLES = [
  {
    name: "german",
    model: path("../../systems/german.ts"),
    folder: path("../examples/german"),
    sizeParameter: "NODES",
    sizes: { witness: 3, search: 2, induction: [4, 8] },
    searchCycles: 20,
    shownFault: "grant-opcodes-swapped",
  },
  {
    name: "eci",
    model: path("../../systems/eci.ts"),
    folder: path("../examples/eci"),
    sizeParameter: "LINES",
    sizes: { witness: 2, search: 2, induction: [2] },
    searchCycles: 30,
    shownFault: "read-dropped",
  },
];
