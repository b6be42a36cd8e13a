// Seeds faults in Murphi files with networks, and checks that no translation of a faulty file is proved.
// The search for bugs that comes first in a real run is left out of the proof, since it would hide a wrong one.
// Usage: npm run faults -- COUNT FILE...
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { readWritten } from "../dist/src/formats/murphi/written.js";
import { InputError } from "../dist/src/model/errors.js";
import { Random } from "../dist/src/model/random.js";
import { attempt } from "../dist/src/prove/attempt.js";
import { BoundedSearch, growingTypes } from "../dist/src/prove/bounded.js";
import { DEFAULT_SETTINGS } from "../dist/src/prove/options.js";
import { Translations } from "../dist/src/prove/translations.js";
import { solverAt } from "../dist/src/smt/solver.js";
import { startZ3 } from "../dist/src/smt/start.js";

const SEARCH_EFFORT = 1e7;
const PROOF_EFFORT = 4e8;
const MOST_TRIES = 40;

/** A line is dropped, or its test is turned round, or it assigns what another line gives the same variable. */
function withFault(text, random) {
  const lines = text.split("\n");
  const assignment = (line) => line.match(/^\s*([\w.[\]]+)\s*:=\s*(\w+)\s*;/);
  const ways = lines.flatMap((line, position) => {
    const [, target, value] = assignment(line) ?? [];
    const others = target ? lines.map(assignment).filter((one) => one?.[1] === target && one[2] !== value) : [];
    return [
      ...(target || /^\s*\w+\(.*\);/.test(line) ? [""] : []),
      ...(/^\s*if\b[^!<>:]*=/i.test(line) ? [line.replace("=", "!=")] : []),
      ...(others.length > 0 ? [`${target} := ${random.pick(others)[2]};`] : []),
    ].map((changed) => ({ position, changed }));
  });
  const { position, changed } = random.pick(ways);
  return { text: lines.with(position, changed).join("\n"), line: position + 1 };
}

/** A faulty file, and the property that explicit search finds broken in it. A lack of room does not count. */
function faulty(path, random) {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const { text, line } = withFault(readFileSync(path, "utf8"), random);
    try {
      const file = readWritten(text, path, "it has networks");
      const search = new BoundedSearch(file, 1);
      search.advance(SEARCH_EFFORT, {});
      const { trace } = search.result();
      const isOfRoom = file.capacityChecks.some((at) => trace?.error?.includes(`:${at.line}:${at.column}: `));
      if (trace && !isOfRoom) return { file, line, property: trace.property };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new Error(`no fault in ${path} made it fail`);
}

async function verdictOf(file, solver) {
  try {
    const model = new Translations(file, growingTypes(file)[0]).coarsest();
    const { result } = await attempt(model, { ...DEFAULT_SETTINGS, engine: "brab", effort: PROOF_EFFORT }, solver);
    return result.reason ?? result.verdict;
  } catch (error) {
    if (error instanceof InputError) return `not translated: ${error.message}`;
    throw error;
  }
}

const [count, ...paths] = process.argv.slice(2);
const [random, solver] = [new Random(1), solverAt(startZ3().port)];
let proved = 0;
for (let fault = 0; fault < Number(count); fault++) {
  const { file, line, property } = faulty(paths[fault % paths.length], random);
  const verdict = await verdictOf(file, solver);
  proved += Number(verdict === "safe");
  console.log(`${basename(file.file)}:${line} breaks "${property}"; ${verdict}`);
}
console.log(`${proved} of ${count} faulty files were proved`);
process.exit(proved > 0 ? 1 : 0);
