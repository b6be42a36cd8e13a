// Names in printed conditions. A name that would read as something else is quoted, so that every printed condition
// can be read back: a variable or type in backticks, a value of an enumeration in double quotes.
import { cellName, type Variable } from "./model.js";

export const NAME = /[\p{L}_$][\p{L}\p{N}_$']*/u;

const WORDS = new Set(["if", "then", "else", "for", "in", "not", "none", "true", "false", "True", "False"]);
const PLAIN = new RegExp(`^${NAME.source}$`, "u");
const PATH = new RegExp(`^(${NAME.source})(?:\\.${NAME.source}|\\[(?:${NAME.source}|-?\\d+)?\\])*$`, "u");

export const isPlainName = (name: string): boolean => PLAIN.test(name) && !WORDS.has(name);

const quoted = (name: string, quote: string): string => `${quote}${name.replaceAll(quote, quote + quote)}${quote}`;

export function unquoted(text: string): string {
  return text.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
}

export function spellSort(name: string): string {
  return isPlainName(name) ? name : quoted(name, "`");
}

export function spellValue(name: string): string {
  return isPlainName(name) || /^\d+$/.test(name) ? name : quoted(name, '"');
}

export function spellCell(variable: Variable, indices: readonly string[]): string {
  const { name, sort } = variable;
  const head = PATH.exec(name)?.[1];
  const isPlain = head !== undefined && !WORDS.has(head) && !(sort.kind === "enum" && sort.values.includes(name));
  return isPlain ? cellName(variable, indices) : `${quoted(name, "`")}${indices.map((one) => `[${one}]`).join("")}`;
}

/** Whether a cell of a trace is this part of the state, or lies in it: `cache[1].state` is within `cache[1]`. */
export function isWithin(cell: string, part: string): boolean {
  return cell.startsWith(part) && ".[".includes(cell.charAt(part.length));
}
