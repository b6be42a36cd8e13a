// What the command line needs before any call is made. Loading this loads no reader and no engine.
export type { Entry } from "../formats/json.js";
export { InputError, suggestion } from "../model/errors.js";
export { DEFAULT_SETTINGS, ENGINES, ORACLES } from "../prove/options.js";
export type { Phase, Progress, Result } from "../verdict/result.js";
