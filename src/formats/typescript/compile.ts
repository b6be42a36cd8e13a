// One TypeScript file becomes a function to run, and a way back from its positions to the user's.
import { compileFunction } from "node:vm";
import { originalPositionFor, TraceMap, type EncodedSourceMap } from "@jridgewell/trace-mapping";
import { transform } from "sucrase";
import { InputError, type Position } from "../../model/errors.js";
import { instrument } from "./instrument.js";
import { TRAPS, type Traps } from "./traps.js";

export interface CompiledFile {
  run(exports: object, require: (specifier: string) => unknown, traps: Traps): void;
  /** Where a position in the running code is in the user's text. */
  original(at: Position): Position;
}

interface ParserError extends Error {
  readonly loc?: { readonly line: number; readonly column: number };
}

/** Runs a step that parses. `locate` takes the line and column as that parser counts them. */
function parsing<T>(file: string, step: () => T, locate: (line: number, column: number) => Position): T {
  try {
    return step();
  } catch (error) {
    const { message, loc } = error as ParserError;
    const cause = message.replace(`Error transforming ${file}: `, "").replace(/ \(\d+:\d+\)$/, "");
    throw new InputError(`syntax error: ${cause}`, loc ? locate(loc.line, loc.column) : { file });
  }
}

/** The file sees `globals` in place of the real ones. */
export function compile(file: string, text: string, globals: object): CompiledFile {
  const stripTypes = (): ReturnType<typeof transform> =>
    transform(text, {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
      filePath: file,
      sourceMapOptions: { compiledFilename: file },
    });
  const { code, sourceMap } = parsing(file, stripTypes, (line, column) => ({ file, line, column }));
  const map = new TraceMap(sourceMap as EncodedSourceMap);
  // Sucrase keeps every line where it was.
  const locate = (line: number, column: number): Position => ({
    file,
    line,
    column: (originalPositionFor(map, { line, column }).column ?? 0) + 1,
  });
  const instrumented = parsing(file, () => instrument(code), locate);
  const options = { filename: file, contextExtensions: [globals] };
  const run = parsing(file, () => compileFunction(instrumented.code, ["exports", "require", TRAPS], options), locate);
  return {
    run: (...operands) => run(...operands),
    original: ({ line, column }) => locate(line, instrumented.columnBefore(line, column - 1)),
  };
}
