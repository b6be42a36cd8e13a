// A SystemVerilog expression from a map, with `${...}` holes. It is split into tokens, which shows that it is one
// expression and nothing more, and which of the design's names it uses.
import type { Entry } from "../../src/formats/json.js";

export interface Token {
  /** A name is the first part of a path that starts in the design's module. A hole may be part of a name. */
  readonly kind: "name" | "helper" | "other";
  readonly text: string;
  /** A name with no index, field or arguments after it. */
  readonly isBare?: boolean;
  /** It stands where SystemVerilog allows only a constant. */
  readonly isConstant?: boolean;
  /** It is an operand of an order, or of arithmetic. */
  readonly signMatters?: boolean;
}

export interface Template {
  readonly tokens: readonly Token[];
  readonly holes: readonly string[];
  readonly entry: Entry;
}

const HOLE = /\$\{([^{}]*)\}/g;
const TOKEN = new RegExp(
  [
    /\s+/,
    /(?:[A-Za-z_](?:\$\{[^{}]*\}|[\w$])*|\\[!-~]+(?:\s|$))/,
    /\$\{[^{}]*\}/,
    /[$`][A-Za-z_]\w*/,
    /'[sS]?[bBoOdDhH]\s*(?:\$\{[^{}]*\}|[\da-fA-FxXzZ?_])+|'[01xXzZ]|\d[\d_]*/,
    /::|[+-]:|\/[/*]|\*\/|\(\*|[-+*/%&|^~!<>=?:,.'()[\]{}]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "y",
);
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const OPERATOR_WORDS = new Set(["inside", "signed", "unsigned", "int", "logic", "bit", "default"]);
/** Those that could end an expression and start something else. */
const STATEMENT_WORDS =
  /^(end(|module|case|function|task|generate)|begin|module|initial|always(|_ff|_comb)|assign|assert|assume|bind|if|else)$/;
const DIRECTIVES = /^`(include|define|undef\w*|ifn?def|els\w+|endif|line|pragma|resetall|timescale|default_nettype)$/;
const LONGEST = 10_000;

const isName = (text: string | undefined): boolean => /^[A-Za-z_\\]/.test(text ?? "");

function split(entry: Entry, source: string): string[] {
  const texts: string[] = [];
  const pattern = new RegExp(TOKEN);
  while (pattern.lastIndex < source.length) {
    const at = pattern.lastIndex;
    const text = pattern.exec(source)?.[0] ?? entry.fail(`an expression cannot hold ${JSON.stringify(source[at])}`);
    if (/^(\/[/*]|\*\/|\(\*)$/.test(text)) entry.fail("an expression cannot hold a comment or an attribute");
    if (STATEMENT_WORDS.test(text) || DIRECTIVES.test(text))
      entry.fail(`an expression cannot hold ${text}; a signal of that name is written \\\\${text}`);
    if (text[0] === "\\" && /[`"]|\/[/*]|\*\//.test(text)) entry.fail("tools disagree on an escaped name like this");
    texts.push(text[0] === "\\" ? `${text.trim()} ` : text.trim() === "" ? " " : text);
  }
  return texts;
}

/** The positions of tokens in the bounds of a part-select, the count of a replication, or the size of a cast. */
function constantPositions(entry: Entry, texts: readonly string[]): Set<number> {
  const constant = new Set<number>();
  const open: { at: number; from?: number; questions: number }[] = [];
  const mark = (from: number, to: number): void => {
    for (let i = from; i < to; i++) constant.add(i);
  };
  texts.forEach((text, i) => {
    const inner = open.at(-1);
    const previous = texts[i - 1] === " " ? i - 2 : i - 1;
    if (text === "'" && texts[i + 1] === "(") constant.add(previous);
    if (text === "{" && inner && texts[inner.at] === "{" && /^[\w)\\]/.test(texts[previous])) mark(inner.at, i);
    if (Object.hasOwn(CLOSERS, text)) open.push({ at: i, questions: 0 });
    else if (/^[)\]}]$/.test(text)) {
      if (!inner || CLOSERS[texts[inner.at]] !== text) entry.fail(`this ${text} closes nothing`);
      mark(open.pop()!.from ?? i, i);
    } else if (text === "," && !inner) entry.fail("expected one expression, but there is a comma");
    else if (inner && texts[inner.at] === "[") {
      if (text === "?") inner.questions++;
      else if (text === "+:" || text === "-:") inner.from = i;
      else if (text === ":" && inner.questions-- === 0) inner.from = inner.at;
    }
  });
  if (open.length > 0) entry.fail(`a ${texts[open.at(-1)!.at]} is not closed`);
  return constant;
}

/** Whether an order or arithmetic stands between the logical operators on either side of this token. */
function signMatters(texts: readonly string[], at: number): boolean {
  const sign = (step: number): boolean => {
    for (let i = at; i >= 0 && i < texts.length; i += step) {
      if (/^[-+*/%<>]$/.test(texts[i])) return true;
      if (/^[&|]$/.test(texts[i]) && texts[i + step] === texts[i]) return false;
    }
    return false;
  };
  return sign(-1) || sign(1);
}

export function readTemplate(entry: Entry): Template {
  const isNumber = entry.type === "number" && Number.isSafeInteger(entry.value);
  if (!isNumber && entry.type !== "string") entry.fail("expected a SystemVerilog expression, as a string");
  const written = String(entry.value).trim();
  if (!written) entry.fail("the expression is empty");
  if (written.length > LONGEST) entry.fail(`the expression has over ${LONGEST} characters`);
  // An unsized literal has only 32 bits.
  const texts = split(entry, isNumber && Number(written) >= 2 ** 31 ? `64'd${written}` : written);
  const constant = constantPositions(entry, texts);
  const beside = (i: number, step: number): string => texts[texts[i + step] === " " ? i + 2 * step : i + step] ?? "";
  const tokens = texts.map((text, i): Token => {
    const [before, after] = [beside(i, -1), beside(i, 1)];
    const isRoot = isName(text) && ![".", "::"].includes(before) && after !== "::" && !OPERATOR_WORDS.has(text);
    if (!isRoot) return { kind: "other", text };
    return {
      kind: "name",
      text,
      isBare: !["[", ".", "("].includes(after),
      isConstant: constant.has(i),
      signMatters: signMatters(texts, i),
    };
  });
  return { tokens, holes: [...written.matchAll(HOLE)].map((match) => match[1].trim()), entry };
}

export const WAY = "way";

/** The name of a helper in the pack. */
export const helperName = (name: string): string => `brab_helper_${name}`;

/** With the holes that name these helpers filled. */
export function withHelpers(template: Template, isHelper: (name: string) => boolean): Template {
  const tokens = template.tokens.map((token): Token => {
    const name = /^\$\{([^{}]*)\}$/.exec(token.text)?.[1].trim();
    return name && isHelper(name) ? { kind: "helper", text: helperName(name) } : token;
  });
  const holes = tokens.flatMap(({ text }) => [...text.matchAll(HOLE)].map((match) => match[1].trim()));
  return { ...template, tokens, holes };
}

/** The text of an entry, with some of its holes filled. */
export function textWith(entry: Entry, values: ReadonlyMap<string, string | number> = new Map()): string {
  readTemplate(entry);
  return String(entry.value).replace(HOLE, (hole, name: string) => String(values.get(name.trim()) ?? hole));
}

/** Whether a hole is part of a name or a literal, so that it needs a number and not a loop variable. */
export function needsNumbers({ tokens }: Template): boolean {
  return tokens.some(({ text }) => text.indexOf("${") > 0);
}

/** The expression with its holes filled, and with `rename` applied to each name of the design. */
export function fill(
  { tokens }: Template,
  hole: (name: string) => string,
  rename: (name: Token) => string = ({ text }) => text,
): string {
  return tokens
    .map((token) => {
      const text = token.text.replace(HOLE, (_, name: string) => hole(name.trim()));
      return token.kind === "other" ? text : rename({ ...token, text });
    })
    .join("");
}

/** One name, plain or escaped. */
export function readName(entry: Entry): string {
  entry.string();
  const { tokens, holes } = readTemplate(entry);
  return tokens.length === 1 && tokens[0].kind === "name" && holes.length === 0
    ? tokens[0].text
    : entry.fail("expected a SystemVerilog name");
}
