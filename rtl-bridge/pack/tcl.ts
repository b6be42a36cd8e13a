// Scripts for JasperGold and VC Formal. We have neither tool, and each script says so.
import { dirname, relative, resolve } from "node:path";
import type { Design } from "../map/map.js";
import { fill } from "../map/template.js";
import { packName } from "./checker.js";
import type { Vectors } from "./vectors.js";

/** One word of Tcl that stands for just this text. */
const word = (text: string): string =>
  text.replace(/[^\w./=+-]/g, (character) =>
    /[ -~]/.test(character) ? `\\${character}` : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  ) || "{}";

function preamble(vectors: Vectors, folder: string, tool: string, command: string, hasSymbolic: boolean): string[] {
  const { design, file } = vectors.map;
  const path = (name: string): string =>
    `[file join $pack ${word(relative(folder, resolve(dirname(file), name)) || ".")}]`;
  const list = (name: string, items: readonly string[]): string[] => [
    `set ${name} [list]`,
    ...items.map((item) => `lappend ${name} ${item}`),
  ];
  const defines = [...design.defines].map(([name, value]) => word(`+define+${name}=${value}`));
  const own = ["_checker.sv", "_bind.sv"].map((part) => `[file join $pack ${packName(vectors, part)}]`);
  return [
    `# Written by brab for ${tool}: ${command}`,
    `# NOT RUN BY US: we have no ${tool}, so read it before you rely on it.`,
    "# A proof says nothing unless the covers are reached too.",
    ...(hasSymbolic ? [`# For many nodes, add +define+BRAB_SYMBOLIC and ${packName(vectors, "_symbolic.sv")}.`] : []),
    "set pack [file dirname [file normalize [info script]]]",
    ...list("options", ["+define+FORMAL", ...defines, ...design.includes.map((one) => `+incdir+${path(one)}`)]),
    ...list("sources", [...design.files.filter((one) => !/\.s?vh$/.test(one)).map(path), ...own]),
  ];
}

const controls = ({ clock, reset }: Design): string[] => [clock, reset].map((one) => fill(one, String));

export function tclFiles(vectors: Vectors, folder: string, hasSymbolic: boolean): Record<string, string> {
  const { design } = vectors.map;
  const [jasper, formal] = ["_jasper.tcl", "_vcformal.tcl"].map((part) => packName(vectors, part));
  const [clock, reset] = controls(design);
  const top = word(design.module);
  const parameters = [...design.parameters];
  const forJasper = [
    ...preamble(vectors, folder, "JasperGold", `jg -batch ${jasper}`, hasSymbolic),
    "clear -all",
    "analyze -sv12 {*}$options {*}$sources",
    `elaborate -top ${top}${parameters.map(([name, value]) => ` -parameter ${word(name)} ${value}`).join("")}`,
    `clock ${word(clock)}${design.edge === "negedge" ? " -both_edges" : ""}`,
    `reset -expression ${word(`${design.resetIsLow ? "!" : ""}(${reset})`)}`,
    "prove -all",
    "report -summary",
  ];
  const forFormal = [
    ...preamble(vectors, folder, "VC Formal", `vcf -batch -f ${formal}`, hasSymbolic),
    ...parameters.map(([name, value]) => `lappend options ${word(`-pvalue+${design.module}.${name}=${value}`)}`),
    "set_fml_appmode FPV",
    `read_file -top ${top} -format sverilog -sva -vcs [concat $options $sources]`,
    `create_clock ${word(clock)} -period 100`,
    `create_reset ${word(reset)} -sense ${design.resetIsLow ? "low" : "high"}`,
    "sim_run -stable",
    "sim_save_reset",
    "check_fv -block",
    "report_fv -list",
  ];
  return { [jasper]: `${forJasper.join("\n")}\n`, [formal]: `${forFormal.join("\n")}\n` };
}
