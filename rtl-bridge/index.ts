// What the rest of brab uses of the bridge.
export type { SignalMap } from "./map/map.js";
export { readMap } from "./map/read.js";
export { starterMap } from "./map/starter.js";
export { buildPack, type Pack } from "./pack/pack.js";
export { Vectors } from "./pack/vectors.js";
export { buildTestbench, dimensions, type Testbench } from "./witness/witness.js";
