// What to say about a command line that is wrong.
import { existsSync } from "node:fs";
import { InputError, suggestion } from "../library/basics.js";
import { FLAGS_OF } from "./flags.js";

const COMMANDS = Object.keys(FLAGS_OF).filter((name) => name !== "prove");

export function usageError(problem: string): InputError {
  return new InputError(`${problem}\nRun brab --help for the usage.`);
}

/** A guess, from before the arguments are parsed. */
export function seemsToProve(args: readonly string[]): boolean {
  return args.length > 0 && !args.some((word) => [...COMMANDS, "help", "--help", "-h", "--version"].includes(word));
}

/** The first word stands for a model unless it is a command, so a mistyped command would be a missing file. */
export function refuseUnknownCommand([word]: readonly string[]): void {
  if (!/^[a-z]+$/i.test(word ?? "") || COMMANDS.includes(word) || word === "help" || existsSync(word)) return;
  const hint =
    word === "prove"
      ? "; to prove a model, just name it, as in: brab model.ts"
      : suggestion(word, COMMANDS) || `; the commands are ${COMMANDS.join(", ")}`;
  throw usageError(`there is no command or file "${word}"${hint}`);
}

function unknownFlag(name: string, args: readonly string[]): string {
  const command = args.find((word) => COMMANDS.includes(word)) ?? "prove";
  const spelt = (flag: string): string => (flag.length === 1 ? `-${flag}` : `--${flag}`);
  const owner = Object.keys(FLAGS_OF).find((one) => Object.hasOwn(FLAGS_OF[one], name));
  if (owner) return `${spelt(name)} is for ${owner === "prove" ? "proving" : `brab ${owner}`}, not for this command`;
  // yargs takes -json for four flags of one letter.
  const oneDash = args.find((word) => /^-[a-z-]{2,}/.test(word) && word[1] !== "-" && word.includes(name));
  const given = name.length === 1 && oneDash ? oneDash : spelt(name);
  return `there is no flag ${given}${suggestion(given, [...Object.keys(FLAGS_OF[command]), "help", "version"].map(spelt))}`;
}

/** Rewords a complaint of yargs. */
export function explainUsage(problem: string, args: readonly string[]): InputError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  if (unknown !== undefined)
    return usageError(args.includes(unknown) ? `"${unknown}" is one argument too many` : unknownFlag(unknown, args));
  if (!problem.startsWith("Not enough non-option")) return usageError(problem.replace(/\s*\n\s*/g, " "));
  // An unknown flag takes the next word as its value, even if that is the model.
  const known = ["help", "version", ...Object.values(FLAGS_OF).flatMap(Object.keys)];
  const flags = args.flatMap((word) => /^--(?:no-)?([^=]+)/.exec(word)?.[1] ?? []);
  const stray = flags.find((flag) => !known.includes(flag));
  if (stray !== undefined) return usageError(unknownFlag(stray, args));
  return usageError(
    args[0] === "check"
      ? "name a model and a saved result, as in: brab check model.ts proof.json"
      : "name a model, as in: brab model.ts (brab init writes one to start from)",
  );
}
