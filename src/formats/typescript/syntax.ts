// Syntax errors, in the user's terms and at the token that is wrong.
import { InputError, type Place } from "../../model/errors.js";

/** As sucrase and acorn throw it. Acorn counts columns from 0. */
export interface ParserError extends Error {
  readonly pos?: number;
  readonly loc?: { readonly line: number; readonly column: number };
}

export function syntaxError({ message }: ParserError, at: Place): InputError {
  if (/call stack size|Not enough stack space/.test(message)) return new InputError("this is nested too deeply", at);
  const cause = message.replace(`Error transforming ${at.file}: `, "").replace(/ \(\d+:\d+\)$/, "");
  return new InputError(`syntax error: ${cause}`, at);
}

function failureOf(parse: (text: string) => unknown, text: string): ParserError | undefined {
  try {
    parse(text);
    return undefined;
  } catch (error) {
    return error as ParserError;
  }
}

const PLAIN_ARROW = "=x=>";

/**
 * When the body of `(...) => body` does not parse, sucrase backtracks and blames the arrow, and every rule is such a
 * body. It does not backtrack from `(...) =x=> body`, so blamed arrows are rewritten until the blame stays put.
 */
export function sucraseError(
  first: ParserError,
  file: string,
  text: string,
  parse: (text: string) => unknown,
): InputError {
  if (first.pos === undefined) return syntaxError(first, { file });
  let [error, offset, rewritten] = [first, first.pos, text];
  for (;;) {
    const arrow = /^(:.*?)?=>/.exec(text.slice(offset))?.[0];
    // The blame falls before or after a return type, if there is one.
    const sinceParameters = /\)(\s*(:[^()\n]*)?)$/.exec(text.slice(0, offset))?.[1];
    if (!arrow || sinceParameters === undefined) break;
    const bodyStart = offset + arrow.length;
    rewritten = rewritten.slice(0, error.pos! - sinceParameters.length) + PLAIN_ARROW + text.slice(bodyStart);
    const next = failureOf(parse, rewritten);
    const nextOffset = (next?.pos ?? -Infinity) + text.length - rewritten.length;
    if (!next || nextOffset < bodyStart) break;
    [error, offset] = [next, nextOffset];
  }
  const lines = text.slice(0, offset).split("\n");
  return syntaxError(error, { file, line: lines.length, column: lines[lines.length - 1].length + 1 });
}
