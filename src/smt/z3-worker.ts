// The thread that runs Z3. It works on each piece of a script as it arrives, and answers after the last.
import { workerData, type MessagePort } from "node:worker_threads";
import type { Piece, Reply } from "./solver.js";
import { loadZ3, type Z3Module } from "./z3-module.js";

/** Z3's code is compiled as it is first used, so a small query takes that off the first real one. */
const WARM_UP = `(declare-sort P 0)(declare-datatypes ((E 0)) (((a) (b) (c))))(declare-fun f (P) E)(declare-const p P)(declare-const q P)
  (define-fun g ((x P)) Bool (or (= (f x) a) (= (f x) b)))(push)(assert (and (g p) (not (g q)) (= (ite (= p q) a (f p)) (f q))))(check-sat)(pop)`;

/** One script, from a clean slate. */
class Session {
  private context: number | undefined;
  private output = "";
  private failure: string | undefined;

  constructor(private readonly z3: Z3Module) {}

  get reply(): Reply {
    return this.failure === undefined ? { output: this.output } : { failure: this.failure };
  }

  run(text: string): void {
    try {
      if (this.failure === undefined) this.output += this.evaluate(text);
    } catch (error) {
      this.failure = `Z3 stopped: ${error instanceof Error ? error.message : String(error)}`;
    }
  }

  close(): void {
    // After a crash, the context is in no state to be taken apart.
    if (this.context !== undefined && this.failure === undefined) this.z3._Z3_del_context(this.context);
  }

  private evaluate(text: string): string {
    const { z3 } = this;
    const context = (this.context ??= this.newContext());
    const bytes = Buffer.from(`${text}\0`);
    const address = z3._malloc(bytes.length) >>> 0;
    z3.HEAPU8.set(bytes, address);
    const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, address) >>> 0);
    const code = z3._Z3_get_error_code(context);
    z3._free(address);
    return code === 0 || output.includes("(error") ? output : `${output}(error "code ${code}")\n`;
  }

  private newContext(): number {
    const { z3 } = this;
    z3._Z3_global_param_reset_all();
    const config = z3._Z3_mk_config();
    const context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(context);
    return context;
  }
}

async function serve(port: MessagePort, v8Flags: readonly string[]): Promise<void> {
  const z3 = await loadZ3(v8Flags);
  const warmUp = new Session(z3);
  warmUp.run(WARM_UP);
  warmUp.close();

  let session = new Session(z3);
  port.on("message", (piece: Piece) => {
    if (piece !== null) return session.run(piece);
    port.postMessage(session.reply);
    session.close();
    session = new Session(z3);
  });
}

void serve(workerData.port, workerData.v8Flags);
