// Formulas over literals, in negation normal form. Quantifiers wait until a cube offers them its processes.
import type { Literal, Process } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Junction {
  readonly kind: "and" | "or";
  readonly parts: readonly Formula[];
}

export interface Quantifier {
  readonly kind: "forall" | "exists";
  readonly sort: number;
  readonly body: (process: Process) => Formula;
}

export type Formula = boolean | Literal | Junction | Quantifier;

/** Flattens, folds constants, and merges the literals of one atom into one. */
export function junction(vocabulary: Vocabulary, kind: Junction["kind"], formulas: readonly Formula[]): Formula {
  const decisive = kind === "or";
  const parts: Exclude<Formula, boolean>[] = [];
  const add = (formula: Formula): boolean => {
    if (typeof formula === "boolean") return formula !== decisive;
    if (formula.kind === kind) return formula.parts.every(add);
    const twin =
      formula.kind === "literal"
        ? parts.findIndex((part) => part.kind === "literal" && part.atom === formula.atom)
        : -1;
    if (twin < 0) return parts.push(formula) > 0;
    const [{ atom, mask }, other] = [formula as Literal, parts[twin] as Literal];
    const merged = vocabulary.literal(atom, decisive ? mask | other.mask : mask & other.mask);
    if (typeof merged === "boolean") return false;
    parts[twin] = merged;
    return true;
  };
  if (!formulas.every(add)) return decisive;
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? !decisive);
}

export function quantifier(kind: Quantifier["kind"], sort: number, body: (process: Process) => Formula): Quantifier {
  const instances: Formula[] = [];
  return { kind, sort, body: (process) => (instances[process] ??= body(process)) };
}
