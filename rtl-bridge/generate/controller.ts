// The top module of a design: its ports, the rules, the scheduler and the registers.
import type { Model, Variable } from "../../src/model/model.js";
import { block, commaList, comment, indent } from "../sv/text.js";
import { Block } from "./block.js";
import type { Reset } from "./reset.js";
import { RuleLogic } from "./rules.js";
import { isSigned, type Shapes } from "./shapes.js";
import type { Signals } from "./signals.js";

export interface Plan {
  readonly model: Model;
  readonly module: string;
  readonly scheduler: string;
  readonly signals: Signals;
  readonly shapes: Shapes;
  readonly reset: Reset;
}

function ports({ signals, shapes }: Plan): string[] {
  const port = (direction: string, signal: Variable): [declaration: string, note?: string] => [
    `${direction.padEnd(6)} ${shapes.type(signal)} ${signal.name}`,
    isSigned(signal.sort) ? "signed" : shapes.typeName(signal.sort),
  ];
  const groups = [
    ...signals.rules.map(({ rule, key, enable, fire, choices }) => ({
      title: `Rule ${key}(${rule.parameters.map(({ name }) => name).join(", ")})`,
      members: [port("input", enable), ...choices.map((choice) => port("input", choice.port)), port("output", fire)],
    })),
    { title: "The state", members: signals.registers.map(({ q }) => port("output", q)) },
  ].filter(({ members }) => members.length > 0);
  const last = groups.at(-1)!.members.at(-1);
  return [
    "input  logic clk,",
    `input  logic rst_n, ${comment("Synchronous.")}`,
    ...groups.flatMap(({ title, members }) => [
      "",
      comment(title),
      ...members.map((one) => `${one[0]}${one === last ? "" : ","}${one[1] ? ` ${comment(one[1])}` : ""}`),
    ]),
  ];
}

function scheduling({ signals: { rules }, shapes, scheduler }: Plan): string[] {
  const counts = rules.map(({ fire }) => shapes.count(fire));
  const moves = [...new Set(counts)].map((count) => {
    const times = counts.filter((one) => one === count).length;
    return count === "1" ? times : times === 1 ? count : `${times}*${count}`;
  });
  const list = (part: "ready" | "fire"): string[] => indent(commaList(rules.map((one) => one[part].name).toReversed()));
  return [
    comment("A move is a rule with a choice of its parameters."),
    `${scheduler} #(.MOVES(${moves.join(" + ")})) u_scheduler (`,
    ...indent([".clk(clk),", ".rst_n(rst_n),", ".ready({"]),
    ...list("ready"),
    ...indent(["}),", ".grant({"]),
    ...list("fire"),
    "  })",
    ");",
  ];
}

function body(plan: Plan): string[] {
  const { model, signals, shapes, reset } = plan;
  const { registers, rules } = signals;
  const logic = rules.map((one) => new RuleLogic(signals, shapes, one));
  const [guards, effects] = [new Block(shapes, model.file), new Block(shapes, model.file)];
  const declare = (signal: Variable): string => `${shapes.type(signal)} ${signal.name};`;
  const resets = [...signals.state.values()].flatMap((held) => reset.statements(held, shapes));
  return [
    ...shapes.typedefs(),
    ...rules.map(({ ready }) => declare(ready)),
    "",
    comment("A move is ready when it is enabled and its guard holds."),
    ...guards.named(
      "guards",
      logic.flatMap((one) => one.readiness(guards)),
    ),
    "",
    ...scheduling(plan),
    "",
    ...registers.map(({ d }) => declare(d)),
    "",
    comment("The next state. At most one move fires."),
    ...effects.named("effects", [
      ...registers.map(({ q, d }) => `${d.name} = ${q.name};`),
      ...logic.flatMap((one) => one.effect(effects)),
    ]),
    "",
    ...block("always_ff @(posedge clk)", [
      ...block("if (!rst_n)", resets),
      ...block(
        "else",
        registers.map(({ q, d }) => `${q.name} <= ${d.name};`),
      ),
    ]),
  ];
}

/** For the tools that have no `bind`. */
function includeHook(module: string): string[] {
  return ["`ifdef BRAB_INCLUDE", `  \`include "${module}_include.svh"`, "`endif"];
}

export function controllerModule(plan: Plan): string[] {
  const { model, module, shapes } = plan;
  const inside = [");", ...indent(body(plan)), "", ...includeHook(module), "endmodule"];
  const declared = indent(ports(plan));
  // A design with no pointer has no use for the bits of an id.
  const words = new Set([...declared, ...inside].flatMap((line) => line.split("//")[0].match(/\w+/g) ?? []));
  const parameters = [...shapes.settable, ...[...shapes.derived].filter(([name]) => words.has(name))].map(
    ([name, value]) => `parameter int ${name} = ${value}`,
  );
  return [
    comment(`The protocol ${model.name}, at one rule a cycle.`),
    comment(
      "RULE_en lets a rule fire, RULE_*_in are the values that it chooses, and RULE_fire says that it takes effect",
    ),
    comment("at the next clock edge. Tie RULE_en to '1 to let the rule fire whenever it can."),
    ...(parameters.length > 0 ? [`module ${module} #(`, ...commaList(parameters), ") ("] : [`module ${module} (`]),
    ...declared,
    ...inside,
  ];
}
