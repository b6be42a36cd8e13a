// From -n and --size to a model and the sizes of its sorts, with the progress claims that are asked for.
import { parseCondition, parseLeadsTo } from "../formats/condition/read.js";
import { readModel } from "../formats/load.js";
import { InputError, suggestion } from "../model/errors.js";
import { TRUE } from "../model/expressions.js";
import type { Model, ProgressClaim } from "../model/model.js";
import type { Sizes } from "../model/trace.js";
import type { Contents } from "./contents.js";

export interface SizeOptions {
  /** The number of nodes. By default 2, or what a Murphi model declares. */
  readonly n?: number;
  /** The sizes of single types. */
  readonly sizes?: Readonly<Record<string, number>>;
}

const DEFAULT_SIZE = 2;

export function sizesOf(model: Model, { n, sizes: given = {} }: SizeOptions): Sizes {
  const sizes = new Map(Object.entries(given));
  const sorts = model.sorts.filter((sort) => sort.kind !== "enum");
  const names = sorts.map(({ name }) => name);
  const stray = [...sizes.keys()].find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new InputError(`--size: there is no sort of nodes or data called ${stray}${suggestion(stray, names)}`, {
      file: model.file,
    });
  }
  return new Map(
    sorts.map((sort) => {
      const asked = sizes.get(sort.name) ?? (sort.kind === "index" ? n : undefined);
      const fixed = sort.kind === "index" ? sort.size : undefined;
      if (fixed !== undefined && (asked ?? fixed) !== fixed)
        throw new InputError(`the model fixes the size of ${sort.name} at ${fixed}`, { file: model.file });
      return [sort.name, fixed ?? asked ?? DEFAULT_SIZE];
    }),
  );
}

/**
 * A Murphi file is read for the one instance, which is exact but may name single nodes.
 * Where `prefers` takes the reading for every size, that is given instead.
 */
export async function loadInstance(
  { source, params, general }: Contents,
  asked: SizeOptions,
  prefers: ((general: Model) => boolean) | undefined,
  timeoutMs?: number,
): Promise<{ model: Model; sizes: Sizes }> {
  if (source?.format !== "murphi") {
    const model = await general(timeoutMs);
    return { model, sizes: sizesOf(model, asked) };
  }
  const options = { params, timeoutMs };
  const instance = { n: asked.n, sizes: new Map(Object.entries(asked.sizes ?? {})) };
  const model = await readModel(source, { ...options, instance });
  const sizes = model.declaredSizes!;
  const parametric = prefers ? await readModel(source, options).catch(unlessRefused) : undefined;
  const describe = ({ fixedTypes, declaredSizes }: Model): string =>
    String([[...(fixedTypes ?? [])].sort(), [...declaredSizes!.keys()].sort()]);
  return {
    model: parametric && prefers!(parametric) && describe(parametric) === describe(model) ? parametric : model,
    sizes,
  };
}

function unlessRefused(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}

export interface Claims {
  readonly canReach?: readonly string[];
  readonly leadsTo?: readonly string[];
  /** Whether to check the model's own progress claims. */
  readonly progress?: boolean;
}

export function withClaims(model: Model, { canReach = [], leadsTo = [], progress = true }: Claims): Model {
  const at = (file: string): ProgressClaim["at"] => ({ file, line: 1, column: 1 });
  const reaching = canReach.map((text): ProgressClaim => {
    const { binders, expr } = parseCondition(model, text, "--can-reach");
    return { kind: "canReach", name: `can reach ${text}`, binders, from: TRUE, to: expr, at: at("--can-reach") };
  });
  const leading = leadsTo.map((text): ProgressClaim => ({
    kind: "leadsTo",
    name: text,
    ...parseLeadsTo(model, text, "--leads-to"),
    at: at("--leads-to"),
  }));
  return { ...model, progress: [...(progress ? (model.progress ?? []) : []), ...reaching, ...leading] };
}
