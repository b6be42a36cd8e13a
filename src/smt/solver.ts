/** A long script comes in pieces of whole commands, so that Z3 can work on one while the next is written. */
export type Script = string | Iterable<string>;

export interface Solver {
  /** Runs an SMT-LIB script from a clean slate, and gives what it prints. */
  run(script: Script): Promise<string>;
}

/** `null` ends a script. */
export type Piece = string | null;
export type Reply = { readonly output: string } | { readonly failure: string };

/** Z3 gave no answer, most likely for lack of memory. */
export class SolverFailure extends Error {}

/** As much of a `MessagePort` as is used, so that the library's declarations need none of Node's. */
interface Port {
  on(event: "message", listener: (reply: Reply) => void): unknown;
  postMessage(piece: Piece): void;
}

/** These scripts as one. A piece is made only when it is asked for. */
export function* piecesOf(...scripts: Script[]): Iterable<string> {
  for (const script of scripts) yield* typeof script === "string" ? [script] : script;
}

/** The Z3 that listens at the other end of a port; see `z3-worker.ts`. It answers in the order of asking. */
export function solverAt(port: Port): Solver {
  const waiting: ((reply: Reply) => void)[] = [];
  port.on("message", (reply: Reply) => waiting.shift()!(reply));
  return {
    async run(script) {
      const reply = await new Promise<Reply>((resolve) => {
        waiting.push(resolve);
        try {
          for (const piece of piecesOf(script)) port.postMessage(piece);
        } finally {
          port.postMessage(null);
        }
      });
      if ("failure" in reply) throw new SolverFailure(reply.failure);
      return reply.output;
    },
  };
}

/** The answers to a script's `check-sat` commands. `effort` is in Z3's own repeatable units, for each of them. */
export async function answersTo(solver: Solver, script: Script, effort: number): Promise<string[]> {
  const output = await solver.run(piecesOf(`(set-option :rlimit ${effort})`, script));
  const answers = output.split("\n").filter((line) => line !== "");
  const stray = answers.find((answer) => !["sat", "unsat", "unknown"].includes(answer));
  if (stray === undefined) return answers;
  if (/resource limit|canceled|out of memory/.test(stray)) throw new SolverFailure("Z3 ran out of effort");
  throw new Error(`Z3 did not accept our script: ${stray}`);
}
