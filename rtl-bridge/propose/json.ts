// Reads what `verilator --json-only` writes, into the terms of the XML that it replaced.
import { nodeOf, treeOf, type Node, type Tree } from "./tree.js";

interface Raw {
  readonly [field: string]: unknown;
  readonly type: string;
}

const TAGS: Readonly<Record<string, string>> = { CELL: "instance", GENBLOCK: "begin" };

const listsOf = (raw: Raw): Raw[][] => Object.values(raw).filter((one) => Array.isArray(one));

function converted(root: Raw, modules: ReadonlyMap<unknown, Raw>): Node {
  // Parents come before their children, so that the reverse order needs no recursion.
  const all = [root];
  for (const raw of all) for (const list of listsOf(raw)) for (const one of list) all.push(one);
  const nodes = new Map<Raw, Node>();
  const nodesOf = (list: readonly Raw[]): Node[] => list.map((one) => nodes.get(one)!);
  for (const raw of all.reverse()) {
    const text = (value: unknown): string | undefined => (value ? String(value) : undefined);
    const [left, right] = text(raw.range)?.split(":") ?? [];
    const fields = {
      name: text(raw.name),
      origName: text(raw.origName),
      loc: text(raw.loc),
      id: text(raw.addr),
      dtype_id: text(raw.dtypep),
      sub_dtype_id: text(raw.refDTypep),
      vartype: text(raw.dtypeName),
      dir: text(raw.direction)?.toLowerCase(),
      param: text(raw.varType === "GPARAM"),
      localparam: text(raw.varType === "LPARAM"),
      signed: text(raw.signed),
      edgeType: text(raw.edgeType),
      defName: text(modules.get(raw.modp)?.name),

      left,
      right,
    };
    const children =
      raw.type === "IF"
        ? listsOf(raw).flatMap((list, i) => (i === 0 ? nodesOf(list) : nodeOf("begin", {}, nodesOf(list))))
        : listsOf(raw).flatMap(nodesOf);
    nodes.set(raw, nodeOf(TAGS[raw.type] ?? raw.type.toLowerCase(), fields, children));
  }
  return nodes.get(root)!;
}

export function readJsonTree(tree: string, meta: string): Tree | undefined {
  const root: Raw = JSON.parse(tree);
  const files: Record<string, { filename: string }> = JSON.parse(meta).files;
  const modules = root.modulesp as Raw[];
  const [top] = modules.filter(({ type }) => type === "MODULE").sort((a, b) => Number(a.level) - Number(b.level));
  return treeOf(
    converted(root, new Map(modules.map((one) => [one.addr, one]))),
    top?.name as string | undefined,
    new Map(Object.entries(files).map(([id, { filename }]) => [id, filename])),
  );
}
