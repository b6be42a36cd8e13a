// Checks a map against the elaborated design: that each name is there, each select in range and each width right.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatPlace, suggestion } from "../../src/model/errors.js";
import type { SignalMap } from "../map/map.js";
import type { DesignCheck } from "../pack/contents.js";
import { codeOf, PROBE_FILE, probesOf, probeText, type Probe } from "./probe.js";
import { reachInYosys } from "./reach.js";
import { runTool, TOOLS, widthsIn, YOSYS, type Tool } from "./tools.js";
import { isPath, type Parameters } from "./uses.js";
import { DECLARATIONS_FILE, prepare, type Workspace } from "./workspace.js";

export interface Elaborated {
  readonly check: DesignCheck;
  /** The wires through which Yosys reaches into instances. */
  readonly declarations: readonly string[];
}

const notChecked = (reason: string): DesignCheck => ({ checked: false, reason, warnings: [] });
const wordsOf = (code: string): Set<string> => new Set(code.match(/[A-Za-z_][\w$]*/g));

/** Refuses the map for a name that the design lacks, or says why the tool's word is not enough for that. */
function judgeMissing(map: SignalMap, { sources }: Workspace, tool: Tool, probe: Probe, name: string): string {
  const code = sources.map(codeOf).join("\n");
  const last = name
    .replace(/\[[^\]]*\]/g, "")
    .split(".")
    .at(-1)!;
  if (tool === YOSYS && name.includes(".") && wordsOf(code).has(last)) return `Yosys cannot reach ${name}`;
  // A map need not give the defines under which its design is built.
  const conditional = code.match(/`ifdef\b[^]*?`endif/g)?.join("\n") ?? "";
  if (map.design.defines.size === 0 && wordsOf(conditional).has(last))
    return `${name} is there only under an \`ifdef, and design.defines is empty`;
  const hint = wordsOf(code).has(last) ? "" : suggestion(last, wordsOf(code));
  return probe.template.entry.fail(`${tool.name} finds no ${name} in the module ${map.design.module}${hint}`);
}

function judgeWidths(probes: readonly Probe[], widths: readonly (readonly [number, number])[]): string[] {
  const warnings = widths.flatMap(([line, width]) => {
    const { use, template } = probes[line - 1];
    const misfit = isPath(template) ? use.judge?.(width) : undefined;
    if (!misfit) return [];
    const text = `${String(template.entry.value)} has ${width} bit${width === 1 ? "" : "s"}, but ${misfit.text}`;
    return misfit.isCertain ? template.entry.fail(text) : [`${formatPlace(template.entry.position)}: ${text}`];
  });
  return [...new Set(warnings)];
}

async function checkWith(
  tool: Tool,
  map: SignalMap,
  workspace: Workspace,
  probes: readonly Probe[],
  signal?: AbortSignal,
): Promise<DesignCheck | undefined> {
  const { folder, build } = workspace;
  writeFileSync(join(folder, PROBE_FILE), probeText(probes, tool.task));
  const outcome = await runTool(tool.program, tool.args(build), folder, signal);
  if (!outcome) return undefined;
  const { ok, output } = outcome;
  const doubts = [...output.matchAll(tool.missing)].map(([, line, name]) =>
    judgeMissing(map, workspace, tool, probes[Number(line) - 1], name),
  );
  if (doubts.length > 0) return notChecked(doubts[0]);
  if (!ok) {
    const first = /^.*(?:error|sorry|not found).*$/im.exec(output)?.[0] ?? "it gave no reason";
    const place = (_: string, line: string): string =>
      formatPlace(probes[Number(line) - 1]?.template.entry.position ?? map.at);
    const message = workspace.translate(first).replace(new RegExp(`(?:\\./)?${PROBE_FILE}:(\\d+)(?::\\d+)?`), place);
    return notChecked(`${tool.name} could not elaborate it (${message.trim().slice(0, 300)})`);
  }
  for (const [, line] of output.matchAll(tool.outOfRange)) {
    const { template } = probes[Number(line) - 1];
    // In a larger expression, a condition may keep such a select from being used.
    if (isPath(template)) template.entry.fail(`${tool.name} finds that this selects beyond the end of the signal`);
  }
  const widths = widthsIn(tool.product ? readFileSync(join(folder, tool.product), "latin1") : output).filter(
    ([line]) => line >= 1 && line <= probes.length,
  );
  if (new Set(widths.map(([line]) => line)).size < probes.length)
    return notChecked(`${tool.name} did not give the width of every expression`);
  return { checked: true, tool: tool.name, warnings: judgeWidths(probes, widths) };
}

/** A wrong map is an `InputError`. A design that no installed tool can read is not: the result then says why. */
export async function checkDesign(map: SignalMap, parameters: Parameters, signal?: AbortSignal): Promise<Elaborated> {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), "brab-design-"));
    const workspace = prepare(map, parameters, folder);
    if (typeof workspace === "string") return { check: notChecked(workspace), declarations: [] };
    const probes = probesOf(map, parameters);
    writeFileSync(join(folder, DECLARATIONS_FILE), "");
    // The SymbiYosys file builds the design with the map's own parameters.
    const asInSby = { ...workspace, build: { ...workspace.build, parameters: map.design.parameters } };
    const { declarations, lost } = await reachInYosys(asInSby, probesOf(map, map.design.parameters), signal);
    writeFileSync(join(folder, DECLARATIONS_FILE), ["`ifdef YOSYS", ...declarations, "`endif", ""].join("\n"));
    const unreached =
      lost.length > 0 ? [`Yosys cannot reach ${lost[0]}, so the SymbiYosys file will stop with an error`] : [];
    const reasons: string[] = [];
    for (const tool of TOOLS) {
      const check = await checkWith(tool, map, workspace, probes, signal);
      if (check?.checked) return { check: { ...check, warnings: [...check.warnings, ...unreached] }, declarations };
      if (check) reasons.push(check.reason);
    }
    return { check: notChecked(reasons[0] ?? "none of verilator, iverilog and yosys is installed"), declarations };
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    return { check: notChecked(error.message), declarations: [] };
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
