// Open Yosys takes a path into an instance for a new wire. Declared with `hierconn` and the right range, that wire is
// joined to the real one when the design is flattened.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROBE_FILE, probeText, type Probe } from "./probe.js";
import { runTool, YOSYS, yosysScript } from "./tools.js";
import type { Workspace } from "./workspace.js";

export interface Reach {
  readonly declarations: readonly string[];
  /** The paths that Yosys cannot reach even so. */
  readonly lost: readonly string[];
}

export async function reachInYosys(
  { folder, build }: Workspace,
  probes: readonly Probe[],
  signal?: AbortSignal,
): Promise<Reach> {
  const nothing = { declarations: [], lost: [] };
  if (!probes.some(({ template }) => template.tokens.some(({ text }) => text === "."))) return nothing;
  writeFileSync(join(folder, PROBE_FILE), probeText(probes, YOSYS.task));
  const probed = await runTool(YOSYS.program, YOSYS.args(build), folder, signal);
  const paths = [...new Set([...(probed?.output ?? "").matchAll(YOSYS.missing)].map(([, , name]) => name))];
  if (paths.length === 0) return nothing;

  writeFileSync(join(folder, PROBE_FILE), "");
  const script = yosysScript(build, "proc", "flatten", `tee -q -o wires.il dump ${build.top}/w:*`);
  if (!(await runTool(YOSYS.program, script, folder, signal))?.ok) return { declarations: [], lost: paths };
  const lines = readFileSync(join(folder, "wires.il"), "utf8").matchAll(/^ *wire (.*)\\(\S+)$/gm);
  const wires = new Map([...lines].map(([, options, name]) => [name, options]));
  const declaration = (path: string): string => {
    const options = wires.get(path)!;
    const [width, low] = [/width (\d+)/.exec(options)?.[1] ?? 1, /offset (-?\d+)/.exec(options)?.[1] ?? 0].map(Number);
    const range = options.includes("upto") ? [low, low + width - 1] : [low + width - 1, low];
    return `(* hierconn *) wire ${options.includes("signed") ? "signed " : ""}[${range.join(":")}] \\${path} ;`;
  };
  const isFound = (path: string): boolean => wires.has(path) && /^[\w$.[\]]+$/.test(path);
  return { declarations: paths.filter(isFound).map(declaration), lost: paths.filter((path) => !isFound(path)) };
}
