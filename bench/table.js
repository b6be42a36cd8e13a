// Markdown tables, printed a row at a time, and the line that ends each section.
const print = (cells) => console.log(`| ${cells.join(" | ")} |`);

/** Prints the head, and returns the function that prints a row. */
export function table(...columns) {
  print(columns);
  print(columns.map(() => "---"));
  return (...cells) => print(columns.map((_, i) => cells[i] ?? ""));
}

export const time = (seconds) => seconds?.toFixed(2) ?? "";
export const memory = (megabytes) => (megabytes ? megabytes.toFixed(0) : "");
export const ratio = (value) => String(value >= 10 ? Math.round(value) : Number(value.toPrecision(2)));

export const phases = ({ seconds = {} }) =>
  Object.entries(seconds)
    .filter(([, spent]) => spent >= 0.01)
    .map(([phase, spent]) => `${phase} ${time(spent)}`)
    .join(", ");

/** `met` is undefined where the target could not be measured. */
export function target(text, met, detail) {
  const outcome = met === undefined ? "not measured" : met ? "met" : "MISSED";
  console.log(`\nTarget: ${text}: **${outcome}**${detail ? ` (${detail})` : ""}.`);
}

/** A target that each of some rows must meet. */
export function targetOfEach(text, rows, meets, describe = ({ name }) => name) {
  const misses = rows.filter((row) => !meets(row));
  const count = `${rows.length - misses.length} of ${rows.length}`;
  const detail = misses.length ? `${count}; not ${misses.map(describe).join(", ")}` : count;
  target(text, rows.length ? misses.length === 0 : undefined, detail);
}
