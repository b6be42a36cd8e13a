// The call stack says where in the user's file a declaration or a mistake is.
import { fileURLToPath } from "node:url";
import { InputError, type Position } from "../errors.js";

const OWN_FOLDER = fileURLToPath(new URL("..", import.meta.url));
const FRAMES_SEARCHED = 40;

function stackFrames(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = FRAMES_SEARCHED;
    return new Error().stack as unknown as NodeJS.CallSite[];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The innermost call from outside the API. */
export function callSite(): Position {
  for (const frame of stackFrames()) {
    const name = frame.getFileName();
    const file = name?.startsWith("file:") ? fileURLToPath(name) : name;
    if (!file || file.startsWith(OWN_FOLDER) || file.startsWith("node:")) continue;
    // The loader's observer stands between a table and its entries, whose code is the API's own.
    if (frame.getFunctionName() === "runBody" && frame.getTypeName() === "Slips") continue;
    return { file, line: frame.getLineNumber() ?? 1, column: frame.getColumnNumber() ?? 1 };
  }
  return { file: "<model>", line: 1, column: 1 };
}

export function fail(message: string): never {
  throw new InputError(message, callSite());
}

export function refuse(problem: string | undefined | false): void {
  if (problem) fail(problem);
}
