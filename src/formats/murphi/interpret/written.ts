// One instance of a Murphi file that no model stands for, as the trusted core asks about it.
import type { Sizing, Violation } from "../../../model/original.js";
import type { FlatState, WrittenInstance, WrittenParty, WrittenState, WrittenStep } from "../../../model/written.js";
import { findQueues } from "../syntax/queues.js";
import type { Program } from "../syntax/syntax.js";
import type { Copy, Interpreter, State } from "./interpreter.js";
import { Networks } from "./networks.js";
import { interpreterAt } from "./original.js";
import { Parties } from "./parties.js";
import { Speller } from "./spelling.js";
import type { Stored } from "./types.js";

export class WrittenMurphi implements WrittenInstance {
  private readonly interpreter: Interpreter;
  private readonly speller: Speller;
  private readonly names: Parties;
  private found: Networks | undefined;

  /** The members of `indexTypes` are shown by their ids, as nodes are. */
  constructor(
    private readonly program: Program,
    sizing: Sizing,
    nodeTypes: readonly string[],
    indexTypes: readonly string[],
  ) {
    this.interpreter = interpreterAt(program, sizing, new Map(), true);
    this.names = new Parties(
      [...this.interpreter.variables.values()].map(({ type }) => type),
      nodeTypes,
    );
    this.speller = new Speller([...nodeTypes, ...indexTypes], this.names);
  }

  /** Only a trace needs them. */
  private get networks(): Networks {
    const { interpreter, program, speller, names } = this;
    return (this.found ??= new Networks(interpreter.variables, findQueues(program).lengths, speller, names));
  }

  parties(): WrittenParty[] {
    const { nodeType } = this.names;
    return [...this.networks.owned].map(([name, owns]) => ({
      name,
      sort: /^\d/.test(name) ? nodeType : undefined,
      owns,
    }));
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
      networks: () => this.networks.in(state as Stored[]),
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
            party: this.names.nameOf(value),
          })),
      handles: () => this.interpreter.offsetsNamed(copy, state),
      take: () => this.outcomeOf(this.interpreter.fire(copy, state)),
    };
  }
}
