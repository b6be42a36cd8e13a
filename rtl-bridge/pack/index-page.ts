// The page that says what each assertion of a pack means.
import type { Check } from "./checks.js";
import type { CheckKind, LeftOut } from "./contents.js";
import { packName } from "./checker.js";
import type { Vectors } from "./vectors.js";

const HEADINGS: Readonly<Record<CheckKind, string>> = {
  assume: "Assumptions about the environment",
  property: "The model's properties",
  invariant: "The invariants of its proof",
  initial: "The state after reset",
  encoding: "Legal encodings",
  guard: "Each rule fires only when its guard holds",
  effect: "Each rule has its effect",
  frame: "Nothing else changes",
  output: "Outputs",
  design: "The map's own assertions",
  cover: "Covers",
};

const plain = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[\\`*_|[\]]|<(?=[^ =])|&(?=[\w#])|!(?=\[)/g, "\\$&");

function table(head: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map(([name, ...rest]) => [`\`${name}\``, ...rest.map(plain)]);
  return [head, head.map(() => "---"), ...cells].map((row) => `| ${row.join(" | ")} |`);
}

export function indexPage(
  vectors: Vectors,
  checks: readonly Check[],
  leftOut: readonly LeftOut[],
  caveat?: string,
): string {
  const { model, design, free } = vectors.map;
  const files = [
    [packName(vectors, "_checker.sv"), "The assertions, with the sizes as parameters"],
    [packName(vectors, "_bind.sv"), "Binds them to the design"],
    [packName(vectors, "_include.svh"), "The same connection, to include in the module where a tool has no bind"],
    [packName(vectors, ".sby"), "Proves them with SymbiYosys"],
  ];
  const sections = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const rows = checks.filter((check) => check.kind === kind).map(({ name, meaning }) => [name, meaning]);
    return rows.length > 0 ? ["", `## ${heading}`, "", ...table(["Name", "Meaning"], rows)] : [];
  });
  const omitted = leftOut.map(({ name, meaning, reason }) => [name, meaning, reason]);
  return [
    `# Assertions for ${plain(design.module)}`,
    "",
    `From the model ${plain(model.name)}. ${caveat ?? "Its properties and invariants are proved."}`,
    ...(free.length > 0 ? ["A formal tool lets the environment take at most one free rule in each cycle."] : []),
    "",
    ...table(["File", "Holds"], files),
    ...(omitted.length > 0 ? ["", "## Left out", "", ...table(["Name", "Meaning", "Why"], omitted)] : []),
    ...sections,
    "",
  ].join("\n");
}
