// What the rest of brab uses of the bridge.
export { checkDesign } from "./design/check.js";
export type { SignalMap } from "./map/map.js";
export { mapIn, readMap } from "./map/read.js";
export { starterMap } from "./map/starter.js";
export type { Pack } from "./pack/contents.js";
export { buildPack } from "./pack/pack.js";
export { Vectors } from "./pack/vectors.js";
export { buildTestbench, dimensions, type Testbench } from "./witness/witness.js";
