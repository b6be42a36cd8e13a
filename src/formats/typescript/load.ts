// A TypeScript model is a program: running it builds the model. Whatever goes wrong in it is an input error.
import { describe } from "../../model/api/handles.js";
import { modelOf, seal } from "../../model/api/system.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { LoadOutOfMemory, withinTime } from "../budget.js";
import { Modules } from "./modules.js";
import { Slip } from "./slips.js";

const FRAMES_KEPT = 50;

function causeOf(thrown: unknown): string {
  if (thrown instanceof InputError) return thrown.message;
  if (!(thrown instanceof Error)) return `the model threw ${describe(thrown)}`;
  // Sucrase rewrites `f(x)` to `_module.f.call(void 0, x)` where f is imported.
  const message = String(thrown.message).replace(/\b_\w+\.(\w+)\.call\b/, "$1");
  return `${thrown.name}: ${message}`;
}

function asInputError(thrown: unknown, path: string, modules: Modules): InputError {
  if (thrown instanceof Slip) return new InputError(thrown.message, thrown.at);
  const at = (thrown instanceof InputError ? thrown.at : undefined) ?? modules.originOf(thrown) ?? { file: path };
  modules.settle(at);
  return thrown instanceof LoadOutOfMemory ? new LoadOutOfMemory(at) : new InputError(causeOf(thrown), at);
}

function defaultExport(path: string, text: string, modules: Modules): unknown {
  try {
    const exports = modules.run(path, text);
    if ("default" in exports) return exports.default;
  } catch (thrown) {
    throw asInputError(thrown, path, modules);
  }
  throw new InputError('there is no default export; end the file with "export default" and your system', {
    file: path,
  });
}

function finish(system: unknown, path: string, modules: Modules): Model {
  let model: Model;
  try {
    model = modelOf(system);
    seal(system);
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("an expression is nested too deeply", { file: path });
    if (!(error instanceof InputError)) throw error;
    if (!error.at) throw new InputError(`the default export is not a model: ${error.message}`, { file: path });
    throw asInputError(error, path, modules);
  }
  const { variables, rules, properties, lemmas, progress = [] } = model;
  const located = [
    model.protocol?.kinds ?? [],
    variables,
    rules,
    rules.flatMap(({ inputs }) => inputs),
    properties,
    lemmas,
    progress,
  ].flat();
  for (const at of [model.initialAt, ...located.map(({ at }) => at)]) modules.settle(at);
  return { ...model, file: path };
}

/** Runs the model in `text`, whose imports are relative to `path`. */
export function loadTypeScript(path: string, text: string, options: { timeoutMs?: number } = {}): Model {
  const modules = new Modules();
  const { prepareStackTrace, stackTraceLimit } = Error;
  const { exit } = process;
  try {
    // An exit code of 0 would read as "safe".
    process.exit = () => {
      throw new InputError("a model cannot end the process");
    };
    Error.stackTraceLimit = FRAMES_KEPT;
    return withinTime(options.timeoutMs, path, () => finish(defaultExport(path, text, modules), path, modules));
  } finally {
    // A timeout skips the `finally` blocks of the code that it stops, and `callSite` changes both of these.
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
    process.exit = exit;
  }
}
