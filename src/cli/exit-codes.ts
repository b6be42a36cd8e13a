export const EXIT = { safe: 0, done: 0, unsafe: 1, badInput: 2, unknown: 3, fault: 4 } as const;
