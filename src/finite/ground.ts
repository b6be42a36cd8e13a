// An expression in one instance: no quantifiers, no arrays, only numbered slots. Booleans are 0 and 1.

export type Operator = "not" | "and" | "or" | "ite" | "eq" | "lt" | "le" | "add" | "sub" | "mul";

export type Ground =
  | { readonly op: "constant"; readonly value: number }
  /** A slot of the state, or of the inputs of the move that is firing. */
  | { readonly op: "slot" | "input"; readonly index: number }
  | { readonly op: Operator; readonly operands: readonly Ground[] };

export const BINARY = {
  eq: (a: number, b: number): number => Number(a === b),
  lt: (a: number, b: number): number => Number(a < b),
  le: (a: number, b: number): number => Number(a <= b),
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
} as const;

export function constant(value: number): Ground {
  return { op: "constant", value };
}

export function isConstant(ground: Ground, value: number): boolean {
  return ground.op === "constant" && ground.value === value;
}

function junction(op: "and" | "or", parts: readonly Ground[]): Ground {
  const decisive = Number(op === "or");
  const operands: Ground[] = [];
  for (const part of parts) {
    if (part.op === op) for (const operand of part.operands) operands.push(operand);
    else if (part.op !== "constant") operands.push(part);
    else if (part.value === decisive) return part;
  }
  return operands.length > 1 ? { op, operands } : (operands[0] ?? constant(1 - decisive));
}

/** Builds a node, folding what is constant. */
export function apply(op: Operator, operands: readonly Ground[]): Ground {
  const [first, second, third] = operands;
  if (op === "and" || op === "or") return junction(op, operands);
  if (op === "not") return first.op === "constant" ? constant(1 - first.value) : { op, operands };
  if (op === "ite") {
    if (first.op === "constant") return first.value ? second : third;
    const same = second === third || (second.op === "constant" && isConstant(third, second.value));
    return same ? second : { op, operands };
  }
  const folds = first.op === "constant" && second.op === "constant";
  return folds ? constant(BINARY[op](first.value, second.value)) : { op, operands };
}

/** The value of an expression that reads no input. */
export function valueIn(ground: Ground, state: ArrayLike<number>): number {
  switch (ground.op) {
    case "constant":
      return ground.value;
    case "slot":
      return state[ground.index];
    case "input":
      throw new Error("an input has no value outside its move");
    case "not":
      return 1 - valueIn(ground.operands[0], state);
    case "and":
      return Number(ground.operands.every((operand) => valueIn(operand, state)));
    case "or":
      return Number(ground.operands.some((operand) => valueIn(operand, state)));
    case "ite":
      return valueIn(ground.operands[valueIn(ground.operands[0], state) ? 1 : 2], state);
    default:
      return BINARY[ground.op](valueIn(ground.operands[0], state), valueIn(ground.operands[1], state));
  }
}

export function nodesOf(roots: readonly Ground[]): Set<Ground> {
  const nodes = new Set(roots);
  for (const node of nodes) if ("operands" in node) for (const operand of node.operands) nodes.add(operand);
  return nodes;
}

/** The state slots that these expressions read. */
export function slotsOf(roots: readonly Ground[]): number[] {
  const slots = new Set<number>();
  for (const node of nodesOf(roots)) if (node.op === "slot") slots.add(node.index);
  return [...slots];
}

export function conjunctsOf(condition: Ground): readonly Ground[] {
  if (condition.op === "and") return condition.operands.flatMap(conjunctsOf);
  if (condition.op !== "not") return [condition];
  const [negated] = condition.operands;
  if (negated.op === "not") return conjunctsOf(negated.operands[0]);
  return negated.op === "or"
    ? negated.operands.flatMap((part) => conjunctsOf({ op: "not", operands: [part] }))
    : [condition];
}
