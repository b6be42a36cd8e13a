// Users' text as SystemVerilog names, comments and strings.

/** Hands out identifiers, each once. The prefix keeps them clear of keywords and of the design's names. */
export class Names {
  private readonly taken = new Set<string>();

  fresh(prefix: string, wanted: string): string {
    const stem = [prefix, identifier(wanted)].filter(Boolean).join("_");
    let name = stem;
    for (let copy = 2; this.taken.has(name); copy++) name = `${stem}_${copy}`;
    this.taken.add(name);
    return name;
  }
}

export function identifier(text: string): string {
  return text
    .replace(/[^A-Za-z0-9]+/g, "_")
    .slice(0, 100)
    .replace(/^_|_$/g, "");
}

/** Tools obey pragmas in comments, and Yosys turns each line comment into a block comment. */
export function comment(text: string): string {
  const tame = text
    .replace(/[^ -~]|[`\\]/g, "?")
    .replace(/\*(?=\/)|\/(?=\*)/g, "$& ")
    .replace(/^\s*(verilator|synopsys|synthesis|cadence|pragma|ambit)/i, "- $1");
  return `// ${tame}`;
}

/** The inside of a format string that prints `text`. It is also safe as the argument of a macro. */
export function verbatim(text: string): string {
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  const special = isBalanced(text) ? /[^ -~]|["\\`/]/gu : /[^ -~]|["\\`/()[\]{}]/gu;
  return text
    .replace(/\p{Cc}/gu, "?")
    .replace(special, octal)
    .replaceAll("%", "%%");
}

function isBalanced(text: string): boolean {
  const open: string[] = [];
  for (const [bracket] of text.matchAll(/[()[\]{}]/g)) {
    if ("([{".includes(bracket)) open.push(")]}"["([{".indexOf(bracket)]);
    else if (open.pop() !== bracket) return false;
  }
  return open.length === 0;
}

export function indent(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => line && `  ${line}`);
}

export function block(head: string, body: readonly string[], label?: string): string[] {
  return [`${head} begin${label ? ` : ${label}` : ""}`, ...indent(body), "end"];
}

export function commaList(items: readonly string[]): string[] {
  return indent(items.map((item, i) => (i < items.length - 1 ? `${item},` : item)));
}

/** Turns off warnings of Verilator's that these lines cannot avoid. */
export function waiving(warnings: readonly string[], lines: readonly string[]): string[] {
  const off = warnings.map((warning) => `/* verilator lint_off ${warning} */`);
  return ["/* verilator lint_save */", ...off, ...lines, "/* verilator lint_restore */"];
}

export const timescale = (scale: string | undefined): string[] => (scale ? [`\`timescale ${scale}`] : []);

export function fileText(lines: readonly string[]): string {
  return `${lines.join("\n").replace(/\n{3,}/g, "\n\n")}\n`;
}
