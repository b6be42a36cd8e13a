// The bundled controllers, and the sizes at which each flow runs them.
import { fileURLToPath } from "node:url";

export interface Example {
  readonly name: string;
  readonly model: string;
  readonly folder: string;
  readonly sizeParameter: string;
  /** `search` is also a size of the induction, so a failure that a search finds is the fault's doing. */
  readonly sizes: {
    readonly witness: number;
    readonly search: number;
    readonly induction: readonly number[];
    /** For the checker with symbolic nodes. */ readonly symbolic?: number;
    /** Where some rule cannot fire at `search`. */
    readonly covers?: number;
  };
  readonly searchCycles: number;
  /** The fault on which each tool has to fail. */
  readonly shownFault: string;
  /** The faults that the witnesses miss. */
  readonly needFormal: readonly string[];
  /** The faults that only stop the design, and so break no assertion. */
  readonly onlyStop?: readonly string[];
}

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export const EXAMPLES: readonly Example[] = [
  {
    name: "german",
    model: path("../../systems/german.ts"),
    folder: path("../examples/german"),
    sizeParameter: "NODES",
    sizes: { witness: 3, search: 4, induction: [4, 8], symbolic: 32 },
    searchCycles: 20,
    shownFault: "grant-opcodes-swapped",
    needFormal: ["request-dropped", "loser-sets-kind", "arbiter-grants-two"],
    onlyStop: ["recall-never-ends", "arbiter-never-wraps"],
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
  {
    name: "msi",
    model: path("../../systems/msi.ts"),
    folder: path("../examples/msi"),
    sizeParameter: "NODES",
    sizes: { witness: 3, search: 2, induction: [2], covers: 3 },
    searchCycles: 30,
    shownFault: "owner-keeps-line",
    needFormal: [
      "request-dropped-when-full",
      "victim-overwritten",
      "victim-address-wrong",
      "tag-bit-ignored",
      "no-interlock",
      "load-while-waiting",
    ],
  },
];
