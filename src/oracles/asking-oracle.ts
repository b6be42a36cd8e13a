// An oracle that puts each question to the caller of the library.
import { canonicalKey, compact, type Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Witness } from "../cubes/oracle.js";
import { neverExpr } from "../cubes/phrase.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { memo } from "../model/combinatorics.js";
import { not } from "../model/expressions.js";
import type { Expr } from "../model/model.js";

/** Whether some reachable state satisfies the condition. */
export type Ask = (condition: Expr) => boolean;

const EFFORT_PER_QUESTION = 2000;

export class AskingOracle implements Oracle {
  readonly mostProcesses = 2;
  readonly version = 0;
  readonly candidates = [];
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly ask: Ask,
  ) {}

  witness(whole: Cube, literals = whole.literals): Witness | undefined {
    const { vocabulary } = this;
    const { cube } = compact(vocabulary, literals);
    vocabulary.effort.spent += EFFORT_PER_QUESTION;
    const isSmall = vocabulary.freeProcesses(cube.census).length <= this.mostProcesses + 1;
    const key = isSmall ? canonicalKey(vocabulary, cube) : String(cube.literals.map(({ id }) => id));
    const isReachable =
      literals.length === 0 || memo(this.answers, key, () => this.ask(not(neverExpr(vocabulary, cube))));
    return isReachable ? (literal: Literal) => literals.includes(literal) : undefined;
  }

  learn(): void {}
}
