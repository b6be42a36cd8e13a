import { InputError } from "../library/basics.js";
import { formatInputError } from "../report/error.js";
import { EXIT } from "./exit-codes.js";
import { Supervisor } from "./supervise.js";
import { styleOf, write } from "./terminal.js";
import { seemsToProve } from "./usage.js";

/** Gives the exit code. */
export async function runCommand(args: readonly string[], supervisor = new Supervisor()): Promise<number> {
  if (seemsToProve(args)) supervisor.startThreads();
  const command = (await import("./arguments.js")).parseArguments(args);
  switch (command.command) {
    case "prove":
      return (await import("./verify.js")).prove(command, supervisor);
    case "init":
      return (await import("./init.js")).init(command);
    case "explore":
      return (await import("./verify.js")).explore(command, supervisor);
    case "convert":
      return (await import("./convert.js")).convert(command);
    case "check":
      return (await import("./verify.js")).check(command, supervisor);
    case "map":
      return (await import("./map.js")).map(command);
    case "sva":
      return (await import("./rtl.js")).sva(command, supervisor);
    case "witness":
      return (await import("./rtl.js")).witness(command, supervisor);
    case "generate":
      return (await import("./generate.js")).generate(command);
    case "print":
      await write(process.stdout, command.text);
      return EXIT.done;
  }
}

async function explain(error: unknown): Promise<number> {
  if (error instanceof InputError) {
    const { sourceOf } = await import("../library/input-file.js");
    await write(process.stderr, formatInputError(error, sourceOf(error), styleOf(process.stderr)));
    return EXIT.badInput;
  }
  const detail = error instanceof Error ? (process.env.BRAB_DEBUG ? error.stack : error.message) : String(error);
  await write(
    process.stderr,
    `brab has a fault, and gives no verdict: ${detail}\nPlease report it with the model; BRAB_DEBUG=1 adds a stack trace.\n`,
  );
  return EXIT.fault;
}

/** Runs one command and ends the process, whatever threads or timers are left. */
export async function main(args: readonly string[]): Promise<never> {
  // A reader that has seen enough, such as `head`, is no error.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.stderr.write(`error: cannot write the output: ${error.message}\n`);
    process.exit(EXIT.badInput);
  });
  process.stderr.on("error", () => {});
  // Node's own exit code for a crash is 1, which would read as "unsafe".
  process.on("uncaughtException", async (error) => process.exit(await explain(error)));
  try {
    process.exit(await runCommand(args));
  } catch (error) {
    process.exit(await explain(error));
  }
}
