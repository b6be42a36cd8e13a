// The thread that runs Z3. It calls the WebAssembly module directly: the package's own wrappers start more threads,
// cost milliseconds a call, and put the script on a small stack.
import { createRequire } from "node:module";
import { workerData, type MessagePort } from "node:worker_threads";
import type { Reply } from "./solver.js";

interface Z3Module {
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

const load: (options: object) => Promise<Z3Module> = createRequire(import.meta.url)("z3-solver/build/z3-built.js");
const silence = (): void => {};
const z3 = await load({ print: silence, printErr: silence });

function evaluate(script: string): string {
  const bytes = Buffer.from(`${script}\0`);
  const address = z3._malloc(bytes.length) >>> 0;
  z3.HEAPU8.set(bytes, address);
  z3._Z3_global_param_reset_all();
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  z3._set_noop_error_handler(context);
  const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, address) >>> 0);
  const code = z3._Z3_get_error_code(context);
  // The answer goes out before the clean-up.
  queueMicrotask(() => {
    z3._Z3_del_context(context);
    z3._Z3_del_config(config);
    z3._free(address);
  });
  return code === 0 || output.includes("(error") ? output : `${output}(error "code ${code}")`;
}

const port: MessagePort = workerData;
port.on("message", (script: string) => {
  let reply: Reply;
  try {
    reply = { output: evaluate(script) };
  } catch (error) {
    reply = { failure: `Z3 stopped: ${error instanceof Error ? error.message : String(error)}` };
  }
  port.postMessage(reply);
});

// Z3's code is compiled as it is first used, so a small query now takes that off the first real one.
evaluate(`(declare-sort P 0)(declare-datatypes ((E 0)) (((a) (b) (c))))(declare-fun f (P) E)(declare-const p P)(declare-const q P)
  (define-fun g ((x P)) Bool (or (= (f x) a) (= (f x) b)))(push)(assert (and (g p) (not (g q)) (= (ite (= p q) a (f p)) (f q))))(check-sat)(pop)`);
