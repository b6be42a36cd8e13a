// The library. Everything exported here is a promise to keep; docs/library.md and docs/modelling.md describe it.
export { InputError } from "./model/errors.js";
export * from "./model/api/index.js";
export { fromData, load, parse } from "./library/model.js";
export { check, explore, prove } from "./library/calls.js";
export { emitSva } from "./library/sva.js";
export type { LoadOptions, Model, ModelData, ParseOptions } from "./library/model.js";
export type { CheckOptions, ExploreOptions, ProveOptions } from "./library/calls.js";
export type { Oracle, Question, State } from "./library/question.js";
export type { SvaOptions } from "./library/sva.js";
export type { Pack } from "../rtl-bridge/pack/contents.js";
export type { InductionFailure, Invariant, Progress, Result, ResultTrace as Trace, Verdict } from "./prove/result.js";
