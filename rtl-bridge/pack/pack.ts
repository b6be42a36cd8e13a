// Puts the files of an assertion pack together.
import type { Expr } from "../../src/model/model.js";
import type { Elaborated } from "../design/check.js";
import { symbolicChecker } from "../symbolic/symbolic.js";
import { driveConstants } from "../witness/drive.js";
import { attachScript, fileToAttachTo } from "./attach.js";
import { Blanks } from "./blanks.js";
import { checkerModule, packName } from "./checker.js";
import { Checks } from "./checks.js";
import { gapIn } from "./complete.js";
import type { Pack } from "./contents.js";
import { indexPage } from "./index-page.js";
import { sbyFile } from "./sby.js";
import { startOf } from "./start.js";
import { tclFiles } from "./tcl.js";
import type { Vectors } from "./vectors.js";
import { bindFile, includeFile } from "./wiring.js";

const INDEX_VERSION = 1;
const UNCHECKED: Elaborated = { check: { checked: false, reason: "no tool was run", warnings: [] }, declarations: [] };

/** A node that stands alone has that by default, but only a map that asks for it is refused for a gap. */
function assumesInvariants(vectors: Vectors): boolean {
  const entry = vectors.map.assumesInvariants;
  const gap = entry && gapIn(vectors);
  if (gap && entry.key === "invariants") entry.fail(`they can be assumed only of the whole model, but ${gap}`);
  return entry !== undefined && !gap;
}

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
  const assumedOf = !caveat && assumesInvariants(vectors) ? "kept" : undefined;
  const { all, leftOut } = new Checks(vectors, invariants, start, blanks, assumedOf);
  const checks = all.map(({ name, kind, meaning, words }) => ({ name, kind, meaning, ...(words && { words }) }));
  const constants = driveConstants(vectors.map);
  const variant = caveat ? { obstacle: "the model is not proved" } : symbolicChecker(vectors, invariants);
  const symbolic = "text" in variant ? { nodes: variant.nodes } : variant;
  const build = { hasPaths: declarations.length > 0, attachTo: fileToAttachTo(vectors) };
  const files = {
    [packName(vectors, "_checker.sv")]: checkerModule(vectors, start, blanks, all),
    [packName(vectors, "_bind.sv")]: bindFile(vectors, constants),
    [packName(vectors, "_include.svh")]: includeFile(vectors, constants, declarations),
    [packName(vectors, ".sby")]: sbyFile(vectors, folder, { ...build, checker: "_checker.sv" }),
    ...(build.attachTo !== undefined && { [packName(vectors, "_attach.py")]: attachScript(vectors) }),
    ...("text" in variant && {
      [packName(vectors, "_symbolic.sv")]: variant.text,
      [packName(vectors, "_symbolic.sby")]: sbyFile(vectors, folder, { ...build, checker: "_symbolic.sv" }),
    }),
    ...tclFiles(vectors, folder, "text" in variant),
    "index.md": indexPage(vectors, {
      checks: all,
      leftOut,
      symbolic,
      isAttached: build.attachTo !== undefined,
      caveat,
    }),
    "index.json": `${JSON.stringify({ version: INDEX_VERSION, checks, leftOut }, null, 2)}\n`,
  };
  return { files, checks, leftOut, symbolic, design };
}
