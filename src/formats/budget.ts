// Reading runs on the caller's thread, where no timer can stop it and a full heap would end the process.
import { getHeapStatistics } from "node:v8";
import { runInNewContext } from "node:vm";
import { InputError, type Place, type Position } from "../model/errors.js";

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
/** V8 also ends the process when one array nears a gigabyte, so this stays well below that. */
const MOST_BYTES = 512 * 2 ** 20;
const MOST_CALLS_SKIPPED = 256;
const QUIET_BYTES = 2 ** 20;

/** The model was still being read when its time was up. */
export class LoadTimeout extends Error {
  override readonly name = "LoadTimeout";
}

/** "Unknown" to a command that gives a verdict, and bad input to any other caller. */
export class LoadOutOfMemory extends InputError {
  constructor(at?: Place) {
    super("the memory ran out while the model was being read", at);
  }
}

export function withinTime<T>(timeoutMs: number | undefined, file: string, run: () => T): T {
  if (timeoutMs === undefined) return run();
  try {
    const timeout = Math.min(Math.max(1, Math.ceil(timeoutMs)), LONGEST_TIMEOUT_MS);
    return runInNewContext("run()", { run }, { timeout, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new LoadTimeout(`the time ran out while ${file} was still being read`);
  }
}

/** Lets the heap grow by half of what is free, at most. */
export class MemoryWatch {
  private readonly ceiling: number;
  private lastUsed = 0;
  private stride = 1;
  private countdown = 1;

  constructor() {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    this.ceiling = used + Math.min(MOST_BYTES, (limit - used) / 2);
  }

  /** Cheap enough for an inner loop, since it looks less often while the heap grows slowly. */
  check(at?: Position): void {
    if (--this.countdown > 0) return;
    const used = getHeapStatistics().used_heap_size;
    if (used > this.ceiling) throw new LoadOutOfMemory(at && { file: at.file, line: at.line, column: at.column });
    this.stride = used - this.lastUsed < QUIET_BYTES ? Math.min(this.stride + 1, MOST_CALLS_SKIPPED) : 1;
    [this.lastUsed, this.countdown] = [used, this.stride];
  }
}
