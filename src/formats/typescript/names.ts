// What a file does with its names. Scopes are not resolved: a name that is bound twice gives the cautious answer.
import type { AnyNode, CallExpression, Function as FunctionNode, Node, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import type { Use } from "./slips.js";
import { memo } from "../../model/combinatorics.js";

const STORING = ["push", "unshift", "add", "splice", "assign", "defineProperty"];

export function bare(node: AnyNode): AnyNode {
  return node.type === "ParenthesizedExpression" || node.type === "ChainExpression" ? bare(node.expression) : node;
}

export function isFunctionNode(node: AnyNode): node is AnyNode & FunctionNode {
  const { type } = node;
  return type === "ArrowFunctionExpression" || type === "FunctionExpression" || type === "FunctionDeclaration";
}

export function memberName(node: AnyNode): string {
  const member = bare(node);
  return member.type === "MemberExpression" && !member.computed && "name" in member.property
    ? member.property.name
    : "";
}

const within = (outer: Node, inner: Node): boolean => outer.start <= inner.start && inner.end <= outer.end;

interface Mention {
  readonly node: Node;
  readonly parent: AnyNode;
}

export class Names {
  private readonly reads = new Map<string, Mention[]>();
  /** For each name, the declarators, functions and assignments that give it a value. */
  private readonly binders = new Map<string, (Mention & { isParameter: boolean })[]>();
  private readonly stores: AnyNode[] = [];
  private readonly typed: ReadonlySet<string>;

  /** `text` is the user's, which still has its types. */
  constructor(program: Program, text: string) {
    this.typed = new Set(Array.from(text.matchAll(/\b(?:const|let|var)\s+([\w$]+)\s*:/g), ([, name]) => name));
    // The walk reports an identifier that is bound or assigned just as one that is read.
    fullAncestor(program, (node, _, ancestors) => {
      if (node.type === "AssignmentExpression" || (node.type === "CallExpression" && isStoring(node))) {
        this.stores.push(node);
      }
      if (node.type !== "Identifier") return;
      let level = ancestors.length - 2;
      while (inPattern(ancestors[level], ancestors[level + 1])) level--;
      const [parent, child] = [ancestors[level], ancestors[level + 1]];
      const isParameter = isFunctionNode(parent) && (parent.params as Node[]).includes(child);
      const isBound =
        isParameter ||
        ("id" in parent && parent.id === child) ||
        (parent.type === "AssignmentExpression" && parent.left === child);
      if (isBound) memo(this.binders, node.name, () => []).push({ node, parent, isParameter });
      else memo(this.reads, node.name, () => []).push({ node, parent });
    });
  }

  isRead(name: string, scope: Node): boolean {
    return name.startsWith("_") || this.readsIn(name, scope).length > 0 || this.readsIn("eval", scope).length > 0;
  }

  /** Whether the name is a list that is made in `scope`, and that nothing is done with but `push`. */
  isOnlyFilled(name: string, scope: Node): boolean {
    const list = this.definition(name);
    if (list?.value.type !== "ArrayExpression" || list.destructured || !within(scope, list.value)) return false;
    return !name.startsWith("_") && this.readsIn(name, scope).every(({ parent }) => memberName(parent) === "push");
  }

  /** Whether the name is that of a helper which is declared outside `scope`. */
  isOuterHelper(name: string, scope: Node): boolean {
    return this.isHelper(name) && this.binders.get(name)!.every(({ node }) => !within(scope, node));
  }

  /** The one thing that the name stands for, or is destructured from. */
  definition(name: string): { value: AnyNode; destructured: boolean } | undefined {
    const [only, ...others] = this.binders.get(name) ?? [];
    if (!only || others.length > 0 || only.isParameter) return undefined;
    const { parent, node } = only;
    if (parent.type === "FunctionDeclaration") return { value: parent, destructured: false };
    if (parent.type !== "VariableDeclarator" || !parent.init) return undefined;
    return { value: bare(parent.init), destructured: parent.id !== node };
  }

  /** Whether the name is only ever given to functions that are written out. */
  isHelper(name: string): boolean {
    const isLiteral = ({ parent, node }: Mention): boolean =>
      parent.type === "VariableDeclarator"
        ? parent.id === node && !!parent.init && isFunctionNode(parent.init)
        : parent.type === "FunctionDeclaration" && parent.id === node;
    return this.binders.get(name)?.every(isLiteral) ?? false;
  }

  /** Undefined if the helper takes any number of arguments, or has a declared type, which may give it more. */
  usesOfParameters(name: string, helper: FunctionNode): Use[] | undefined {
    const isOpen = helper.params.at(-1)?.type === "RestElement" || this.readsIn("arguments", helper).length > 0;
    if (isOpen || this.typed.has(name)) return undefined;
    return helper.params.map((parameter) => {
      const target = parameter.type === "AssignmentPattern" ? parameter.left : parameter;
      return target.type !== "Identifier" || this.isRead(target.name, helper) ? "read" : "unread";
    });
  }

  /** Whether a function that returns `result` may have put it somewhere else as well. */
  mayStore(owner: FunctionNode, result: AnyNode): boolean {
    const isLocal = (store: AnyNode): boolean =>
      store.type === "AssignmentExpression" &&
      store.left.type === "Identifier" &&
      this.binders
        .get(store.left.name)!
        .some(({ parent }) => parent.type === "VariableDeclarator" && within(owner, parent));
    const isPassedOn = ({ node, parent }: Mention): boolean =>
      parent.type === "CallExpression" && parent.callee !== node && !within(parent, result);
    return (
      this.stores.some((store) => within(owner, store) && !isLocal(store)) ||
      (result.type === "Identifier" && this.readsIn(result.name, owner).some(isPassedOn))
    );
  }

  private readsIn(name: string, scope: Node): Mention[] {
    return this.reads.get(name)?.filter(({ node }) => within(scope, node)) ?? [];
  }
}

/** With one argument, `set` is a cell's. */
function isStoring({ callee, arguments: given }: CallExpression): boolean {
  const method = memberName(callee);
  return STORING.includes(method) || (method === "set" && given.length === 2);
}

function inPattern(parent: AnyNode, child: AnyNode): boolean {
  if (parent.type === "AssignmentPattern") return parent.left === child;
  if (parent.type === "ObjectPattern")
    return !parent.properties.some((part) => "key" in part && part.computed && part.key === child);
  return parent.type === "ArrayPattern" || parent.type === "RestElement";
}
