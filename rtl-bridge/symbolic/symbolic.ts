// A checker that follows only a few nodes, which a formal tool chooses freely. It assumes what is proved of the model,
// and asserts that the design follows the model at those nodes.
import type { Expr, Variable } from "../../src/model/model.js";
import { Blanks } from "../pack/blanks.js";
import type { Check } from "../pack/check.js";
import { checkerFile, checkLines, moduleLines, packName, parametersOf, valueNames } from "../pack/checker.js";
import { Checks } from "../pack/checks.js";
import { phases } from "../pack/phases.js";
import { startOf } from "../pack/start.js";
import { Stepper } from "../pack/stepper.js";
import { Vectors } from "../pack/vectors.js";
import { comment } from "../sv/text.js";
import { SymbolicLayout } from "./layout.js";
import { looksAtAnyNode, nodesNeeded, obstacleIn, staysLocal, witnesses } from "./locality.js";
import { FOLLOWED, Selection } from "./selection.js";

export type Symbolic = { readonly nodes: number; readonly text: string } | { readonly obstacle: string };

/** What is true of all nodes is true of some, unless it says that a certain node exists. */
const isInherited = ({ body }: Check): boolean => witnesses(body) < Infinity && !looksAtAnyNode(body);

function adapted(check: Check, { ghosts }: Vectors): Check[] {
  const { kind, cycles, cell, isSimulated } = check;
  if (isSimulated || kind === "property") return [];
  if (cycles === "predicting") return isInherited(check) ? [check] : [];
  if (kind === "encoding" && cell && ghosts.includes(cell.variable))
    return [{ ...check, kind: "assume", cycles: "running" }];
  return [cycles === "tracking" && kind !== "encoding" ? { ...check, cycles: "stepping" } : check];
}

function trusted(vectors: Vectors): string[] {
  return vectors.tracked.map((variable) => {
    const [own, now, kept] = (["trusted", "now", "kept"] as const).map((stage) => vectors.copy(stage, variable));
    return `wire ${vectors.layout.range(own)} ${own.name} = lost ? ${now.name} : ${kept.name};`;
  });
}

export function symbolicChecker(outer: Vectors, invariants: readonly Expr[]): Symbolic {
  const { map } = outer;
  const obstacle = obstacleIn(outer, startOf(outer));
  if (obstacle) return { obstacle };
  const layout = new SymbolicLayout(map.model);
  const vectors = new Vectors(map, layout);
  const start = startOf(vectors);
  const blanks = new Blanks(vectors, start);
  const checks = new Checks(vectors, invariants, start, blanks, "trusted").all.flatMap((one) => adapted(one, vectors));
  const proved = checks.filter(({ cycles }) => cycles === "predicting");
  const nodes = Math.max(nodesNeeded(map), ...proved.map(({ binders }) => binders.length));
  const isShared = ({ name }: Variable): boolean =>
    map.free.some((rule) => rule.updates.some((one) => one.variable.name === name && !staysLocal(rule, one)));
  const body = [
    ...valueNames(vectors),
    "",
    ...phases(vectors, false),
    "",
    ...new Stepper(vectors, start, blanks, (variable) => (isShared(variable) ? "1'b1" : "losing")).lines(),
    comment("The proof's invariants are assumed of what the model predicts, or else of the state that is found."),
    ...trusted(vectors),
    "wire state_is_right;",
    ...checkLines(vectors, checks, "state_is_right"),
  ];
  const heading = [
    `Assertions from the model ${map.model.name}, written by brab, for a formal tool.`,
    `With BRAB_SYMBOLIC defined, this takes the place of ${packName(outer, "_checker.sv")}. It follows ${nodes} nodes, whatever their number.`,
  ];
  const selection = [
    comment("More nodes assume more of the invariants. Fewer would not be sound."),
    `localparam int ${FOLLOWED} = ${nodes};`,
    ...new Selection(outer, layout).lines(),
  ];
  const text = checkerFile(
    outer,
    heading,
    [
      ...moduleLines(vectors, packName(outer, "_followed"), parametersOf(vectors), ["outside"], body),
      "",
      ...moduleLines(outer, packName(outer, "_checker"), parametersOf(outer), [], selection),
    ],
    true,
  );
  return { nodes, text };
}
