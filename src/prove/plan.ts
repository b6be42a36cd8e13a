// Which engines run in which portfolio, and what share of its effort each gets.
import { Brab } from "../brab/brab.js";
import type { Engine } from "../cubes/engine.js";
import type { Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import { Far } from "../far/far.js";
import type { Property } from "../model/model.js";
import type { Random } from "../model/random.js";
import { FiniteSearch } from "../oracles/finite-search.js";
import type { RewiringOracle } from "../oracles/rewiring-oracle.js";
import { Invisible } from "../symbolic/invisible.js";
import { Views } from "../views/views.js";
import { cubesOf, offering } from "./candidates.js";
import type { Settings } from "./options.js";

/** The first portfolio is enough for most models. The second joins in, on the other core, when it is not. */
export type Role = "first" | "second";

export interface Entry {
  readonly name: string;
  readonly goals: readonly Property[];
  readonly start: () => Engine;
  readonly share: () => number;
}

export interface Resources {
  readonly system: CubeSystem;
  readonly oracle: () => Oracle | undefined;
  readonly exactCrashOracle: () => Pick<Oracle, "witness"> | undefined;
  readonly crashOracle: () => Oracle;
  readonly rewiringOracle: () => RewiringOracle | undefined;
  readonly random: Random;
}

export function plan(
  role: Role,
  settings: Settings,
  { system, oracle, exactCrashOracle, crashOracle, rewiringOracle, random }: Resources,
): Entry[] {
  const { model } = system;
  const trusted = settings.assumeInvariants ? model.lemmas : [];
  const claims = [...model.properties, ...model.lemmas];
  const { candidates = [] } = settings;
  let exact: ReturnType<typeof exactCrashOracle>;
  const engines = {
    brab: (): Engine => new Brab(system, oracle(), trusted, crashOracle(), rewiringOracle()),
    backward: (): Engine => new Brab(system, undefined, trusted),
    far: (): Engine => new Far(system, oracle()),
    views: (): Engine => new Views(system, (exact = exactCrashOracle()) ?? oracle(), trusted),
    induction: (): Engine => offering([]),
    candidates: (): Engine =>
      offering(candidates, () => cubesOf(system, candidates).some((cube) => oracle()?.witness(cube))),
    invisible: (): Engine => new Invisible(system),
    "finite search": (): Engine => new FiniteSearch(model, system.vocabulary.effort, random),
  };
  const entry = (name: keyof typeof engines, share = 1, goals = claims): Entry => ({
    name,
    goals,
    start: engines[name],
    share: () => share,
  });
  const suggested = candidates.length > 0 ? [entry("candidates", Infinity)] : [];
  if (settings.engine !== "auto") return [entry(settings.engine), ...suggested];

  // Nothing of an approximation counts until all is proved, and only guesses get that far.
  if (model.provenance?.approximation)
    return role === "first" ? [entry("brab")] : [entry("induction"), entry("brab"), entry("views", 0.5)];
  if (role === "first") {
    let brab: Engine | undefined;
    const guessesKeepFailing = (): boolean =>
      brab !== undefined && brab.counts.refutedGuesses > 4 + brab.counts.cubes / 4;
    return [
      { ...entry("brab"), start: () => (brab = engines.brab()) },
      { ...entry("backward"), share: () => (guessesKeepFailing() ? 0.5 : 0) },
      ...suggested,
    ];
  }
  // One hard property or lemma must not hide that the others hold.
  const alone =
    claims.length > 1
      ? model.properties.map((one) => entry("brab", 1 / model.properties.length, [one, ...trusted]))
      : [];
  // Z3 may find the claims inductive as they stand, in ways that cubes cannot express.
  return [
    entry("induction"),
    entry("finite search"),
    entry("backward"),
    entry("invisible"),
    entry("far"),
    // Samples miss the long conjunctions that its guesses are made of, so it seldom gets far with them.
    { ...entry("views"), share: () => (exact ? 4 : 0.25) },
    ...alone,
  ];
}
