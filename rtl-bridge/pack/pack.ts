// Puts the files of an assertion pack together.
import type { Expr } from "../../src/model/model.js";
import type { Elaborated } from "../design/check.js";
import { driveConstants } from "../witness/drive.js";
import { Blanks } from "./blanks.js";
import { checkerModule, packName } from "./checker.js";
import { Checks } from "./checks.js";
import type { Pack } from "./contents.js";
import { indexPage } from "./index-page.js";
import { sbyFile } from "./sby.js";
import { startOf } from "./start.js";
import type { Vectors } from "./vectors.js";
import { bindFile, includeFile } from "./wiring.js";

const INDEX_VERSION = 1;
const UNCHECKED: Elaborated = { check: { checked: false, reason: "no tool was run", warnings: [] }, declarations: [] };

/** `caveat` says why the model's properties are not known to hold. */
export function buildPack(
  vectors: Vectors,
  invariants: readonly Expr[],
  folder: string,
  caveat?: string,
  { check: design, declarations }: Elaborated = UNCHECKED,
): Pack {
  const start = startOf(vectors);
  const blanks = new Blanks(vectors, start);
  const { all, leftOut } = new Checks(vectors, invariants, start, blanks);
  const checks = all.map(({ name, kind, meaning }) => ({ name, kind, meaning }));
  const constants = driveConstants(vectors.map);
  const files = {
    [packName(vectors, "_checker.sv")]: checkerModule(vectors, start, blanks, all),
    [packName(vectors, "_bind.sv")]: bindFile(vectors, constants),
    [packName(vectors, "_include.svh")]: includeFile(vectors, constants, declarations),
    [packName(vectors, ".sby")]: sbyFile(vectors, folder, declarations.length > 0),
    "index.md": indexPage(vectors, all, leftOut, caveat),
    "index.json": `${JSON.stringify({ version: INDEX_VERSION, checks, leftOut }, null, 2)}\n`,
  };
  return { files, checks, leftOut, design };
}
