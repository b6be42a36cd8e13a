// One instance of a Murphi file that no model stands for, as the trusted core asks about it.
import type { Sizing, Violation } from "../../../model/original.js";
import type { FlatState, WrittenInstance, WrittenState, WrittenStep } from "../../../model/written.js";
import type { Program } from "../syntax/syntax.js";
import type { Copy, Interpreter, State } from "./interpreter.js";
import { interpreterAt } from "./original.js";
import { Speller } from "./spelling.js";
import type { Stored } from "./types.js";

export class WrittenMurphi implements WrittenInstance {
  private readonly interpreter: Interpreter;
  private readonly speller: Speller;

  constructor(program: Program, sizing: Sizing, nodeTypes: readonly string[]) {
    this.interpreter = interpreterAt(program, sizing, new Map(), true);
    this.speller = new Speller(nodeTypes);
  }

  get work(): number {
    return this.interpreter.work;
  }

  starts(): (WrittenState | Violation)[] {
    return this.interpreter.starts.map((start) => this.outcomeOf(this.interpreter.start(start)));
  }

  stateOf(values: FlatState): WrittenState {
    const { interpreter, speller } = this;
    const state = interpreter.normalized(values);
    return {
      key: String(state),
      cells: () =>
        [...interpreter.variables].flatMap(([name, location]) =>
          speller.cells(name, { ...location, memory: state as Stored[] }),
        ),
      violations: () => interpreter.violations(state),
      steps: () => {
        const copies = interpreter.rulesIn(state);
        return interpreter.guards(copies, state).map((guard, i) => this.stepOf(copies[i], guard, state));
      },
    };
  }

  private outcomeOf(outcome: State | Violation): WrittenState | Violation {
    return "kind" in outcome ? outcome : this.stateOf(outcome);
  }

  private stepOf(copy: Copy<"rule">, guard: WrittenStep["guard"], state: State): WrittenStep {
    const { speller } = this;
    return {
      rule: copy.item.name ?? `rule on line ${copy.item.at.line}`,
      guard,
      parameters: () =>
        copy.around
          .filter((one) => "position" in one)
          .map(({ name, value, chosen }) => ({
            name,
            value: chosen ? speller.whole(chosen) : speller.value(value),
            node: speller.node(value),
          })),
      take: () => this.outcomeOf(this.interpreter.fire(copy, state)),
    };
  }
}
