// Proving a model for every size, and checking a saved result.
import type { Entry } from "../formats/json.js";
import type { Expr, Model } from "../model/model.js";
import { settingsOf, type ENGINES, type ORACLES } from "../prove/options.js";
import type { Result } from "../verdict/result.js";
import type { Contents } from "./contents.js";
import { readingThatFits, withUnnamedFixed, writtenInstead } from "./contents.js";
import { guessingAs, untilGuessesHold } from "./guesses.js";
import type { Oracle } from "./question.js";
import { run, type Finished, type Preparation, type ProcessOptions, type RunOptions } from "./run.js";

export interface SearchOptions extends RunOptions {
  readonly engine?: (typeof ENGINES)[number];
  readonly oracle?: (typeof ORACLES)[number] | Oracle;
  readonly seed?: number;
  /** Conditions that may be invariants. They are tried, never trusted. */
  readonly candidates?: readonly string[];
  /** An earlier result, whose invariants become candidates. */
  readonly reuse?: Result;
}

export interface CheckOptions extends RunOptions {
  /** Trust the model's own lemmas, unproved. */
  readonly assumeInvariants?: boolean;
  /** Adds the proof to a safe result, as an SMT-LIB script. */
  readonly certificate?: boolean;
}

export interface ProveOptions extends SearchOptions, CheckOptions {
  /** Prove too that no reachable state is stuck. */
  readonly deadlock?: boolean;
  /** Prove the model's progress claims too. */
  readonly progress?: boolean;
}

interface Internal extends ProcessOptions {
  /** Find out which rule needs which invariant. */
  readonly explain?: boolean;
  /** Sees the model before any work is done on it, and may refuse it. */
  readonly inspect?: (model: Model) => void;
}

export type ProofRequest = Omit<ProveOptions, "reuse"> & Internal & { readonly reuse?: Entry };

function idleOptions(
  { lemmas }: Pick<Model, "lemmas">,
  { engine, oracle = "auto", assumeInvariants }: Omit<ProveOptions, "reuse">,
): string[] {
  const asksNoOracle = engine === "backward" || engine === "invisible";
  return [
    ...(asksNoOracle && oracle !== "auto" ? [`--oracle changes nothing: --engine ${engine} asks no oracle`] : []),
    ...(assumeInvariants && lemmas.length === 0
      ? ["--assume-invariants changes nothing: the model states no lemma"]
      : []),
  ];
}

function idleOnWritten({ reuse, candidates, oracle }: ProofRequest): string[] {
  const given = { "--reuse": reuse, candidates, "your own oracle": typeof oracle === "function" };
  return Object.entries(given).flatMap(([name, isGiven]) =>
    isGiven ? [`${name} is not used: this file has no model until it is translated`] : [],
  );
}

async function parseCandidates(model: Model, texts: readonly string[]): Promise<Expr[]> {
  const { parseClaim } = await import("../formats/condition/read.js");
  return texts.map((text, i) => parseClaim(model, text, `candidates[${i}]`));
}

export function runProof(contents: Contents, options: ProofRequest): Promise<Finished> {
  return untilGuessesHold(guessingAs(options.reuse, contents), options, proveOnce);
}

function proveOnce(contents: Contents, options: ProofRequest): Promise<Finished> {
  const { file, source } = contents;
  const { oracle, reuse, explain, certificate, deadlock, progress } = options;
  const prepare = async (timeoutMs?: number): Promise<Preparation> => {
    const reading = readingThatFits(contents, timeoutMs, (one) => options.inspect?.(one));
    const model = await (options.inspect
      ? reading
      : reading.catch((error: unknown) => writtenInstead(contents, error)));
    const isOwn = typeof oracle === "function";
    const settings = {
      ...settingsOf({ ...options, oracle: isOwn ? undefined : oracle }),
      explain,
      certificate,
      deadlock,
      progress,
    };
    const idle =
      progress && !model.progress?.length ? ["--progress changes nothing: the model states no progress claim"] : [];
    if ("obstacle" in model) {
      return {
        job: { file: model, settings },
        warnings: [...idleOptions({ lemmas: [] }, options), ...idleOnWritten(options), ...idle],
      };
    }
    const saved = reuse && (await (await import("./saved.js")).candidatesIn(reuse, model, source));
    const given = options.candidates ? await parseCandidates(model, options.candidates) : [];
    const candidates = [...given, ...(saved?.candidates ?? [])];
    return {
      job: { model, settings: { ...settings, candidates } },
      oracle: isOwn ? (await import("./question.js")).asking(model, oracle) : undefined,
      warnings: [...idleOptions(model, options), ...(saved?.warnings ?? []), ...idle],
    };
  };
  return run({ file, withZ3: true, prepare }, options);
}

export function runCheck(contents: Contents, saved: Entry, options: CheckOptions & Internal): Promise<Finished> {
  const { file, source } = contents;
  const { assumeInvariants = false, explain, certificate } = options;
  const prepare = async (timeoutMs?: number): Promise<Preparation> => {
    const { evidenceIn, predatesUnnamed } = await import("./saved.js");
    const fitting = await readingThatFits(
      guessingAs(saved, contents),
      timeoutMs,
      (one) => one.provenance && evidenceIn(saved, one, source, false),
    ).catch((error: unknown) => writtenInstead(contents, error));
    if ("obstacle" in fitting) {
      const claim = (await import("./saved-written.js")).claimIn(saved, fitting);
      return {
        job: { ...claim, assumeInvariants, explain, certificate },
        warnings: idleOptions({ lemmas: [] }, options),
      };
    }
    const model = predatesUnnamed(saved, fitting) ? await withUnnamedFixed(contents, timeoutMs) : fitting;
    const { evidence, warnings } = await evidenceIn(saved, model, source, assumeInvariants);
    return {
      job: { model, evidence, assumeInvariants, explain, certificate },
      warnings: [...idleOptions(model, options), ...warnings],
    };
  };
  return run({ file, withZ3: true, prepare }, options);
}
