export type Style = Readonly<Record<"good" | "bad" | "doubtful" | "strong" | "faint", (text: string) => string>>;

export function styleFor(colour: boolean): Style {
  const paint = (code: string) => (text: string) => (colour ? `\x1b[${code}m${text}\x1b[0m` : text);
  return { good: paint("1;32"), bad: paint("1;31"), doubtful: paint("1;33"), strong: paint("1"), faint: paint("2") };
}

/** A user's text with nothing in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function counted(count: number, one: string, many = `${one}s`): string {
  // The first `toLocaleString` of a process takes longer than all the rest of its output.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? one : many}`;
}

export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}
