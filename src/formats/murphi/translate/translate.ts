// A model for every size of a file with multisets, unions of nodes and counts of nodes. It allows at least the runs
// of the file for as long as its guesses hold, and those are among its properties.
import { InputError, Unsupported } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import type { SizedType } from "../../../model/original.js";
import type { FlatState, WrittenFile } from "../../../model/written.js";
import { unsupported } from "../../cursor.js";
import { Lowering } from "../read/lower.js";
import { candidates, declareGlobals, sizingConstant, type Globals } from "../read/parameters.js";
import { firstFindings } from "../read/plan.js";
import { lower, provenanceOf } from "../read/read.js";
import { Run } from "../read/run.js";
import type { Interval } from "../read/types.js";
import { parseMurphi } from "../syntax/parser.js";
import { TranslatingExecutor } from "./execute.js";
import { SlotLearner } from "./learn.js";
import { TranslatingMemory } from "./memory.js";
import { NodeShapes } from "./shapes.js";

const MOST_WORK = 1_000_000;

export class Translator {
  private readonly globals: Globals;
  private readonly shapes: NodeShapes;
  private readonly learner: SlotLearner;
  private readonly limit: SizedType["limit"];

  /** `nodeType` is the one type that is to have every size. */
  constructor(
    private readonly file: WrittenFile,
    nodeType: string,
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
    this.shapes = new NodeShapes(nodes, constant?.offset === 0 ? constant.name : undefined);
    this.learner = new SlotLearner(this.shapes);
  }

  /** Gives the function that takes in reachable states with so many nodes. */
  observerAt(size: number): (state: FlatState) => void {
    const asked = { sizes: new Map([[this.shapes.nodes.name, size]]) };
    return this.learner.observerOf(declareGlobals(this.globals.program, undefined, asked).globals);
  }

  /** From the states seen so far. `prefersKeys` makes the finer translation of the two. */
  translate(prefersKeys: boolean): Model {
    try {
      return this.lower(prefersKeys);
    } catch (error) {
      // The file is well typed, so whatever the plain reader refuses in it is only beyond the translation.
      throw error instanceof InputError && !(error instanceof Unsupported)
        ? new Unsupported(`this is not translated (${error.message})`, error.at)
        : error;
    }
  }

  private lower(prefersKeys: boolean): Model {
    const { globals, shapes, file } = this;
    const { program, scope } = globals;
    const slots = this.learner.slots(prefersKeys);
    const isData = (type: Interval): boolean =>
      type.kind === "scalarset" && !scope.indexTypes.has(type) && !this.isInUnion(type);
    const findings = firstFindings([shapes.nodes, ...candidates(globals, file.file).filter(isData)], [shapes.nodes]);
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
        );
        return new Lowering(executor, globals, (...operands) => executor.multisets.choose(...operands));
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
        approximation: { slots, unproved: [...executor.unproved.values()] },
      },
    };
  }

  private isInUnion(type: Interval): boolean {
    return [...this.globals.scope.meanings.values()].some(
      (meaning) => meaning.kind === "type" && meaning.type.kind === "union" && meaning.type.members.includes(type),
    );
  }
}
