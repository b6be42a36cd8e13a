// The library. Everything exported here is a promise to keep; docs/library.md and docs/modelling.md describe it.
export type { Pack } from "../rtl-bridge/pack/contents.js";
export { check, explore, prove } from "./library/calls.js";
export type { ExploreOptions } from "./library/explore.js";
export { fromData, load, parse } from "./library/model.js";
export type { LoadOptions, Model, ModelData, ParseOptions } from "./library/model.js";
export type { CheckOptions, ProveOptions } from "./library/prove.js";
export type { Oracle, Question, State } from "./library/question.js";
export { emitSva } from "./library/sva.js";
export type { SvaOptions } from "./library/sva.js";
export * from "./model/api/index.js";
export { InputError } from "./model/errors.js";
export type { InductionFailure, Invariant, Progress, Result, ResultTrace as Trace, Verdict } from "./verdict/result.js";
