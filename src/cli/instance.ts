// From -n and --size to a model and the sizes of its sorts.
import { isMurphi, loadModel, type LoadOptions } from "../formats/load.js";
import { InputError, suggestion } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Sizes } from "../model/trace.js";

export interface SizeFlags {
  readonly n?: number;
  readonly sizes: ReadonlyMap<string, number>;
}

const DEFAULT_SIZE = 2;

export function sizesOf(model: Model, { n, sizes }: SizeFlags): Sizes {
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
  file: string,
  flags: SizeFlags,
  prefers: ((general: Model) => boolean) | undefined,
  options: LoadOptions,
): Promise<{ model: Model; sizes: Sizes }> {
  if (!isMurphi(file)) {
    const model = await loadModel(file, options);
    return { model, sizes: sizesOf(model, flags) };
  }
  const model = await loadModel(file, { ...options, instance: flags });
  const sizes = model.declaredSizes!;
  const parametric = prefers ? await loadModel(file, options).catch(unlessRefused) : undefined;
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
