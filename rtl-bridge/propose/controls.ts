// Finds the clock and the reset: by how the design uses its inputs, and then by their names.
import type { Netlist } from "./netlist.js";
import { descendants, type Node, type Tree } from "./tree.js";

export interface Control {
  readonly signal: string;
  /** A falling clock, or a reset that is active low. */
  readonly isLow: boolean;
  readonly why: string;
  readonly others: readonly string[];
}

/** A signal of the top module, as a module below it sees it. */
interface Alias {
  readonly signal: string;
  readonly isInverted: boolean;
}

interface Use {
  readonly signal: string;
  readonly kind: "edge" | "clears";
  readonly isLow: boolean;
}

const CLOCK = /cl(oc)?k/i;
const RESET = /(?<![a-z]{2})(rst|reset)|(rst|reset)_?[nb]?$/i;
const LOW = /(rst|reset)_?[nbl](_?i|_in)?$|_ni?$|(^|_)n_?(rst|reset)/i;

function aliasOf(node: Node | undefined, aliases: ReadonlyMap<string, Alias>): Alias | undefined {
  if (node?.tag === "varref") return aliases.get(node.fields.name!);
  const inner = node?.tag === "not" || node?.tag === "lognot" ? aliasOf(node.children[0], aliases) : undefined;
  return inner && { ...inner, isInverted: !inner.isInverted };
}

/** The share of a branch's assignments that give a constant whatever else holds. */
function clearing(branch: Node | undefined): number {
  if (!branch || descendants(branch, "if", "case").length > 0) return 0;
  const assignments = descendants(branch, "assigndly");
  return assignments.filter(({ children }) => children[0].tag === "const").length / (assignments.length || 1);
}

function usesIn(tree: Tree, module: Node, aliases: ReadonlyMap<string, Alias>, seen: Set<string>): Use[] {
  const key = JSON.stringify([module.fields.name, ...aliases]);
  if (aliases.size === 0 || seen.has(key)) return [];
  seen.add(key);
  const use = (node: Node, kind: Use["kind"], isLow: boolean): Use[] => {
    const alias = aliasOf(node.children[0], aliases);
    return alias ? [{ signal: alias.signal, kind, isLow: isLow !== alias.isInverted }] : [];
  };
  return descendants(module, "senitem", "if", "instance").flatMap((node) => {
    const { edgeType = "", defName = "" } = node.fields;
    if (node.tag === "senitem") return /^(POS|NEG)/.test(edgeType) ? use(node, "edge", edgeType[0] === "N") : [];
    if (node.tag === "if") {
      const lead = aliasOf(node.children[0], aliases) ? clearing(node.children[1]) - clearing(node.children[2]) : 0;
      return lead === 0 ? [] : use(node, "clears", lead < 0);
    }
    const passed = node.children.flatMap(({ fields, children }): [string, Alias][] => {
      const alias = aliasOf(children[0], aliases);
      return alias ? [[fields.name!, alias]] : [];
    });
    return tree.modules.has(defName) ? usesIn(tree, tree.modules.get(defName)!, new Map(passed), seen) : [];
  });
}

export function controlsOf(tree: Tree, { inputs, signals }: Netlist): { clock?: Control; reset?: Control } {
  const inner = signals.filter(({ path }) => /^\w+$/.test(path) && (CLOCK.test(path) || RESET.test(path)));
  const names = [...inputs, ...inner]
    .filter(({ bits, axes, path }) => bits.count === 1 && axes.length === 0 && /^[\w$]+$/.test(path))
    .map(({ path }) => path);
  const aliases = new Map(names.map((signal) => [signal, { signal, isInverted: false }]));
  const uses = usesIn(tree, tree.top, aliases, new Set());
  const usesOf = (name: string, kind: Use["kind"]): Use[] =>
    uses.filter((use) => use.signal === name && use.kind === kind);
  const has = (name: string, kind: Use["kind"]): number => Math.sign(usesOf(name, kind).length);
  const isMostlyLow = (found: readonly Use[]): boolean => 2 * found.filter(({ isLow }) => isLow).length > found.length;
  const ranked = (merit: (name: string) => number): string[] => {
    const count = (name: string): number => uses.filter(({ signal }) => signal === name).length;
    return names.filter((name) => merit(name) > 0).sort((a, b) => merit(b) - merit(a) || count(b) - count(a));
  };

  const [clock, ...clocks] = ranked((name) =>
    has(name, "clears") || RESET.test(name) ? 0 : 2 * has(name, "edge") + Number(CLOCK.test(name)),
  );
  const [reset, ...resets] = ranked((name) =>
    RESET.test(name) ? 2 + has(name, "clears") + has(name, "edge") : has(name, "clears") * has(name, "edge"),
  );
  // A branch that gives constants is weaker evidence than a name such as rst_n.
  const clears = usesOf(reset, "clears").filter(({ isLow }) => isLow || !LOW.test(reset));
  const evidence = has(reset, "edge") ? usesOf(reset, "edge") : clears;
  const resetIsLow = evidence.length > 0 ? isMostlyLow(evidence) : LOW.test(reset ?? "");
  const byName = "by its name alone";
  return {
    clock: clock
      ? {
          signal: clock,
          isLow: isMostlyLow(usesOf(clock, "edge")),
          why: has(clock, "edge") ? "registers change on its edge" : byName,
          others: clocks.filter((name) => has(name, "edge") >= has(clock, "edge")),
        }
      : undefined,
    reset: reset
      ? {
          signal: reset,
          isLow: resetIsLow,
          why: evidence.length > 0 ? `registers are reset while it is ${resetIsLow ? "low" : "high"}` : byName,
          others: resets,
        }
      : undefined,
  };
}
