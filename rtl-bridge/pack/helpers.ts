// The followed address, and the map's helper wires and registers.
import { ADDRESS, ONE_WAY, RESIDENT } from "../map/helpers.js";
import type { Address, Helper, Index, SignalMap } from "../map/map.js";
import { helperName, type Template } from "../map/template.js";
import { comment, indent } from "../sv/text.js";
import { wired, type Nets } from "./nets.js";

/** The name, width and indices of each helper but the address. */
export function helperShapes({
  added,
  address,
}: SignalMap): { name: string; indices: readonly Index[]; width?: Template }[] {
  const { lookup } = address ?? {};
  return [...(lookup ? [RESIDENT, ONE_WAY].map((name) => ({ name, indices: lookup.indices })) : []), ...added];
}

/** An array is numbered as the design numbers its nodes. */
export function dimensions({ extents }: SignalMap, indices: readonly Index[], count: (index: Index) => string): string {
  const bases = indices.map(({ sort }) => extents.get(sort.name)!.base);
  return indices.map((index, i) => ` [${bases[i]}:${bases[i]}+${count(index)}-1]`).join("");
}

function addressLines({ design }: SignalMap, nets: Nets, { width, simulated }: Address): string[] {
  const name = helperName(ADDRESS);
  const declaration = `logic [${nets.plain(width)}-1:0] ${name};`;
  return [
    comment("The line that is followed: any one under a formal tool, and +brab_address=HEX in a simulation."),
    "`ifdef YOSYS",
    `(* anyconst *) ${declaration}`,
    "`elsif FORMAL",
    declaration,
    `${wired("address_is_stable")}: assume property (@(${design.edge} ${wired("clk")}) 1'b1 |=> $stable(${name}));`,
    "`else",
    declaration,
    `initial if (!$value$plusargs("brab_address=%h", ${name})) ${name} = ${nets.plain(simulated)};`,
    "`endif",
  ];
}

function helperLines(
  { design }: SignalMap,
  nets: Nets,
  { name: own, indices, width: bits, isCondition, value, reset }: Helper,
): string[] {
  const name = helperName(own);
  const width = `${name}$bits`;
  const net = { name: `${name}$value`, indices, width, families: [value], absent: "'0" };
  const source = reset ? `${name}$q` : net.name;
  const register = reset && [
    `logic [${nets.bits(net)}-1:0] ${source} = '0;`,
    `always @(${design.edge} ${wired("clk")})`,
    ...indent([
      `${source} <= ${wired("reset")} ? {(${nets.cells(indices)}){${width}'${nets.plain(reset)}}} : ${net.name};`,
    ]),
  ];
  return [
    `localparam int ${width} = ${nets.plain(bits)};`,
    ...nets.lines({ ...net, value: (text) => `${isCondition ? "|" : ""}${text(value)}` }),
    ...(register ?? []),
    ...nets.overNodes(name, indices, [], (positions) => {
      const element = positions.map((position, i) => `[${nets.numbered(indices[i], position)}]`).join("");
      return [`assign ${name}${element} = ${source}[${nets.offset(indices, positions)}*${width} +: ${width}];`];
    }),
  ];
}

export function helpersOf(map: SignalMap, nets: Nets): string[] {
  const declarations = helperShapes(map).map(({ name, indices, width }) => {
    const range = width ? `[${nets.plain(width)}-1:0] ` : "";
    return `wire ${range}${helperName(name)}${dimensions(map, indices, (index) => nets.cells([index]))};`;
  });
  return [
    ...(map.address ? addressLines(map, nets, map.address) : []),
    ...declarations,
    ...nets.lookup(),
    ...map.added.flatMap((helper) => helperLines(map, nets, helper)),
  ];
}
