// Routes every value that JavaScript would test or compare through the checks of traps.ts, and every value that
// it would drop through those of slips.ts.
// Text is only inserted, and never a line break, so a position maps back by its column alone.
import { parse, type AnyNode, type Node } from "acorn";
import { fullAncestor } from "acorn-walk";
import { DropMarker, type Sites } from "./drops.js";
import { TRAPS, type Construct } from "./traps.js";

interface Insertion {
  readonly offset: number;
  readonly text: string;
  /** Orders the insertions at one offset. */
  readonly rank: number;
}

export interface Instrumented {
  readonly code: string;
  /** The column, from 0, that a place in `code` had before. Inserted text counts as what follows it. */
  columnBefore(line: number, column: number): number;
}

function insertionsFor(source: string, sites: Sites): Insertion[] {
  const insertions: Insertion[] = [];
  // The walk meets inner nodes first, so later text goes further out. What closes precedes what opens.
  const before = (node: Node, text: string): unknown =>
    insertions.push({ offset: node.start, text, rank: Number.MAX_SAFE_INTEGER - insertions.length });
  const after = (node: Node, text: string): unknown =>
    insertions.push({ offset: node.end, text, rank: insertions.length });
  const wrap = (node: Node, call: string): void => {
    before(node, ` ${TRAPS}.${call}(`);
    after(node, "))");
  };
  const tested = (construct: Construct, node: Node | null | undefined): void => {
    if (node) wrap(node, `tested("${construct}", `);
  };

  const watched = (body: Node): void => {
    before(body, `{${TRAPS}.round();`);
    after(body, "}");
  };

  const visit = (node: AnyNode): void => {
    switch (node.type) {
      case "IfStatement":
        return tested("if", node.test);
      case "WhileStatement":
      case "DoWhileStatement":
        watched(node.body);
        return tested("while", node.test);
      case "ForStatement":
        watched(node.body);
        return tested("for", node.test);
      case "ForOfStatement":
        return watched(node.body);
      case "ConditionalExpression":
        return tested("?:", node.test);
      case "SwitchStatement":
        return [node.discriminant, ...node.cases.map(({ test }) => test)].forEach((test) => tested("switch", test));
      case "UnaryExpression":
        return node.operator === "!" ? tested("!", node.argument) : undefined;
      case "LogicalExpression":
        return node.operator === "??" ? undefined : tested(node.operator, node.left);
      case "AssignmentExpression": {
        if (node.operator !== "&&=" && node.operator !== "||=") return;
        const target = source.slice(node.left.start, node.left.end);
        // The target is read once more, which is harmless only if it is plain.
        if (/^[\w$.[\]]+$/.test(target)) wrap(node, `assigned("${node.operator.slice(0, 2)}", ${target}, `);
        return;
      }
      case "BinaryExpression":
        if (!/^[=!]==?$/.test(node.operator)) return;
        // `x === y` becomes `compared("===", x, (a, b) => a === b, y)`.
        before(node, ` ${TRAPS}.compared("${node.operator}", `);
        after(node.left, ", (a, b) => a");
        before(node.right, "b, ");
        after(node, ")");
        return;
      case "ThrowStatement":
        return wrap(node.argument, "thrown(");
    }
  };
  const program = parse(source, { ecmaVersion: "latest", preserveParens: true });
  const drops = new DropMarker(source, program, sites, { before, after });
  fullAncestor(program, (node, _, ancestors) => {
    visit(node);
    drops.visit(node, ancestors);
  });
  return insertions.sort((a, b) => a.offset - b.offset || a.rank - b.rank);
}

/** Throws acorn's error if `source` is not JavaScript. */
export function instrument(source: string, sites: Sites): Instrumented {
  const insertions = insertionsFor(source, sites);
  const pieces = insertions.map(({ offset, text }, i) => source.slice(insertions[i - 1]?.offset ?? 0, offset) + text);
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  return {
    code: pieces.join("") + source.slice(insertions.at(-1)?.offset ?? 0),
    columnBefore(line, column) {
      const start = lineStarts[line - 1];
      let rest = column;
      for (const { offset, text } of insertions) {
        if (offset < start) continue;
        if (rest < offset - start) break;
        rest = Math.max(offset - start, rest - text.length);
      }
      return rest;
    },
  };
}
