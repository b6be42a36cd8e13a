// Verilator's syntax tree of an elaborated design. The tags and fields are those of its XML.

export interface Node {
  readonly tag: string;
  readonly fields: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Node[];
}

export interface Tree {
  readonly top: Node;
  /** With the interfaces, by the name that an instance gives. */
  readonly modules: ReadonlyMap<string, Node>;
  readonly packages: readonly Node[];
  readonly types: ReadonlyMap<string, Node>;
  /** Every file that was read, by the id in a node's `loc`. */
  readonly files: ReadonlyMap<string, string>;
}

/** In the order of the source. It keeps its own stack, since generated code nests deeply. */
export function descendants(root: Node, ...tags: string[]): Node[] {
  const found: Node[] = [];
  for (const open = [root]; open.length > 0;) {
    const node = open.pop()!;
    if (tags.includes(node.tag)) found.push(node);
    for (let i = node.children.length - 1; i >= 0; i--) open.push(node.children[i]);
  }
  return found;
}

/** Of a constant whose bits are all known. One of 32 bits is read as an `int`. */
export function numberOf(node: Node | undefined): number | undefined {
  const match = node?.tag === "const" ? /^\??(\d+)[?']s?h([\da-f]+)$/.exec(node.fields.name ?? "") : null;
  const value = match ? parseInt(match[2], 16) : NaN;
  return Number.isSafeInteger(value) ? (match![1] === "32" ? value | 0 : value) : undefined;
}

/** An array or an instance has its bounds as fields, as a vector does. */
export function nodeOf(tag: string, fields: Node["fields"], children: readonly Node[]): Node {
  const [left, right] = children.find((one) => one.tag === "range")?.children.map(numberOf) ?? [];
  const hasBounds = left !== undefined && right !== undefined;
  return { tag, fields: hasBounds ? { ...fields, left: String(left), right: String(right) } : fields, children };
}

/** Nothing, if the design has no module. */
export function treeOf(
  netlist: Node,
  topName: string | undefined,
  files: ReadonlyMap<string, string>,
): Tree | undefined {
  const tagged = (...tags: string[]): Node[] => netlist.children.filter(({ tag }) => tags.includes(tag));
  const top = tagged("module").find(({ fields }) => fields.name === topName);
  const types = tagged("typetable").flatMap(({ children }) => children);
  return (
    top && {
      top,
      modules: new Map(tagged("module", "iface").map((one) => [one.fields.name!, one])),
      packages: tagged("package"),
      types: new Map(types.map((one) => [one.fields.id!, one])),
      files,
    }
  );
}
