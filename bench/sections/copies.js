// How the search scales with the size of a model: independent copies of German's protocol, over the same nodes.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median } from "../measure.js";
import { bundled } from "../models.js";
import { runBrab } from "../provers.js";
import { memory, phases, ratio, table, target, time } from "../table.js";

const COPIES = 10;

/** The modelling calls, made to add the copy's number to each name. */
const NUMBERING = `
  const numbered = (declare) => (name, ...rest) => declare(name + "_" + copy, ...rest);
  const [rule, property, canAlwaysReach] = [german.rule, german.property, german.canAlwaysReach].map(numbered);
  const { initially, requires, when } = german;
  const state = (parts) => {
    const declared = german.state(Object.fromEntries(Object.entries(parts).map(([name, part]) => [name + "_" + copy, part])));
    return Object.fromEntries(Object.keys(parts).map((name) => [name, declared[name + "_" + copy]]));
  };`;

/** The text of systems/german.ts, with all that follows its types in a loop. */
export function copiesOfGerman(count) {
  const text = readFileSync(bundled("german.ts").file, "utf8");
  const [head, body] = text.split(/^const \{.*\} = german;$|^export default german;$/m);
  const loop = `for (let copy = 1; copy <= ${count}; copy++) {${NUMBERING}${body.replaceAll(/^export /gm, "")}}`;
  return `${head}${loop}\nexport default german;\n`;
}

/** Finding the proof: the oracles' time counts, and that of loading and of Z3's check does not. */
const searchSeconds = ({ seconds = {} }) => (seconds.search ?? 0) + (seconds.sample ?? 0) + (seconds.bdd ?? 0);

export function copies(settings) {
  const file = join(settings.scratch, "copies.ts");
  writeFileSync(file, copiesOfGerman(COPIES));
  const print = table(
    "Model",
    "Verdict",
    "Invariants",
    "brab (s)",
    "MB",
    "Search and oracles (s)",
    "brab's phases (s)",
  );
  const [one, many] = [bundled("german.ts"), { name: `${COPIES} copies`, file }].map((model) => {
    const { verdict, invariants, seconds, megabytes, result, results } = runBrab([model.file], settings);
    const search = median(results.map(searchSeconds));
    const alone = median(results.map(({ seconds }) => seconds?.search ?? 0));
    print(model.name, verdict, invariants, time(seconds), memory(megabytes), time(search), phases(result));
    return { verdict, search, alone };
  });
  target(
    "at most 30 times German's search time",
    one.verdict === "safe" && many.verdict === "safe" && many.search <= 30 * one.search,
    `${ratio(many.search / one.search)} times; ${ratio(many.alone / one.alone)} times without the oracles`,
  );
}
