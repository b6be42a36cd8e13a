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

/** Blocks as brab writes them, but for the order of conjuncts and of the sides of a comparison. */
function normalized(blocks: string): string {
  const turned = (atom: string): string => {
    const [, left, operator, right] = /^([^()<>=|&]+) (=|<>|<=|>=|<|>) ([^()<>=|&]+)$/.exec(atom) ?? [];
    if (!operator || operator === "<" || operator === "<=") return atom;
    return operator[0] === ">"
      ? `${right} ${operator.replace(">", "<")} ${left}`
      : [left, right].sort().join(` ${operator} `);
  };
  return blocks.replace(/\{ (.*) \}/g, (whole, body: string) => {
    const conjuncts = body.split(/ && (?![^(]*\))/);
    const isConjunction = conjuncts.every(
      (one) => /^\([^()]*\)$/.test(one) || !/[()|&]|=>|\b(forall|exists|if)/.test(one),
    );
    return isConjunction ? `{ ${conjuncts.map(turned).sort().join(" && ")} }` : whole;
  });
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
    const written = cub && this.notation?.invariant(claim.holds);
    if (!cub || (written && normalized(String(cub.value)) === normalized(written))) return [claim];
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
