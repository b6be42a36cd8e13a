// Yosys in a process of its own, so that it can be stopped. The process stays for the next run, since compiling the
// WebAssembly costs as much as most runs.
import { fork, type ChildProcess } from "node:child_process";
import { DEFAULT_LIMIT_SECONDS, type Run } from "./programs.js";
import type { Reply, Request } from "./yosys-server.js";

const SERVER = new URL("yosys-server.ts", import.meta.url);
const LOADER = new URL("../../scripts/run-typescript.js", import.meta.url);

export class YosysProcess {
  private child: ChildProcess | undefined;
  private last: Promise<unknown> = Promise.resolve();

  /** Runs take turns, and the wait counts neither in `seconds` nor towards the limit. */
  run(request: Request, limitSeconds = DEFAULT_LIMIT_SECONDS): Promise<Run> {
    const result = this.last.then(() => this.ask(request, limitSeconds));
    this.last = result.catch(() => {});
    return result;
  }

  private async ask(request: Request, limitSeconds: number): Promise<Run> {
    const start = performance.now();
    const child = this.child?.connected ? this.child : this.start();
    // Only this timer keeps the parent alive, and the child ends with its parent.
    const timer = setTimeout(() => child.kill("SIGKILL"), limitSeconds * 1000);
    try {
      const reply = await new Promise<Reply>((resolve, reject) => {
        child.on("message", resolve).on("error", reject);
        child.on("exit", (status, signal) => {
          this.child = undefined;
          resolve({ ok: false, output: `Yosys ended with ${signal ?? status}.` });
        });
        child.send(request);
      });
      return { ...reply, timedOut: child.killed, seconds: (performance.now() - start) / 1000 };
    } finally {
      clearTimeout(timer);
      for (const event of ["message", "error", "exit"]) child.removeAllListeners(event);
    }
  }

  private start(): ChildProcess {
    const child = fork(SERVER, { execArgv: ["--import", LOADER.href], stdio: ["ignore", "ignore", "inherit", "ipc"] });
    child.unref();
    child.channel?.unref();
    return (this.child = child);
  }
}
