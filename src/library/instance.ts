// From -n and --size to a model and the sizes of its sorts, with the progress claims that are asked for.
import { parseCondition, parseLeadsTo } from "../formats/condition/read.js";
import { readModel, type LoadOptions } from "../formats/load.js";
import type { AskedSizes } from "../formats/murphi/read/parameters.js";
import { InputError, suggestion } from "../model/errors.js";
import { TRUE } from "../model/expressions.js";
import type { Model, ProgressClaim } from "../model/model.js";
import { indexSorts } from "../model/model.js";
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

export function idleSizes(model: Model, { n, sizes = {} }: SizeOptions): string[] {
  const isIdle = n !== undefined && indexSorts(model).every(({ name }) => Object.hasOwn(sizes, name));
  return isIdle ? ["-n changes nothing: it leaves no sort of nodes to size"] : [];
}

export interface SizedModel {
  readonly model: Model;
  readonly sizes: Sizes;
}

export function askedOf({ n, sizes = {} }: SizeOptions): AskedSizes {
  return { n, sizes: new Map(Object.entries(sizes)) };
}

/** A Murphi file is read for the one instance, which is exact but may name single nodes. */
export async function loadInstance(
  { source, params, general }: Contents,
  asked: SizeOptions,
  options: Pick<LoadOptions, "timeoutMs" | "isAnyOrder" | "mostWork"> = {},
): Promise<SizedModel> {
  if (source?.format === "murphi") {
    const model = await readModel(source, { ...options, params, instance: askedOf(asked) });
    const isIdle = params?.length && asked.n === undefined;
    const warnings = [
      ...model.warnings!,
      ...(isIdle ? ["--param changes nothing here without -n: it names the types that -n sizes"] : []),
    ];
    return { model: { ...model, warnings }, sizes: model.declaredSizes! };
  }
  const model = await general(options.timeoutMs);
  const warnings = [...(model.warnings ?? []), ...idleSizes(model, asked)];
  return { model: { ...model, warnings }, sizes: sizesOf(model, asked) };
}

/** The same instance, but read for every size where that is exact, so that an export keeps its scalarsets. */
export async function loadForExport(contents: Contents, asked: SizeOptions): Promise<SizedModel> {
  const { source, params } = contents;
  const instance = await loadInstance(contents, asked);
  if (source?.format !== "murphi") return instance;
  const general = await readModel(source, { params, sizes: askedOf(asked) }).catch(unlessRefused);
  const describe = ({ fixedTypes, declaredSizes }: Model): string =>
    String([[...fixedTypes!].sort(), [...declaredSizes!].sort()]);
  const isSame = general && !general.exact && describe(general) === describe(instance.model);
  return isSame ? { ...instance, model: { ...general, warnings: instance.model.warnings } } : instance;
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
