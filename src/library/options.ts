// Callers in plain JavaScript have no compiler to catch a wrong option, so each is checked here.
import { fileURLToPath } from "node:url";
import { InputError, suggestion } from "../model/errors.js";

export type Kind = readonly [description: string, test: (value: unknown) => boolean];

export const LARGEST_SIZE = 1000;

export const isSize = (value: unknown): boolean =>
  Number.isInteger(value) && (value as number) >= 1 && (value as number) <= LARGEST_SIZE;
const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

export const is = {
  boolean: ["true or false", (value) => typeof value === "boolean"] as Kind,
  string: ["a string", (value) => typeof value === "string"] as Kind,
  strings: [
    "a list of strings",
    (value) => Array.isArray(value) && value.every((one) => typeof one === "string"),
  ] as Kind,
  integer: ["a whole number", Number.isSafeInteger] as Kind,
  seconds: ["a positive number of seconds", (value) => typeof value === "number" && value > 0] as Kind,
  size: [`a whole number from 1 to ${LARGEST_SIZE}`, isSize] as Kind,
  sizes: [
    `an object of whole numbers from 1 to ${LARGEST_SIZE}`,
    (value) => isObject(value) && Object.values(value!).every(isSize),
  ] as Kind,
  object: ["an object", isObject] as Kind,
  function: ["a function", (value) => typeof value === "function"] as Kind,
  signal: ["an AbortSignal", (value) => isObject(value) && "aborted" in (value as object)] as Kind,
  oneOf: (choices: readonly string[]): Kind => [
    choices.map((one) => `"${one}"`).join(", "),
    (value) => choices.includes(value as string),
  ],
  either: (a: Kind, b: Kind): Kind => [`${a[0]} or ${b[0]}`, (value) => a[1](value) || b[1](value)],
};

export function checkOptions(
  options: unknown,
  kinds: Readonly<Record<string, Kind>>,
  required: readonly string[] = [],
): void {
  if (!isObject(options)) throw new InputError("the options must be an object");
  const given = { ...Object.fromEntries(required.map((name) => [name, undefined])), ...(options as object) };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(kinds, name))
      throw new InputError(`there is no option "${name}"${suggestion(name, Object.keys(kinds))}`);
    const [description, test] = kinds[name];
    if ((value !== undefined || required.includes(name)) && !test(value))
      throw new InputError(`the option "${name}" takes ${description}`);
  }
}

export function pathOf(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  throw new InputError("expected the path of a file");
}
