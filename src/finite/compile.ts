// Turns ground expressions into JavaScript. Only numbers and operators reach the generated code, never a user's text.
// Each move gets small functions of its own, because V8 does not optimize one huge function.
import { nodesOf, type Ground } from "./ground.js";
import type { Instance, Move, State } from "./instance.js";

export type Condition = (state: State, inputs?: State) => boolean;

export interface CompiledMove extends Move {
  readonly enabled: Condition;
  /** Changes the state in place. */
  readonly fire: (state: State, inputs: State) => void;
  /** For each input, the values worth trying. */
  readonly choices: readonly (readonly number[])[];
}

const SYMBOLS = { and: "&&", or: "||", eq: "===", lt: "<", le: "<=", add: "+", sub: "-", mul: "*" } as const;

/** The text of one function. A node that is used twice is computed once, into a local. */
class FunctionBody {
  private readonly lines: string[] = [];
  private readonly shared = new Map<Ground, string | undefined>();

  constructor(roots: readonly Ground[]) {
    const used = new Set<Ground>();
    for (const node of nodesOf(roots)) {
      if (!("operands" in node)) continue;
      for (const operand of node.operands) {
        if (used.has(operand) && "operands" in operand) this.shared.set(operand, undefined);
        used.add(operand);
      }
    }
  }

  local(code: string): string {
    const name = `t${this.lines.length}`;
    this.lines.push(`const ${name}=${code};`);
    return name;
  }

  finish(ending: string): string {
    return `(s,i)=>{${this.lines.join("")}${ending}}`;
  }

  number(node: Ground): string {
    if (!this.shared.has(node)) return this.compute(node);
    if (!this.shared.get(node)) this.shared.set(node, this.local(this.compute(node)));
    return this.shared.get(node)!;
  }

  test(node: Ground): string {
    return (!this.shared.has(node) && this.comparison(node)) || `(${this.number(node)}!==0)`;
  }

  private comparison(node: Ground): string | undefined {
    switch (node.op) {
      case "not":
        return `!${this.test(node.operands[0])}`;
      case "and":
      case "or":
        return `(${node.operands.map((operand) => this.test(operand)).join(SYMBOLS[node.op])})`;
      case "eq":
      case "lt":
      case "le":
        return `(${node.operands.map((operand) => this.number(operand)).join(SYMBOLS[node.op])})`;
      default:
        return undefined;
    }
  }

  private compute(node: Ground): string {
    switch (node.op) {
      case "constant":
        return `(${node.value})`;
      case "slot":
        return `s[${node.index}]`;
      case "input":
        return `i[${node.index}]`;
      case "ite":
        return `(${this.test(node.operands[0])}?${this.number(node.operands[1])}:${this.number(node.operands[2])})`;
      case "add":
      case "sub":
      case "mul":
        return `(${node.operands.map((operand) => this.number(operand)).join(SYMBOLS[node.op])})`;
      default:
        return `(${this.comparison(node)}?1:0)`;
    }
  }
}

function conditionCode(condition: Ground): string {
  const body = new FunctionBody([condition]);
  return body.finish(`return ${body.test(condition)}`);
}

function effectCode({ writes }: Move): string {
  const body = new FunctionBody(writes.map(({ value }) => value));
  const stores = writes.map(({ slot, value }) => `s[${slot}]=${body.local(body.number(value))};`);
  return body.finish(stores.join(""));
}

function evaluate<T>(functions: readonly string[]): T[] {
  return new Function(`return [${functions.join(",\n")}]`)();
}

export function compileCondition(condition: Ground): Condition {
  return evaluate<Condition>([conditionCode(condition)])[0];
}

export function compileMoves(instance: Instance): CompiledMove[] {
  const { moves } = instance;
  const guards = evaluate<Condition>(moves.map(({ guard }) => conditionCode(guard)));
  const effects = evaluate<CompiledMove["fire"]>(moves.map(effectCode));
  return moves.map(({ rule, args, inputs, guard, writes }, i) => {
    const choices = inputs.map((input) => instance.valuesToTry(input));
    return { rule, args, inputs, guard, writes, enabled: guards[i], fire: effects[i], choices };
  });
}

/** The same moves, each compiled when it is first used. Most never are, where a `MoveTable` does their work. */
export function compileOnUse(instance: Instance): CompiledMove[] {
  return instance.moves.map((move) => {
    const { rule, args, inputs, guard, writes } = move;
    let test: Condition | undefined;
    let effect: CompiledMove["fire"] | undefined;
    const enabled: Condition = (state, values) => (test ??= compileCondition(guard))(state, values);
    const fire: CompiledMove["fire"] = (state, values) =>
      (effect ??= evaluate<CompiledMove["fire"]>([effectCode(move)])[0])(state, values);
    return {
      rule,
      args,
      inputs,
      guard,
      writes,
      enabled,
      fire,
      choices: inputs.map((input) => instance.valuesToTry(input)),
    };
  });
}
