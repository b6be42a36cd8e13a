// Reads what `verilator --xml-only` writes, which has elements and attributes but no text.
import { descendants, nodeOf, treeOf, type Node, type Tree } from "./tree.js";

const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

function fieldsOf(attributes: string): Node["fields"] {
  const fields: Record<string, string> = {};
  for (const [, name, value] of attributes.matchAll(/(\w+)="([^"]*)"/g))
    fields[name] = value.replace(/&(lt|gt|amp|quot|apos);/g, (_, entity: string) => ENTITIES[entity]);
  return fields;
}

export function readXml(text: string): Tree | undefined {
  const open: { tag: string; fields: Node["fields"]; children: Node[] }[] = [{ tag: "", fields: {}, children: [] }];
  for (const [, closes, tag, attributes] of text.matchAll(/<(\/?)(\w+)([^>]*)>/g)) {
    if (!closes) open.push({ tag, fields: fieldsOf(attributes), children: [] });
    if (!closes && !attributes.endsWith("/")) continue;
    const done = open.pop()!;
    open.at(-1)!.children.push(nodeOf(done.tag, done.fields, done.children));
  }
  const part = (tag: string): Node | undefined => open[0].children[0]?.children.find((one) => one.tag === tag);
  const [netlist, files] = [part("netlist"), part("files")];
  if (!netlist || !files) return undefined;
  return treeOf(
    netlist,
    part("cells")?.children[0]?.fields.submodname,
    new Map(descendants(files, "file").map(({ fields }) => [fields.id!, fields.filename!])),
  );
}
