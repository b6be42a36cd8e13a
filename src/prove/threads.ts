export const SEARCH_LIMITS = { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 96, stackSizeMb: 64 };

export function isOutOfMemory(error: Error): boolean {
  return (
    (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY" ||
    /allocation failed|Invalid (typed )?array length|maximum size exceeded/i.test(error.message)
  );
}

/** What a caller's oracle leaves for the search, in the word of memory that they share. */
export const ANSWER = { awaited: 0, no: 1, yes: 2 } as const;
