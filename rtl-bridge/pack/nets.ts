// Spreads an expression of the map over its nodes, and over the ways of a cache, as continuous assignments.
import { interval, product } from "../../src/model/combinatorics.js";
import { ONE_WAY, RESIDENT } from "../map/helpers.js";
import type { Family, Index, SignalMap } from "../map/map.js";
import { usesWay } from "../map/signals.js";
import { fill, helperName, needsNumbers, type Template, type Token } from "../map/template.js";
import type { Layout } from "../sv/layout.js";
import { block, comment } from "../sv/text.js";

/** A name that the wiring declares. The prefix keeps it from hiding one of the design's. */
export const wired = (name: string): string => `brab_${name}`;

const [HITS, WAYS, WAY_LOOP] = ["hits", "ways", "way"].map(wired);

/** A flat vector with a cell for each choice of its indices. */
export interface Net {
  readonly name: string;
  readonly indices: readonly Index[];
  /** Of one cell. */
  readonly width: string;
  readonly families: readonly Family[];
  /** `nth` counts the cells, where each has an expression of its own. */
  readonly value: (text: (family: Family) => string, nth: number) => string;
  /** For a line that is in no way. */
  readonly absent: string;
}

export class Nets {
  constructor(
    private readonly map: SignalMap,
    private readonly layout: Layout,
    private readonly rename: (name: Token) => string,
  ) {}

  plain(template: Template): string {
    return `(${fill(template, String, this.rename)})`;
  }

  cells(indices: readonly Index[]): string {
    return indices.map(({ sort }) => this.layout.extent(sort)).join("*") || "1";
  }

  bits({ indices, width }: Pick<Net, "indices" | "width">): string {
    return [this.cells(indices), width].filter((factor) => factor !== "1").join("*") || "1";
  }

  /** Its declaration and what drives it. */
  lines(net: Net): string[] {
    const { name, indices, width, families, absent } = net;
    const isInWay = usesWay(families.flat(), indices);
    const chain = `${name}_by_way`;
    const cell = (positions: readonly (string | number)[], nth: number): string[] => {
      const offset = this.offset(indices, positions);
      const value = net.value((family) => this.text(family[nth] ?? family[0], indices, positions), nth);
      const target =
        indices.length === 0 ? name : width === "1" ? `${name}[${offset}]` : `${name}[${offset}*${width} +: ${width}]`;
      if (!isInWay) return [`assign ${target} = ${value};`];
      const link = (way: string): string => `${chain}[(${offset}*(${WAYS}+1)+${way})*${width} +: ${width}]`;
      const [owner] = this.map.address!.lookup!.indices;
      const node = owner ? positions[indices.findIndex(({ sort }) => sort.name === owner.sort.name)] : 0;
      const hit = `${HITS}[${node}*${WAYS}+${WAY_LOOP}]`;
      return [
        `assign ${link("0")} = ${absent};`,
        ...this.overWays(`${name}_${nth}`, [
          `assign ${link(`${WAY_LOOP}+1`)} = ${hit} ? (${value}) : ${link(WAY_LOOP)};`,
        ]),
        `assign ${target} = ${link(WAYS)};`,
      ];
    };
    return [
      `wire [${this.bits(net)}-1:0] ${name};`,
      ...(isInWay ? [`wire [${this.bits(net)}*(${WAYS}+1)-1:0] ${chain};`] : []),
      ...this.overNodes(name, indices, families, cell),
    ];
  }

  /** Which ways hold the line. */
  lookup(): string[] {
    const { lookup } = this.map.address ?? {};
    if (!lookup) return [];
    const { indices, hit } = lookup;
    const cell = (positions: readonly (string | number)[], nth: number): string[] => {
      const node = this.offset(indices, positions);
      const own = `${HITS}[${node}*${WAYS} +: ${WAYS}]`;
      const at = indices.length > 0 ? `[${this.numbered(indices[0], positions[0])}]` : "";
      const hits = `assign ${HITS}[${node}*${WAYS}+${WAY_LOOP}] = |${this.text(hit[nth] ?? hit[0], indices, positions)};`;
      return [
        ...this.overWays(`${HITS}_${nth}`, [hits]),
        `assign ${helperName(RESIDENT)}${at} = |${own};`,
        `assign ${helperName(ONE_WAY)}${at} = (${own} & (${own} - 1'b1)) == '0;`,
      ];
    };
    return [
      comment("Which ways hold the line."),
      `localparam int ${WAYS} = ${this.plain(lookup.ways)};`,
      `wire [${this.cells(indices)}*${WAYS}-1:0] ${HITS};`,
      ...this.overNodes(HITS, indices, [hit], cell),
    ];
  }

  offset(indices: readonly Index[], positions: readonly (string | number)[]): string {
    if (positions.length === 0) return "0";
    return positions.map(String).reduce((outer, at, i) => `(${outer}*${this.layout.extent(indices[i].sort)}+${at})`);
  }

  /** A position as the design numbers it. */
  numbered({ sort }: Index, position: string | number): string {
    const { base } = this.map.extents.get(sort.name)!;
    if (typeof position === "number") return String(position + base);
    return base === 0 ? position : `(${position}+${base})`;
  }

  /** Loops, or one copy for each node where a name has its number in it. */
  overNodes(
    label: string,
    indices: readonly Index[],
    families: readonly Family[],
    body: (positions: readonly (string | number)[], nth: number) => string[],
  ): string[] {
    if (families.some((family) => family.length > 1 || needsNumbers(family[0]))) {
      const sizes = indices.map(({ sort }) => Number(this.map.extents.get(sort.name)!.size));
      return product(sizes.map((size) => interval(0, size - 1))).flatMap(body);
    }
    const loops = indices.map((_, i) => wired(`i${i}`));
    return loops.reduceRight(
      (inner, index, i) => {
        const head = `for (genvar ${index} = 0; ${index} < ${this.layout.extent(indices[i].sort)}; ${index}++)`;
        return block(head, inner, wired(`g${i}_${label.replace(/^brab_/, "")}`));
      },
      body(loops, 0),
    );
  }

  private overWays(label: string, body: readonly string[]): string[] {
    const head = `for (genvar ${WAY_LOOP} = 0; ${WAY_LOOP} < ${WAYS}; ${WAY_LOOP}++)`;
    return block(head, body, wired(`g0_ways_${label.replace(/^brab_/, "")}`));
  }

  private text(template: Template, indices: readonly Index[], positions: readonly (string | number)[]): string {
    const hole = (name: string): string => {
      const i = indices.findIndex((index) => index.name === name);
      return i < 0 ? WAY_LOOP : this.numbered(indices[i], positions[i]);
    };
    return `(${fill(template, hole, this.rename)})`;
  }
}
