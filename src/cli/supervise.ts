// What the command line adds to a call of the library: threads that start early, Ctrl-C, and the progress line.
import type { Result } from "../library/basics.js";
import { JobThreads } from "../library/job.js";
import type { ProcessOptions, RunOptions } from "../library/run.js";
import { ProgressLine } from "./terminal.js";
import { V8_FLAGS } from "./v8-flags.js";

export class Supervisor {
  private started: JobThreads | undefined;

  constructor(
    private readonly newThreads = (withZ3: boolean): JobThreads => new JobThreads({ withZ3, v8Flags: V8_FLAGS }),
  ) {}

  /** The threads take longest to start, so they need not wait for the arguments to be parsed. */
  startThreads(): void {
    this.started = this.newThreads(true);
  }

  async supervise<T extends { result: Result }>(
    call: (options: RunOptions & ProcessOptions) => Promise<T>,
  ): Promise<T> {
    const stop = new AbortController();
    const interrupt = (): void => stop.abort("the search was interrupted");
    let line: ProgressLine | undefined;
    let load: number | undefined;
    const onStart = (): void => {
      load ??= Math.round(process.uptime() * 1000) / 1000;
      line ??= new ProgressLine();
      // Only now: while a model's code runs, a handler could not, and Ctrl-C must end the process by itself.
      process.once("SIGINT", interrupt);
    };
    try {
      const finished = await call({
        threads: (withZ3) => this.threads(withZ3),
        since: 0,
        signal: stop.signal,
        onStart,
        onProgress: (progress) => line?.update(progress),
      });
      return { ...finished, result: { ...finished.result, seconds: { load, ...finished.result.seconds } } };
    } finally {
      line?.remove();
      process.off("SIGINT", interrupt);
    }
  }

  private threads(withZ3: boolean): JobThreads {
    const threads = this.started ?? this.newThreads(withZ3);
    this.started = undefined;
    return threads;
  }
}
