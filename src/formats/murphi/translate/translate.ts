// A model for every size of a file with multisets, queues, unions of nodes and counts of nodes. It allows at least the runs
// of the file for as long as its guesses hold, and those are among its properties.
import { InputError, Unsupported } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import type { SizedType } from "../../../model/original.js";
import type { Slots } from "../../../model/slots.js";
import type { CompiledInstance, WrittenFile } from "../../../model/written.js";
import { unsupported } from "../../cursor.js";
import { Lowering } from "../read/lower.js";
import { candidates, declareGlobals, sizingConstant, type Globals } from "../read/parameters.js";
import { firstFindings, type Findings } from "../read/plan.js";
import { lower, provenanceOf } from "../read/read.js";
import { Run } from "../read/run.js";
import type { Interval } from "../read/types.js";
import { parseMurphi } from "../syntax/parser.js";
import { findQueues, type QUEUE_READINGS, type QueueUses } from "../syntax/queues.js";
import type { Program } from "../syntax/syntax.js";
import { TranslatingExecutor } from "./execute.js";
import { TranslatingMemory } from "./memory.js";
import { Observations } from "./observe.js";
import { HeadMoved } from "./queues.js";
import { NodeShapes } from "./shapes.js";
import { inSteps } from "./steps.js";

const MOST_WORK = 4_000_000;

export class Translator {
  private readonly globals: Globals;
  readonly shapes: NodeShapes;
  readonly observations: Observations;
  private readonly uses: QueueUses;
  private readonly limit: SizedType["limit"];
  /** What one lowering finds out holds for the next. */
  private readonly untidyQueues = new Set<string>();
  private program: Program;
  private mostSteps = 1;

  /** `nodeType` is the one type that is to have every size. */
  constructor(
    private readonly file: WrittenFile,
    nodeType: string,
    reading: (typeof QUEUE_READINGS)[number],
  ) {
    const { globals } = declareGlobals(parseMurphi(file.text, file.file), undefined);
    const nodes = globals.scope.intervals.byName.get(nodeType)!;
    if (nodes.kind !== "scalarset")
      unsupported(`networks are translated only for nodes that are a scalarset`, nodes.at);
    const constant = sizingConstant(globals, nodes);
    // Where the file repeats the number of nodes in a constant, that constant has no one value either.
    if (constant) (nodes.constants as Set<string>).add(constant.name);
    this.globals = globals;
    this.limit = constant && { name: constant.name, offset: -constant.offset };
    this.shapes = new NodeShapes(nodes, constant?.offset === 0 ? constant.name : undefined, globals.program);
    this.program = globals.program;
    this.uses = findQueues(globals.program, reading);
    this.observations = new Observations(this.shapes, this.uses);
  }

  get queueCount(): number {
    return this.uses.lengths.size;
  }

  /** Gives the function that takes in the reachable states of an instance with so many nodes. */
  observerAt(size: number, instance: CompiledInstance): (state: Int32Array) => void {
    const asked = { sizes: new Map([[this.shapes.nodes.name, size]]) };
    return this.observations.observerOf(declareGlobals(this.globals.program, undefined, asked).globals, instance);
  }

  translate(slots: Slots): Model {
    for (const findings = this.firstFindings(); ;) {
      try {
        return this.lower(slots, findings);
      } catch (error) {
        const stepwise =
          error instanceof HeadMoved && inSteps(this.program, error.item, this.globals.scope, this.shapes);
        if (stepwise) [this.program, this.mostSteps] = [stepwise.program, Math.max(this.mostSteps, stepwise.steps)];
        // The file is well typed, so whatever the plain reader refuses in it is only beyond the translation.
        else if (error instanceof InputError && !(error instanceof Unsupported))
          throw new Unsupported(`this is not translated (${error.message})`, error.at);
        else throw error;
      }
    }
  }

  private firstFindings(): Findings {
    const { globals, shapes, file } = this;
    const { scope } = globals;
    const isData = (type: Interval): boolean =>
      type.kind === "scalarset" && !scope.indexTypes.has(type) && !this.isInUnion(type);
    return firstFindings([shapes.nodes, ...candidates(globals, file.file).filter(isData)], [shapes.nodes]);
  }

  private lower(slots: Slots, findings: Findings): Model {
    const { shapes, file, program } = this;
    const globals = { ...this.globals, program };
    const purpose = {
      isInstance: false,
      isAnyOrder: false,
      splitsUnions: true,
      comparesUndefined: program.comparesUndefined,
      required: new Set([shapes.nodes]),
    };
    let executor!: TranslatingExecutor;
    const { model, plan, errors } = lower(
      findings,
      (planned) => {
        executor = new TranslatingExecutor(
          new Run(planned, program.end, MOST_WORK, (run) => new TranslatingMemory(run, shapes, slots)),
          shapes,
          this.uses,
          this.untidyQueues,
        );
        return new Lowering(executor, globals, executor.chooser);
      },
      purpose,
    );
    const provenance = provenanceOf(file.text, globals, plan, errors);
    const { limit } = this;
    return {
      ...model,
      exact: undefined,
      rules: model.rules.map((rule) => ({ ...rule, ruleset: undefined })),
      provenance: {
        ...provenance,
        types: provenance.types.map((type) => (type.name === shapes.nodes.name ? { ...type, limit } : type)),
        approximation: {
          slots,
          variables: model.variables,
          mostSteps: this.mostSteps,
          unproved: [...executor.unproved.values()],
        },
      },
    };
  }

  private isInUnion(type: Interval): boolean {
    return [...this.globals.scope.meanings.values()].some(
      (meaning) => meaning.kind === "type" && meaning.type.kind === "union" && meaning.type.members.includes(type),
    );
  }
}
