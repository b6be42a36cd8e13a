import { formatPlace, type InputError } from "../model/errors.js";
import { printable, type Style } from "./style.js";

const CONTEXT = 80;

/** The place and the cause and, given the file's text, the line with a caret under the place. */
export function formatInputError({ message, at }: InputError, source: string | undefined, style: Style): string {
  const head = `${at ? `${style.strong(printable(formatPlace(at)))}: ` : ""}${style.bad("error")}: ${printable(message)}\n`;
  if (!at || !("line" in at)) return head;
  const line = source?.split("\n")[at.line - 1];
  if (!line?.trim()) return head;
  const start = Math.max(0, at.column - 1 - CONTEXT);
  const shown = printable(line.slice(start, start + 2 * CONTEXT));
  const gutter = `  ${at.line} | `;
  const pad = shown.slice(0, at.column - 1 - start).replace(/[^\t]/g, " ");
  return `${head}${gutter}${shown}\n${gutter.replace(/\d/g, " ")}${pad}${style.bad("^")}\n`;
}
