// The protocol table of the ECI directory, as plain data. The model (eci.ts) and the example controller's ROM are both
// built from it. docs/eci.md says which entries the thesis prints and which are reconstructed.

/**
 * The directory's view of the CPU. s1, s2 and s3 are stable: the CPU holds at most I, S or E. s2pRA2 and s3pRA3 wait
 * for memory. A name such as s1_V32_A11 settles at step 1 once those events, or others to the same effect, have come.
 */
// prettier-ignore
export const REMOTE_STATES = [
  "s1", "s2", "s3", "s2pRA2", "s3pRA3", "s1_V32", "s2_WDDA", "s1_WDDA",
  "s1_A21", "s1_A11", "s1_V21", "s1_WDDA_A21", "s1_WDDA_A11", "s1_WDDA_V21", "s1_A31d", "s1_V31", "s1_V32_A11",
  "s2_A32d", "s2_A22", "s2_V32", "s1_A32", "s1_A22", "s2_WDDA_A22", "s1_WDDA_A22",
] as const;

/** The local transaction under way. The thesis writes 1, 1pC, 1pCI, 1pICI and 1pUL. */
export const HOME_STATES = ["Idle", "Cleaning", "Invalidating", "Evicting", "Locked"] as const;

// Digits are steps (1 is I, 2 is S, 3 is E or M), from and to. A message that ends in d carries dirty data.
export const REQUESTS = ["R12", "R13", "R23"] as const; // the CPU asks for a higher step
export const RELEASES = ["V32", "V31", "V32d", "V31d"] as const; // it has left step 3 unasked; V21 leaves step 2
export const ANSWERS = ["A21", "A32", "A31", "A32d", "A31d", "A22", "A11"] as const; // it answers a forward
export const MEMORY_REPLIES = ["RDDA", "WDDA"] as const; // a read or a write is complete
export const EVENTS = [...REQUESTS, ...RELEASES, "V21", ...ANSWERS, ...MEMORY_REPLIES] as const;
export const LOCAL_REQUESTS = ["LC", "LCI", "ICI"] as const; // clean; clean and invalidate; evict

export type RemoteState = (typeof REMOTE_STATES)[number];
export type HomeState = (typeof HOME_STATES)[number];
export type Event = (typeof EVENTS)[number];
export type LocalRequest = (typeof LOCAL_REQUESTS)[number];
export type Action = "RDD" | "WDD" | "RA2" | "RA3" | "RA3n" | "F21" | "F32" | "F31" | "LCA" | "LCIA";

/** An event that a row neither consumes nor stalls is impossible there. */
export interface Row {
  readonly consumes: Partial<Record<Event, readonly [next: RemoteState, action?: Action]>>;
  readonly stalls: readonly Event[];
}
export type Table = Readonly<Record<RemoteState, Row>>;

const FROM_I = ["R12", "R13"] as const;

// prettier-ignore
export const TABLE: Table = {
  // Transactions that the CPU starts
  s1:          { stalls: [],       consumes: { R12: ["s2pRA2", "RDD"], R13: ["s3pRA3", "RDD"], R23: ["s3pRA3", "RDD"] } },
  s2pRA2:      { stalls: [],       consumes: { RDDA: ["s2", "RA2"] } },
  s3pRA3:      { stalls: [],       consumes: { RDDA: ["s3", "RA3"] } },
  s2:          { stalls: FROM_I,   consumes: { V21: ["s1"], R23: ["s3", "RA3n"] } },
  s3:          { stalls: REQUESTS, consumes: { V32: ["s2"], V31: ["s1"], V21: ["s1_V32"],
                                               V32d: ["s2_WDDA", "WDD"], V31d: ["s1_WDDA", "WDD"] } },
  s1_V32:      { stalls: REQUESTS, consumes: { V32: ["s1"], V32d: ["s1_WDDA", "WDD"] } },
  s2_WDDA:     { stalls: REQUESTS, consumes: { WDDA: ["s2"], V21: ["s1_WDDA"] } },
  s1_WDDA:     { stalls: REQUESTS, consumes: { WDDA: ["s1"] } },

  // First reached after F21
  s1_A21:      { stalls: REQUESTS, consumes: { A21: ["s1"], V21: ["s1_A11"], A11: ["s1_V21"] } },
  s1_A11:      { stalls: FROM_I,   consumes: { A11: ["s1"] } },
  s1_V21:      { stalls: FROM_I,   consumes: { V21: ["s1"] } },

  // After F31
  s1_A31d:     { stalls: REQUESTS, consumes: { A31: ["s1"], A31d: ["s1_WDDA", "WDD"], A21: ["s1_V32"], A11: ["s1_V31"],
                                               V32: ["s1_A21"], V31: ["s1_A11"], V21: ["s1_V32_A11"],
                                               V32d: ["s1_WDDA_A21", "WDD"], V31d: ["s1_WDDA_A11", "WDD"] } },
  s1_V31:      { stalls: FROM_I,   consumes: { V31: ["s1"], V32: ["s1_V21"], V21: ["s1_V32"],
                                               V31d: ["s1_WDDA", "WDD"], V32d: ["s1_WDDA_V21", "WDD"] } },
  s1_V32_A11:  { stalls: FROM_I,   consumes: { V32: ["s1_A11"], A11: ["s1_V32"], V32d: ["s1_WDDA_A11", "WDD"] } },
  s1_WDDA_A21: { stalls: REQUESTS, consumes: { WDDA: ["s1_A21"], A21: ["s1_WDDA"], V21: ["s1_WDDA_A11"],
                                               A11: ["s1_WDDA_V21"] } },
  s1_WDDA_A11: { stalls: FROM_I,   consumes: { WDDA: ["s1_A11"], A11: ["s1_WDDA"] } },
  s1_WDDA_V21: { stalls: FROM_I,   consumes: { WDDA: ["s1_V21"], V21: ["s1_WDDA"] } },

  // After F32
  s2_A32d:     { stalls: REQUESTS, consumes: { A32: ["s2"], A32d: ["s2_WDDA", "WDD"], A22: ["s2_V32"], A11: ["s1_V31"],
                                               V32: ["s2_A22"], V31: ["s1_A11"], V21: ["s1_A32"],
                                               V32d: ["s2_WDDA_A22", "WDD"], V31d: ["s1_WDDA_A11", "WDD"] } },
  s2_A22:      { stalls: REQUESTS, consumes: { A22: ["s2"], V21: ["s1_A22"], A11: ["s1_V21"] } },
  s2_V32:      { stalls: REQUESTS, consumes: { V32: ["s2"], V21: ["s1_V32"], V32d: ["s2_WDDA", "WDD"] } },
  s1_A32:      { stalls: FROM_I,   consumes: { A32: ["s1"], A32d: ["s1_WDDA", "WDD"], A22: ["s1_V32"], A11: ["s1_V32"],
                                               V32: ["s1_A22"], V32d: ["s1_WDDA_A22", "WDD"] } },
  s1_A22:      { stalls: FROM_I,   consumes: { A22: ["s1"], A11: ["s1"] } },
  s2_WDDA_A22: { stalls: REQUESTS, consumes: { WDDA: ["s2_A22"], A22: ["s2_WDDA"], V21: ["s1_WDDA_A22"],
                                               A11: ["s1_WDDA_V21"] } },
  s1_WDDA_A22: { stalls: FROM_I,   consumes: { WDDA: ["s1_A22"], A22: ["s1_WDDA"], A11: ["s1_WDDA"] } },
};

export const STABLE_STATES = ["s1", "s2", "s3"] as const;
type Start = readonly [home: HomeState, remote: RemoteState, action?: Action];

/** How a local request starts on an idle line in a stable state. Anywhere else it stalls. */
export const STARTS: Readonly<Record<LocalRequest, Record<(typeof STABLE_STATES)[number], Start>>> = {
  LC: { s1: ["Locked", "s1", "LCA"], s2: ["Locked", "s2", "LCA"], s3: ["Cleaning", "s2_A32d", "F32"] },
  LCI: { s1: ["Locked", "s1", "LCIA"], s2: ["Invalidating", "s1_A21", "F21"], s3: ["Invalidating", "s1_A31d", "F31"] },
  ICI: { s1: ["Idle", "s1"], s2: ["Evicting", "s1_A21", "F21"], s3: ["Evicting", "s1_A31d", "F31"] },
};

export interface Finish {
  readonly home: HomeState;
  readonly reaching: readonly RemoteState[];
  readonly next: HomeState;
  readonly action?: Action;
}

/** A local transaction ends with the event that makes the remote state stable and low enough. */
export const FINISHES: readonly Finish[] = [
  { home: "Cleaning", reaching: ["s1", "s2"], next: "Locked", action: "LCA" },
  { home: "Invalidating", reaching: ["s1"], next: "Locked", action: "LCIA" },
  { home: "Evicting", reaching: ["s1"], next: "Idle" },
];
