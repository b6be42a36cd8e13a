// V8's defaults suit a program that runs for long. A proof is often over in a second or two, and meanwhile the
// optimizing compiler takes a core from it. Flags hold for the whole process, so the library sets none.

const FOR_NODE_20 = [
  // Little of Z3 ever runs, and less of it runs for long.
  "--wasm-lazy-validation",
  "--wasm-tiering-budget=500000000",
  // Expanding every `map`, `some` and small function in place more than doubles the compiler's work on the search.
  "--no-turbo-inline-array-builtins",
  "--max-inlined-bytecode-size-cumulative=150",
];

/** Flags differ between versions of V8, which complains aloud of one that it does not know. */
export const V8_FLAGS: readonly string[] = process.versions.v8.startsWith("11.") ? FOR_NODE_20 : [];
