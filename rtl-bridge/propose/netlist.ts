// The signals and constants of an elaborated design, as seen from its top module.
import { descendants, numberOf, type Node, type Tree } from "./tree.js";

/** Stands in a signal's path for the index of one of its axes. */
export const SLOT = "#";

export interface Range {
  readonly low: number;
  readonly count: number;
  readonly isAscending?: boolean;
}

/** One way in which a signal is repeated: as an array, by a generate loop, or under numbered names. */
export interface Axis extends Range {
  readonly kind: "packed" | "unpacked" | "block" | "name";
}

interface Shape {
  readonly path: string;
  readonly axes: readonly Axis[];
  readonly bits: Range;
  readonly isSigned: boolean;
}

export interface Signal extends Shape {
  /** The variable as declared, or the member of its structure. */
  readonly name: string;
  readonly typeName: string;
  readonly isRegister: boolean;

  /** From the top down. */
  readonly modules: readonly string[];
  /** For numbered names: the paths that it stands for. */
  readonly members?: readonly string[];
}

export interface Input extends Shape {
  /** Set for a structure, whose `bits` are those of all its members. */
  readonly structure?: string;
}

export interface Constant {
  readonly name: string;
  readonly value: number;
  /** Absent for an integer with no size. */
  readonly width?: number;
  /** The enumeration, module or package that declares it. */
  readonly owner: string;
  /** How the top module can write it, if it can. */
  readonly spelling?: string;
}

export interface Netlist {
  readonly signals: readonly Signal[];
  readonly inputs: readonly Input[];
  /** The integers that an instance of the top module may set. */
  readonly parameters: ReadonlyMap<string, number>;
  readonly constants: readonly Constant[];
}

const PLAIN_NAME = /^[A-Za-z_][\w$]*$/;
const NO_BITS = /^(string|real|shortreal|realtime|event|chandle)$/;

function rangeOf(left: number, right: number): Range {
  return { low: Math.min(left, right), count: Math.abs(left - right) + 1, isAscending: left < right };
}

/** A shape for each member of a structure, or one for the whole where it is not to be `opened`. */
function shapesOf(tree: Tree, id: string | undefined, opened: boolean): Input[] {
  const type = tree.types.get(id ?? "");
  if (!type) return [];
  const { name = "", left = "0", right = "0", signed, sub_dtype_id: inner } = type.fields;
  if (type.tag === "basicdtype")
    return NO_BITS.test(name) ? [] : [{ path: "", axes: [], bits: rangeOf(+left, +right), isSigned: !!signed }];
  if (type.tag.endsWith("packarraydtype")) {
    const axis: Axis = { kind: type.tag.startsWith("un") ? "unpacked" : "packed", ...rangeOf(+left, +right) };
    return shapesOf(tree, inner, opened).map((one) => ({
      ...one,
      path: `[${SLOT}]${one.path}`,
      axes: [axis, ...one.axes],
    }));
  }
  if (type.tag !== "structdtype" && type.tag !== "uniondtype")
    return /^(ref|enum|const|paramtype)dtype$/.test(type.tag) ? shapesOf(tree, inner, opened) : [];
  const members = type.children.map(({ fields }) =>
    shapesOf(tree, fields.sub_dtype_id, opened).map((one) => ({ ...one, path: `.${fields.name}${one.path}` })),
  );
  if (opened) return members.flat();
  const widths = members.flat().map(({ axes, bits }) => axes.reduce((all, { count }) => all * count, bits.count));
  const count = type.tag === "uniondtype" ? Math.max(...widths) : widths.reduce((all, one) => all + one, 0);
  return [{ path: "", axes: [], bits: { low: 0, count }, isSigned: false, structure: name }];
}

/** The variable that an assignment's target is part of. */
function rootOf(target: Node | undefined): string[] {
  if (!target) return [];
  if (target.tag === "concat") return target.children.flatMap(rootOf);
  return target.tag === "varref" ? [target.fields.name!] : rootOf(target.children[0]);
}

function registersOf(module: Node): Set<string> {
  const isClocked = (block: Node): boolean =>
    descendants(block, "senitem").some(({ fields }) => /^(POS|NEG)/.test(fields.edgeType ?? ""));
  const assignments = descendants(module, "always")
    .filter(isClocked)
    .flatMap((block) => {
      // Beside `<=`, an `=` is for a temporary.
      const delayed = descendants(block, "assigndly");
      return delayed.length > 0 ? delayed : descendants(block, "assign");
    });
  return new Set(assignments.flatMap(({ children }) => rootOf(children[1])));
}

/** One signal for each run of signals whose paths differ only in the number that `split` finds. */
function folded(
  signals: readonly Signal[],
  kind: "block" | "name",
  split: (path: string) => (readonly [before: string, number: number, after: string])[],
): Signal[] {
  const groups = new Map<string, { position: number; members: Map<number, Signal> }>();
  for (const signal of signals)
    for (const [before, number, after] of split(signal.path)) {
      const path = `${before}${SLOT}${after}`;
      if (!groups.has(path)) groups.set(path, { position: before.split(SLOT).length - 1, members: new Map() });
      groups.get(path)!.members.set(number, signal);
    }
  return [...groups].flatMap(([path, { position, members }]) => {
    const numbers = [...members.keys()].sort((a, b) => a - b);
    const all = numbers.map((number) => members.get(number)!);
    const [first, ...rest] = all;
    const isRun = numbers.at(-1)! - numbers[0] === rest.length && (kind === "block" || rest.length > 0);
    const extent = ({ bits, axes }: Signal): string => [bits, ...axes].map(({ low, count }) => [low, count]).join();
    if (!isRun || rest.some((one) => extent(one) !== extent(first))) return [];

    const axes = first.axes.toSpliced(position, 0, { kind, low: numbers[0], count: all.length });
    const isRegister = all.some((one) => one.isRegister);
    return [{ ...first, path, axes, isRegister, members: kind === "name" ? all.map((one) => one.path) : undefined }];
  });
}

function loopIndex(path: string): [string, number, string][] {
  const match = /^([^.[]+\[)(\d+)(\]\..*)/.exec(path);
  return match ? [[match[1], Number(match[2]), match[3]]] : [];
}

function numbersInNames(path: string): [string, number, string][] {
  return [...path.matchAll(/(?<!\d)(?:0|[1-9]\d*)(?!\d)/g)].map(({ 0: digits, index }) => [
    path.slice(0, index),
    Number(digits),
    path.slice(index + digits.length),
  ]);
}

const isConstant = ({ fields }: Node): boolean => Boolean(fields.param ?? fields.localparam);

function signalsOf(tree: Tree): Signal[] {
  const known = new Map<Node, Signal[]>();
  const inModule = (module: Node): Signal[] => {
    if (known.has(module)) return known.get(module)!;
    const registers = registersOf(module);

    const inItem = (item: Node): Signal[] => {
      const { name = "", dir, vartype = "", dtype_id: type, defName = "", left, right } = item.fields;
      // A leading underscore marks a compiler's temporary.
      if (!/^([A-Za-z][\w$]*(\[\d+\])?)?$/.test(name)) return [];
      if (item.tag === "begin")
        return inScope(item).map((one) => (name ? { ...one, path: `${name}.${one.path}` } : one));
      if (item.tag === "instance" && tree.modules.has(defName)) {
        const axes: Axis[] = left === undefined ? [] : [{ kind: "block", ...rangeOf(+left, +right!) }];
        const prefix = `${name}${axes.length > 0 ? `[${SLOT}]` : ""}.`;
        const inside = inModule(tree.modules.get(defName)!);
        return inside.map((one) => ({ ...one, path: prefix + one.path, axes: [...axes, ...one.axes] }));
      }
      if (item.tag !== "var" || isConstant(item) || dir === "input" || !PLAIN_NAME.test(name)) return [];
      const common = { isRegister: registers.has(name), typeName: vartype, modules: [] };
      if (!common.isRegister && vartype === "integer") return [];
      return shapesOf(tree, type, true).map((shape) => ({
        ...shape,
        ...common,
        path: name + shape.path,
        name: /\.([\w$]+)[^.]*$/.exec(shape.path)?.[1] ?? name,
      }));
    };
    const inScope = ({ children }: Node): Signal[] => {
      const all = children.flatMap(inItem);
      return [...all.filter(({ path }) => loopIndex(path).length === 0), ...folded(all, "block", loopIndex)];
    };
    const signals = inScope(module).map((one) => ({ ...one, modules: [module.fields.origName!, ...one.modules] }));
    known.set(module, signals);
    return signals;
  };
  const plain = inModule(tree.top);
  const numbered = folded(plain, "name", numbersInNames);
  return [...plain, ...numbered, ...folded(numbered, "name", numbersInNames)];
}

function constantsOf(tree: Tree): Constant[] {
  const prefixOf = (scope: string): string | undefined => {
    if (scope === "$unit" || scope === tree.top.fields.origName) return "";
    return tree.packages.some(({ fields }) => fields.name === scope) ? `${scope}::` : undefined;
  };
  const constant = ({ fields, children }: Node, owner: string, scope: string, type?: string): Constant[] => {
    const [name, value, prefix] = [fields.name!, numberOf(children[0]), prefixOf(scope)];
    if (value === undefined || value < 0 || !PLAIN_NAME.test(name)) return [];
    const count = shapesOf(tree, type, false)[0]?.bits.count;
    const spelling = prefix === undefined ? undefined : prefix + name;
    return [{ name, value, owner, spelling, width: count === 32 ? undefined : count }];
  };
  const declared = [...tree.modules.values(), ...tree.packages].flatMap((module) => {
    const { name, origName } = module.fields;
    const owner = name === "$unit" ? name : origName!;
    const variables = descendants(module, "var").filter(isConstant);
    return variables.flatMap((one) =>
      constant(one, owner, module.children.includes(one) ? owner : "", one.fields.dtype_id),
    );
  });
  const enumerated = [...tree.types.values()].flatMap(({ tag, fields: { name = "", id, sub_dtype_id }, children }) => {
    const scope = /^([^.:]*)(?:::|\.)[^.]*$/.exec(name)?.[1] ?? "";
    return tag === "enumdtype" ? children.flatMap((one) => constant(one, name || id!, scope, sub_dtype_id)) : [];
  });
  return [...new Map([...declared, ...enumerated].map((one) => [JSON.stringify(one), one])).values()];
}

export function netlistOf(tree: Tree): Netlist {
  const variables = tree.top.children.filter(({ tag }) => tag === "var");
  const inputs = variables
    .filter(({ fields }) => fields.dir === "input")
    .flatMap(({ fields }) => shapesOf(tree, fields.dtype_id, false).map((one) => ({ ...one, path: fields.name! })));
  const parameters = variables.flatMap(({ fields: { name = "", param }, children }): [string, number][] => {
    const value = numberOf(children[0]);
    return param && value !== undefined && PLAIN_NAME.test(name) ? [[name, value]] : [];
  });
  return { signals: signalsOf(tree), inputs, parameters: new Map(parameters), constants: constantsOf(tree) };
}
