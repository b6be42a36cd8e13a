// The page that says what each assertion of a pack means.
import type { Check } from "./check.js";
import type { CheckKind, Pack } from "./contents.js";
import { packName } from "./checker.js";
import type { Vectors } from "./vectors.js";

const HEADINGS: Readonly<Record<CheckKind, string>> = {
  assume: "Assumptions",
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

interface Contents extends Pick<Pack, "leftOut" | "symbolic"> {
  readonly checks: readonly Check[];
  readonly isAttached: boolean;
  readonly caveat?: string;
}

export function indexPage(vectors: Vectors, { checks, leftOut, symbolic, isAttached, caveat }: Contents): string {
  const { model, design, free } = vectors.map;
  const files = [
    [packName(vectors, "_checker.sv"), "The assertions, with the sizes as parameters"],
    [packName(vectors, "_bind.sv"), "Binds them to the design"],
    [packName(vectors, "_include.svh"), "The same connection, to include in the module where a tool has no bind"],
    [packName(vectors, ".sby"), "Proves them with SymbiYosys"],
    ...(isAttached ? [[packName(vectors, "_attach.py"), "Copies the design with the include line added"]] : []),
    ...("nodes" in symbolic
      ? [
          [
            packName(vectors, "_symbolic.sv"),
            `With BRAB_SYMBOLIC defined, a checker for formal tools that follows any ${symbolic.nodes} nodes`,
          ],
          [packName(vectors, "_symbolic.sby"), "Proves that with SymbiYosys"],
        ]
      : []),
    [packName(vectors, "_jasper.tcl"), "A script for JasperGold, not run by us"],
    [packName(vectors, "_vcformal.tcl"), "A script for VC Formal, not run by us"],
  ];
  const sections = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const own = checks.filter((check) => check.kind === kind);
    const hasWords = own.some(({ words }) => words);
    const rows = own.map(({ name, meaning, words }) => [name, meaning, ...(hasWords ? [words ?? ""] : [])]);
    const head = ["Name", "Meaning", ...(hasWords ? ["In words"] : [])];
    return rows.length > 0 ? ["", `## ${heading}`, "", ...table(head, rows)] : [];
  });
  const omitted = leftOut.map(({ name, meaning, reason }) => [name, meaning, reason]);
  return [
    `# Assertions for ${plain(design.module)}`,
    "",
    `From the model ${plain(model.name)}. ${caveat ?? "Its properties and invariants are proved."}`,
    ...(free.length > 0 ? ["A formal tool lets the environment take at most one free rule in each cycle."] : []),
    ...("obstacle" in symbolic ? [`There is no checker with symbolic nodes, since ${plain(symbolic.obstacle)}.`] : []),
    "",
    ...table(["File", "Holds"], files),
    ...(omitted.length > 0 ? ["", "## Left out", "", ...table(["Name", "Meaning", "Why"], omitted)] : []),
    ...sections,
    "",
  ].join("\n");
}
