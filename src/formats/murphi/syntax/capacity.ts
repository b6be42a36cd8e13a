// Recognises an assertion about room by what the code around it does, whatever its message says.
import { substatements, subterms, type Block, type Statement, type Term } from "./syntax.js";

/** Equal for two designators that are written alike. */
export function spelled(term: Term): string {
  if (term.kind === "field") return `${spelled(term.record)}.${term.at.text}`;
  if (term.kind === "element") return `${spelled(term.array)}[${spelled(term.index)}]`;
  return term.kind === "name" || term.kind === "number" ? term.at.text : `${term.at.line}:${term.at.column}`;
}

function isSize(term: Term): boolean {
  return term.kind === "binary"
    ? isSize(term.left) && isSize(term.right)
    : term.kind === "number" || term.kind === "name";
}

/** Equal for two parts of one array. */
function variableOf(term: Term): string {
  return spelled(term).replace(/\[.*\]/, "[]");
}

/** `count < limit`, in a block that goes on to add to the multiset that is counted, or to store at the index `count` and raise that. */
export function assertsCapacity(assertion: Statement & { kind: "assert" }, block: Block): boolean {
  const { condition } = assertion;
  if (condition.kind !== "binary" || !"<>".includes(condition.at.text[0])) return false;
  const [count, limit] =
    condition.at.text[0] === "<" ? [condition.left, condition.right] : [condition.right, condition.left];
  const rest = substatements(block.slice(block.indexOf(assertion) + 1));
  const stores = rest.some(
    (one) =>
      one.kind === "assign" &&
      subterms(one.target).some(
        (part) =>
          part.kind === "element" && subterms(part.index).some((term) => variableOf(term) === variableOf(count)),
      ),
  );
  const fills = (statement: Statement): boolean => {
    if (count.kind === "count")
      return (
        count.condition.at.text === "true" &&
        statement.kind === "add" &&
        spelled(statement.multiset) === spelled(count.choice.multiset)
      );
    return (
      statement.kind === "assign" &&
      statement.value.kind === "binary" &&
      statement.value.at.text === "+" &&
      [statement.target, statement.value.left].every((one) => variableOf(one) === variableOf(count)) &&
      stores
    );
  };
  return isSize(limit) && rest.some(fills);
}
