// From a model to the files of a design.
import { InstanceTooLarge } from "../../src/finite/instance.js";
import { InputError } from "../../src/model/errors.js";
import { extentOf } from "../../src/model/extent.js";
import type { Model, Rule } from "../../src/model/model.js";
import { sortName } from "../../src/model/sorts.js";
import type { Sizes } from "../../src/model/trace.js";
import { expressionsOfRule, subexpressions } from "../../src/model/traverse.js";
import { ruleKey } from "../map/map.js";
import { fileText } from "../sv/text.js";
import { controllerModule, type Plan } from "./controller.js";
import { idleRules } from "./idle-rules.js";
import { DesignNames, snake } from "./names.js";
import { Reset } from "./reset.js";
import { sameGuards } from "./same-guards.js";
import { schedulerModule } from "./scheduler.js";
import { Shapes } from "./shapes.js";
import { signalMap } from "./signal-map.js";
import { Signals } from "./signals.js";
import { Widths } from "./widths.js";

/** The first line of each source. */
export const MARK = "// Written by brab generate, which replaces this file unless you delete this line.";

const MOST_NODES = 1000;
const MOST_TERMS = 2_000_000;

export interface Design {
  readonly module: string;
  readonly files: Readonly<Record<string, string>>;
  readonly parameters: Readonly<Record<string, number>>;
  /** Groups of rules. Only the enables and the scheduler choose within a group. */
  readonly identicalGuards: readonly (readonly string[])[];
  /** The rules that no run from reset fired, and whether the search saw every state. */
  readonly idleRules: readonly string[];
  readonly complete: boolean;
  /** The idle rules that fire from another initial state, and the variables in which such states differ. */
  readonly elsewhere: { readonly rules: readonly string[]; readonly open: readonly string[] };
}

function planOf(model: Model, sizes: Sizes, widths: Widths): Plan {
  const names = new DesignNames();
  const signals = new Signals(model, names, widths);
  const reset = new Reset(model, sizes);
  const parts = [...subexpressions(model.rules.flatMap(expressionsOfRule))];
  const sorts = [
    ...signals.all.flatMap(({ sort, indices }) => [sort, ...indices]),
    ...parts.flatMap((part) => ("binders" in part ? part.binders.map(({ sort }) => sort) : [])),
  ];
  const shapes = new Shapes(model, names, {
    used: new Set(sorts.map(sortName)),
    sizes,
    widths,
    scales: reset.scales(),
  });
  const stem = snake(model.name);
  return { model, module: `${stem}_ctrl`, scheduler: `${stem}_scheduler`, signals, shapes, reset };
}

function designOf(model: Model, sizes: Sizes, widths: Widths): Design {
  const plan = planOf(model, sizes, widths);
  const sources = {
    [`${plan.scheduler}.sv`]: fileText([MARK, ...schedulerModule(plan.scheduler)]),
    [`${plan.module}.sv`]: fileText([MARK, ...controllerModule(plan)]),
  };
  const keys = (rules: readonly Rule[]): string[] => rules.map((rule) => ruleKey(model, rule));
  const idle = idleRules(plan.reset);
  return {
    module: plan.module,
    files: { ...sources, "map.json": signalMap(plan, Object.keys(sources)) },
    parameters: Object.fromEntries(plan.shapes.settable),
    identicalGuards: sameGuards(model).map(keys),
    idleRules: keys(idle.rules),
    complete: idle.isCertain,
    elsewhere: { rules: keys(idle.elsewhere.rules), open: idle.elsewhere.open.map(({ name }) => name) },
  };
}

export function buildDesign(general: Model, sizes: Sizes, widths: ReadonlyMap<string, number>): Design {
  // The design takes only the steps that the source does, also where the proof allows more.
  const model = general.exact ? { ...general, rules: general.exact.rules, initial: general.exact.initial } : general;
  const refusal = (cause: string): InputError => new InputError(cause, { file: model.file });
  const tooLarge = refusal(
    "this instance is too large to generate; give a smaller -n, and raise the design's _COUNT parameter if it has one",
  );
  if (model.rules.length === 0) throw refusal("the model has no rule, so there is no design to write");
  if (Math.max(...sizes.values()) > MOST_NODES || extentOf(model, sizes).whole > MOST_TERMS) throw tooLarge;
  try {
    return designOf(model, sizes, new Widths(model, widths));
  } catch (error) {
    throw error instanceof InstanceTooLarge ? tooLarge : error;
  }
}
