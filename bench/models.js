// Where the benchmark's models are.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const inProject = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
export const inShared = (relative) => inProject(`../shared/${relative}`);
export const hasCorpus = existsSync(inShared("corpus"));

export const bundled = (name) => ({ name: `systems/${name}`, file: inProject(`systems/${name}`) });
export const murphi = (name) => ({ name, file: inShared(`corpus/murphi/${name}`) });

/** The rows of cubicle.tsv. `record` is what Cubicle did when the table was made. */
export function cubicleModels() {
  const rows = readFileSync(inShared("corpus/cubicle.tsv"), "utf8").trimEnd().split("\n").slice(1);
  return rows
    .map((row) => row.split("\t"))
    .map(([name, tier, expected, flags, says, seconds = ""]) => ({
      name,
      tier,
      expected,
      file: inShared(`corpus/cubicle/${name}`),
      flags: flags.split(" ").filter(Boolean),
      record: { says, seconds: seconds ? Number(seconds.replace(">", "")) : undefined },
    }));
}

export const cubicleModel = (name) => cubicleModels().find((model) => model.name === name);
