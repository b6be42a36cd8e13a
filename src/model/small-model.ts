/** How the method of invisible invariants got its proof. */
export interface SmallModel {
  /** The size of the instance that was generalized. */
  readonly generalizedFrom: number;
  /** How many processes the invariants speak of. */
  readonly indices: number;
  /** The size up to which BDDs found them inductive, which by the small-model theorem suffices. */
  readonly cutoff: number;
}
