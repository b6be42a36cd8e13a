// The SymbiYosys file of a pack.
import { basename, dirname, relative, resolve, sep } from "node:path";
import { InputError } from "../../src/model/errors.js";
import { packName } from "./checker.js";
import type { Vectors } from "./vectors.js";

const DEPTH = 20;
/** The base case costs the most, and a design of many nodes cannot afford a long one. */
const SYMBOLIC_INDUCTION = 3;

interface Build {
  /** The end of the name of the checker's file. */
  readonly checker: string;
  readonly hasPaths: boolean;
  /** The position of the design's file that needs the include line. */
  readonly attachTo?: number;
}

/** `folder` is where the pack will be, since the paths of the design's files are relative to it. */
export function sbyFile(vectors: Vectors, folder: string, { checker, hasPaths, attachTo }: Build): string {
  const { design, file: mapFile } = vectors.map;
  const own = [checker, "_include.svh", ...(attachTo === undefined ? [] : ["_attach.py"])].map((part) =>
    packName(vectors, part),
  );
  // SymbiYosys copies each file into its own folder, under the name that stands before the path.
  const sources = design.files.map((file, i) => {
    const plain = basename(file).replace(/[^\w.]/g, "_");
    const isTaken = [...own, ...design.files.slice(0, i).map((other) => basename(other))].includes(plain);
    return { name: isTaken ? `${i}_${plain}` : plain, path: relative(folder, resolve(dirname(mapFile), file)) };
  });
  const folders = design.includes.map((include, i) => {
    const absolute = resolve(dirname(mapFile), include);
    const path = relative(folder, absolute) || ".";
    // A folder that holds the pack would be copied into itself. The script runs two folders below the pack.
    const holdsPack = path.split(sep).every((part) => part === ".." || part === ".");
    return holdsPack ? { name: `../../${path}`, path: "" } : { name: `brab_include${i}`, path };
  });
  const options = [
    ...(hasPaths ? [" -DBRAB_SBY"] : []),
    ...(checker === "_symbolic.sv" ? [" -DBRAB_SYMBOLIC"] : []),
    ...folders.map(({ name }) => ` -I${name}`),
    ...[...design.defines].map(([name, value]) => ` -D${name}=${value}`),
  ];
  if ([...sources, ...folders].some(({ path }) => /\p{Cc}/u.test(path)))
    throw new InputError("the path of this map holds a control character", { file: mapFile });
  const attached = attachTo === undefined ? undefined : sources[attachTo].name;
  const compiled = sources
    .map(({ name }) => (name === attached ? `brab_${name}` : name))
    .filter((name) => !/\.s?vh$/.test(name));
  const top = design.module.replace(/^\\| $/g, "").replace(/[^\w$]/g, "?");
  return [
    "# Written by brab. `sby -f FILE prove` proves the assertions by induction; `bmc` and `cover` search from reset.",
    "# A proof says nothing unless `cover` passes too, which shows that the checks run. With no task, sby runs all three.",
    attached
      ? `# Open Yosys has no bind, so it reads a copy of ${attached} that includes ${own[1]}.`
      : `# Open Yosys has no bind, so the design must include ${own[1]} where BRAB_INCLUDE is defined.`,
    ...(sources.length > 0
      ? []
      : ["# Name the design's sources under design.files in the map, and they will be listed here."]),
    "[tasks]",
    "prove",
    "bmc",
    "cover",
    "",
    "[options]",
    ...["prove", "bmc", "cover"].map((mode) => `${mode}: mode ${mode}`),
    `depth ${DEPTH}`,
    ...(checker === "_symbolic.sv" ? [`prove: depth ${SYMBOLIC_INDUCTION}`] : []),
    `cover: depth ${3 * DEPTH}`,
    "",
    "[engines]",
    // Without --unroll, Z3 does not finish even the first step.
    "smtbmc --unroll z3",
    "",
    "[script]",
    ...(attached ? [`exec -expect-return 0 -- python3 ${own[2]} ./${attached} brab_${attached}`] : []),
    "# Yosys would take a path into an instance for a new, undriven wire, in the design's own code too.",
    'logger -werror "Identifier.*[.].*is.implicitly.declared"',
    `read_verilog -sv -formal -DBRAB_INCLUDE${options.join("")} ${[...compiled, own[0]].join(" ")}`,
    `hierarchy -check -top ${top}${[...design.parameters].map(([name, value]) => ` -chparam ${name.replace(/[^\w$]/g, "")} ${value}`).join("")}`,
    "# A design that does not include the checker would pass with no assertions.",
    `select -assert-min 1 t:*${packName(vectors, "_checker")}* c:*brab_checks*`,
    "# Yosys makes a new, undriven wire of a name that it cannot find. Any that this lists is such a name in the map.",
    `select -assert-none w:* a:src=*${own[1]}:* %i w:$* %d w:*brab_* %d a:hierconn %d`,
    // Newer versions put the name of the loop first. The wiring itself declares nothing in a loop.
    "select -assert-none w:*.brab_g0_*.* w:$* %d w:*$func$* %d",
    ...(hasPaths
      ? [
          "# Each path into an instance must still be there, and no wider than when the pack was written.",
          'logger -werror "Widening signal"',
          "proc",
          "flatten",
          "select -assert-none a:hierconn",
        ]
      : []),
    `prep -flatten -top ${top}`,
    "# SymbiYosys stops at a $display beside an asynchronous reset.",
    "delete t:$print",
    "# Yosys gives no sound meaning to a register that two blocks write.",
    'logger -werror "multiple conflicting drivers"',
    "check",
    "",
    "[files]",
    ...[...sources, ...folders].flatMap(({ name, path }) => (path ? [`${name} ${path}`] : [])),
    ...own,
    "",
  ].join("\n");
}
