// node --expose-gc many-proofs.mjs COUNT: proofs in one process, three at a time, every fifth aborted midway.
// It prints one line of JSON, and must then end by itself.
import { fileURLToPath } from "node:url";
import { load, prove } from "brab";

const EXPECTED = { "mutex.ts": "safe", "faulty/german.ts": "unsafe", "german.ts": "safe", "mux-sem.ts": "safe" };
const names = Object.keys(EXPECTED);
const path = (name) => fileURLToPath(new URL(`../../systems/${name}`, import.meta.url));

async function one(number) {
  if (number % 5 !== 4) {
    const name = names[number % names.length];
    return (await prove(await load(path(name)), { seed: number })).verdict === EXPECTED[name];
  }
  const stop = new AbortController();
  const phase = ["sample", "search", "check"][number % 3];
  const onProgress = (progress) => progress.phase === phase && stop.abort("aborted");
  const { verdict, reason } = await prove(await load(path("german.ts")), { signal: stop.signal, onProgress });
  // The proof may be complete by the time that the abort arrives.
  return reason === "aborted" ? verdict === "unknown" && "aborted" : verdict === "safe";
}

const [outcomes, megabytes] = [[], []];
for (const count = Number(process.argv[2]); outcomes.length < count;) {
  const batch = Array.from({ length: Math.min(3, count - outcomes.length) }, (_, i) => one(outcomes.length + i));
  outcomes.push(...(await Promise.all(batch)));
  globalThis.gc();
  const { rss, heapUsed } = process.memoryUsage();
  megabytes.push({ rss: Math.round(rss / 2 ** 20), heap: Math.round(heapUsed / 2 ** 20) });
}
const count = (outcome) => outcomes.filter((other) => other === outcome).length;
const threads = process.report.getReport().workers.length;
console.log(JSON.stringify({ right: count(true), aborted: count("aborted"), wrong: count(false), threads, megabytes }));
