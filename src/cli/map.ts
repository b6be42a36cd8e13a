import { fileContents } from "../library/contents.js";
import { mapFromDesign, mapToFillIn, type Proposal } from "../library/map.js";
import { checkNew, writeWhole } from "../library/output-file.js";
import { counted, printable } from "../report/style.js";
import type { MapCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { warn, write } from "./terminal.js";

function summary({ module, proposed, variables }: Proposal): string {
  const next =
    proposed === 0
      ? "brab sva needs at least one: the comments in the map name the candidates."
      : "Check each against its comment. The rules are yours to fill in.";
  return `Proposed a signal of ${module} for ${proposed} of ${counted(variables, "variable")}. ${next}`;
}

export async function map({ model: file, params, out, request }: MapCommand): Promise<number> {
  if (out !== undefined) checkNew(out);
  const contents = fileContents(file, params);
  const proposal = request && (await mapFromDesign(contents, request, out));
  const text = proposal?.text ?? (await mapToFillIn(contents));
  if (out === undefined) await write(process.stdout, text);
  else writeWhole(out, text);
  if (proposal) {
    await warn(proposal.warnings);
    await write(process.stderr, `${printable(summary(proposal))}\n`);
  }
  return EXIT.done;
}
