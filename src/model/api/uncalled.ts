// `x.clear` without its parentheses is a function that nobody runs. The API's functions are marked, so that one can
// be told from the user's own wherever it turns up.
const CALL = Symbol("call");

const ARGUMENTS: Readonly<Record<string, string>> = { clear: "", setAny: "", isClear: "", set: "value" };

export function marked<F>(name: string, method: F): F {
  (method as { [CALL]?: string })[CALL] = name;
  return method;
}

export function allMarked<Functions extends object>(functions: Functions): Functions {
  for (const [name, method] of Object.entries(functions)) marked(name, method);
  return functions;
}

export function apiName(value: unknown): string | undefined {
  return typeof value === "function" ? (value as { [CALL]?: string })[CALL] : undefined;
}

export function uncalledMessage(value: unknown): string {
  const name = apiName(value) ?? (value as { name?: string }).name;
  if (!name || name.startsWith("bound ")) {
    return "this gives a function that is never called, so it has no effect; call it, with (...) after it";
  }
  const given = Object.hasOwn(ARGUMENTS, name) ? ARGUMENTS[name] : "...";
  return `${name} is named but not called, so it has no effect; write ${name}(${given})`;
}
