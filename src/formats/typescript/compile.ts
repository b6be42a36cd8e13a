// One TypeScript file becomes a function to run, and a way back from its positions to the user's.
import { compileFunction } from "node:vm";
import { originalPositionFor, TraceMap, type EncodedSourceMap } from "@jridgewell/trace-mapping";
import { transform, type TransformResult } from "sucrase";
import type { Position } from "../../model/errors.js";
import { instrument } from "./instrument.js";
import { SLIPS, type Slips } from "./slips.js";
import { sucraseError, syntaxError, type ParserError } from "./syntax.js";
import { TRAPS, type Traps } from "./traps.js";

export interface CompiledFile {
  run(exports: object, require: (specifier: string) => unknown, traps: Traps, slips: Slips): void;
  /** Where a position in the running code is in the user's text. */
  original(at: Position): Position;
}

function toJavaScript(file: string, text: string): TransformResult {
  const translate = (source: string): TransformResult =>
    transform(source, {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
      filePath: file,
      sourceMapOptions: { compiledFilename: file },
    });
  try {
    return translate(text);
  } catch (error) {
    throw sucraseError(error as ParserError, file, text, translate);
  }
}

/** The file sees `globals` in place of the real ones. */
export function compile(file: string, text: string, globals: object, slips: Slips): CompiledFile {
  const { code, sourceMap } = toJavaScript(file, text);
  const map = new TraceMap(sourceMap as EncodedSourceMap);
  // Sucrase keeps every line where it was.
  const locate = (line: number, column: number): Position => ({
    file,
    line,
    column: (originalPositionFor(map, { line, column }).column ?? 0) + 1,
  });
  const locateOffset = (offset: number): Position => {
    const lines = code.slice(0, offset).split("\n");
    return locate(lines.length, lines[lines.length - 1].length);
  };
  try {
    const instrumented = instrument(code, { text, add: (offset) => slips.addSite(() => locateOffset(offset)) });
    const options = { filename: file, contextExtensions: [globals] };
    return {
      run: compileFunction(instrumented.code, ["exports", "require", TRAPS, SLIPS], options) as CompiledFile["run"],
      original: ({ line, column }) => locate(line, instrumented.columnBefore(line, column - 1)),
    };
  } catch (error) {
    // Sucrase lets through much that is not JavaScript.
    const { loc } = error as ParserError;
    throw syntaxError(error as ParserError, loc ? locate(loc.line, loc.column) : { file });
  }
}
