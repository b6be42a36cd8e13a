// A model with networks or counters is lowered under some guesses. A call that finds one wrong starts again with the next.
import type { Entry } from "../formats/json.js";
import type { Model } from "../model/model.js";
import { WRONG_GUESS } from "../model/protocol.js";
import type { Contents } from "./contents.js";
import type { JobThreads } from "./job.js";
import type { Finished, ProcessOptions } from "./run.js";

const guessing = (): Promise<typeof import("../prove/guessing.js")> => import("../prove/guessing.js");

export function lowered(model: Model): Model | Promise<Model> {
  return model.protocol ? guessing().then(({ firstGuess }) => firstGuess(model)) : model;
}

/** The same model under the guesses of a saved result, whose invariants and traces name the variables of those. */
export function guessingAs(saved: Entry | undefined, contents: Contents): Contents {
  const general = async (timeoutMs?: number): Promise<Model> => {
    const model = await contents.general(timeoutMs);
    if (!model.lowering) return model;
    const names = (saved!.optionalField("properties")?.items() ?? []).map((one) => one.field("name").string());
    return (await guessing()).withGuesses(model.lowering, names);
  };
  return saved ? { ...contents, general } : contents;
}

export async function untilGuessesHold<Options extends ProcessOptions>(
  first: Contents,
  options: Options,
  call: (contents: Contents, options: Options) => Promise<Finished>,
): Promise<Finished> {
  let lent: JobThreads | undefined;
  const threads = options.threads && ((withZ3: boolean): JobThreads => (lent = options.threads!(withZ3)));
  const timed = { ...options, threads, since: options.since ?? performance.now() };
  for (let contents = first; ;) {
    const finished = await call(contents, timed);
    const { model, result } = finished;
    const wrong = result.properties.filter(({ reason }) => reason === WRONG_GUESS).map(({ name }) => name);
    if (!model?.lowering || result.verdict === "unsafe") return finished;
    const finer = (await guessing()).refined(model.lowering, wrong);
    if (!finer) return finished;
    // The caller would leave them to run until the process ends.
    await lent?.close();
    contents = { ...first, general: () => finer };
  }
}
