import type { Phase, Progress } from "../library/basics.js";
import { counted, printable, styleFor, type Style } from "../report/style.js";

const DOING: Readonly<Record<Phase, string>> = {
  load: "starting",
  sample: "sampling small instances",
  bdd: "exploring a small instance with BDDs",
  search: "searching",
  trace: "replaying a trace",
  check: "checking the proof with Z3",
};
const REDRAW_MS = 100;

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function styleOf(stream: NodeJS.WriteStream): Style {
  return styleFor(isTerminal(stream) && !process.env.NO_COLOR);
}

/** Resolves once the text has left the process, or the reader has gone away. */
export function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve) => stream.write(text, () => resolve()));
}

export async function warn(warnings: readonly string[]): Promise<void> {
  for (const warning of warnings) await write(process.stderr, `warning: ${printable(warning)}\n`);
}

/** One line on standard error that keeps up with the search, if that is a terminal. */
export class ProgressLine {
  private latest: Progress | undefined;
  private readonly timer = isTerminal(process.stderr) ? setInterval(() => this.draw(), REDRAW_MS) : undefined;

  update(progress: Progress): void {
    this.latest = progress;
  }

  remove(): void {
    clearInterval(this.timer);
    if (this.timer) process.stderr.write("\r\x1b[K");
  }

  private draw(): void {
    const { phase = "load", cubes = 0, waiting = 0, refutedGuesses = 0, bugFound = false, states } = this.latest ?? {};
    const counts =
      states !== undefined
        ? `: ${counted(states, "state")}`
        : `: ${counted(cubes, "cube")}, ${waiting} waiting, ${counted(refutedGuesses, "guess", "guesses")} refuted`;
    const line = `${process.uptime().toFixed(1)} s  ${bugFound ? "a bug is found (Ctrl-C shows it now); " : ""}${DOING[phase]}${phase === "search" ? counts : ""}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }
}
