// Loads Z3's WebAssembly module, to be called directly: the package's own wrappers start more threads, cost
// milliseconds a call, and put the script on a small stack.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

export interface Z3Module {
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(address: number): void;
  UTF8ToString(address: number): string;
  _set_noop_error_handler(context: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _Z3_global_param_reset_all(): void;
  _Z3_eval_smtlib2_string(context: number, script: number): number;
  _Z3_get_error_code(context: number): number;
}

interface Table {
  readonly length: number;
  get(index: number): unknown;
}

/** TypeScript declares it only together with the browser's types. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Instance: new (module: object, imports: object) => { exports: { __indirect_function_table: Table } };
};

/**
 * Each call that might throw goes through the module's table of functions, and the package's assertions look the entry
 * up afresh every time, which is a tenth of Z3's work. Nothing here ever changes the table.
 */
function rememberEntries(table: Table): void {
  const lookUp = table.get.bind(table);
  const entries = new Array<unknown>(table.length);
  table.get = (index) => (entries[index] ??= lookUp(index));
}

export async function loadZ3(v8Flags: readonly string[]): Promise<Z3Module> {
  const require = createRequire(import.meta.url);
  const start = require("z3-solver/build/z3-built.js");
  const bytes = readFileSync(require.resolve("z3-solver/build/z3-built.wasm"));
  // As late as can be: once a flag has changed, a starting thread cannot use Node's precompiled code.
  for (const flag of v8Flags) setFlagsFromString(flag);
  const module = await WebAssembly.compile(bytes);
  const silence = (): void => {};
  return start({
    print: silence,
    printErr: silence,
    instantiateWasm(imports: object, receive: (instance: object, module: object) => object) {
      const instance = new WebAssembly.Instance(module, imports);
      rememberEntries(instance.exports.__indirect_function_table);
      return receive(instance, module);
    },
  });
}
