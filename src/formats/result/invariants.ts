// The invariants of a saved result. One may be spelt twice, as `text` and as `cub`, and other programs read either.
import { InputError } from "../../model/errors.js";
import type { Claim, Expr, Model } from "../../model/model.js";
import type { Notation } from "../../model/notation.js";
import { parseClaim } from "../condition/read.js";
import { cubNotation } from "../cub/write/write.js";
import type { Entry } from "../json.js";

/** Reads `invariant` blocks against the source of a .cub model. */
export type BlockReader = (blocks: string) => Expr[];

export function originOf(entry: Entry): unknown {
  return entry.type === "object" ? entry.optionalField("origin")?.value : undefined;
}

export class InvariantReader {
  /** How many had a `cub` that may say something else than their `text`, and that cannot be read against this model. */
  unreadBlocks = 0;
  private readonly notation: Notation | undefined;

  constructor(
    private readonly model: Model,
    private readonly readBlocks?: BlockReader,
  ) {
    this.notation = cubNotation(model);
  }

  /** Where the two spellings may differ, both are claims. */
  read(entry: Entry): Claim[] {
    // The checker proves what the sorts promise by itself.
    if (originOf(entry) === "sort") return [];
    const [text, cub] = entry.type === "object" ? [entry.optionalField("text"), entry.optionalField("cub")] : [entry];
    if (!text) return this.blocksOf(cub ?? entry.field("text"));
    const claim = { name: text.string(), holds: parseClaim(this.model, text.string(), text.asOrigin) };
    if (!cub || cub.value === this.notation?.invariant(claim.holds)) return [claim];
    if (this.readBlocks) return [claim, ...this.blocksOf(cub)];
    this.unreadBlocks++;
    return [claim];
  }

  private blocksOf(cub: Entry): Claim[] {
    if (!this.readBlocks) return cub.fail('with no "text" beside it, this can be read only against a .cub model');
    try {
      return this.readBlocks(cub.string()).map((holds) => ({ name: cub.string(), holds }));
    } catch (error) {
      if (error instanceof InputError && cub.type === "string") return cub.fail(error.message);
      throw error;
    }
  }
}
