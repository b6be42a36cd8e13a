// Every move of an instance with every choice of its inputs, numbered move by move.
import { memo } from "../../model/combinatorics.js";
import type { Model } from "../../model/model.js";
import type { CompiledMove } from "../compile.js";
import type { State } from "../instance.js";

export class Firings {
  /** For each move, the number of its first firing. */
  readonly firsts: number[] = [];
  /** For each firing, the position of its rule. */
  readonly rules: number[] = [];
  /** For each firing, the action that fairness is owed to: its move, with the inputs that are parameters of a ruleset. */
  readonly actions: number[] = [];

  /** `choices` holds, for each move, the values of its inputs to try. */
  constructor(
    model: Model,
    readonly moves: readonly CompiledMove[],
    readonly choices: readonly (readonly State[])[],
  ) {
    moves.forEach(({ rule, inputs }, move) => {
      const { ruleset = [] } = model.rules[rule];
      const firstAlike = new Map<string, number>();
      this.firsts.push(this.rules.length);
      for (const values of choices[move]) {
        const key = String(values.filter((_, i) => ruleset.includes(inputs[i].variable.name)));
        this.actions.push(memo(firstAlike, key, () => this.rules.length));
        this.rules.push(rule);
      }
    });
  }
}
