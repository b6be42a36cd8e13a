// Protocols with networks, proved for every size. No peer does that, so each stands beside German's protocol.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { bundled } from "../models.js";
import { runBrab } from "../provers.js";
import { memory, ratio, table, target, time } from "../table.js";

const BUNDLED = { "msi.ts": 15, "mesi.ts": 30, "protogen-mi.ts": 120, "protogen-msi.ts": 120, "esi.ts": 120 };
const PUBLIC = { seconds: 120, megabytes: 2048 };

/** `NETWORK_MODELS` names a folder of Murphi files. */
function publicModels(folder = process.env.NETWORK_MODELS) {
  const names = folder && existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".m")) : [];
  return names.sort().map((name) => ({ name, file: join(folder, name), limit: PUBLIC.seconds }));
}

export function networks(settings) {
  const own = Object.entries(BUNDLED).map(([name, limit]) => ({ ...bundled(name), limit }));
  const unit = runBrab([bundled("german.ts").file], settings).seconds;
  const print = table("Model", "Verdict", "Invariants", "brab (s)", "MB", "Times German's");
  const models = [...own, ...publicModels()].filter(({ name }) => settings.only.test(name));
  const missed = models.filter(({ name, file, limit }) => {
    const { verdict, invariants, seconds, megabytes } = runBrab([file], settings);
    print(name, verdict, invariants || "", time(seconds), memory(megabytes), ratio(seconds / unit));
    return !["safe", "unsafe"].includes(verdict) || seconds > limit || megabytes > PUBLIC.megabytes;
  });
  const detail = missed.map(({ name }) => name).join(", ") || `${models.length} of ${models.length}`;
  target("MSI decided in 15 s, MESI in 30 s and the others in 120 s, each in 2 GB", missed.length === 0, detail);
}
