// Finds the places where JavaScript drops a value, and routes each value through the checks of slips.ts.
import type { AnyNode, CallExpression, Function as FunctionNode, Node, Program, VariableDeclarator } from "acorn";
import { bare, isFunctionNode, memberName, Names } from "./names.js";
import { SLIPS, type Drop, type Origin } from "./slips.js";

export interface Sites {
  /** The file as the user wrote it. */
  readonly text: string;
  /** Numbers an offset in the JavaScript. */
  add(offset: number): number;
}

interface Editor {
  before(node: Node, text: string): unknown;
  after(node: Node, text: string): unknown;
}

const NOW = `${SLIPS}.clock`;

/** Built-in methods that are called for their effect, and return what they were given or took out. */
const MUTATING = /^(sort|reverse|splice|fill|copyWithin|pop|shift|freeze|seal|assign|defineProperty)$/;
/** Built-in methods whose result is all that comes of their callback's. */
const MAPPING = /^(map|flatMap|filter|every|some|find|from)$/;
const UPDATE = /^(set|setAny|clear)$/;
const OPERATOR = /^(eq|ne|is|isNot|lt|le|gt|ge|plus|minus|times|isClear)$/;
// Sucrase turns an imported `f` into `_module.f`, and a call of it into `_module.f.call(void 0, ...)`.
const IMPORTED = /^_[\w$]+\.[\w$]+$/;
const FROM_BRAB = /^_brab\d*\./;

export class DropMarker {
  private readonly names: Names;
  private readonly scopes = new Map<Node, number>();

  constructor(
    private readonly source: string,
    program: Program,
    private readonly sites: Sites,
    private readonly editor: Editor,
  ) {
    this.names = new Names(program, sites.text);
  }

  /** Takes inner nodes first. The `ancestors` end with the node. */
  visit(node: AnyNode, ancestors: readonly AnyNode[]): void {
    switch (node.type) {
      case "ExpressionStatement":
        return this.dropped(node.expression, "statement", { whole: true });
      case "SequenceExpression": {
        const silenced = ancestors.some((outer) => isVoid(outer) && bare(outer.argument) === node);
        return node.expressions.slice(0, -1).forEach((part) => this.dropped(part, "comma", { silenced }));
      }
      case "UnaryExpression":
        return isVoid(node) ? this.voided(node.argument, ancestors.findLast(isFunctionNode)) : undefined;
      case "ForStatement":
        return [node.init, node.update].forEach((part) => part && this.dropped(part, "statement"));
      case "LogicalExpression":
        return node.operator === "??" ? this.defaulted(node.left) : undefined;
      case "CallExpression":
        if (memberName(node.callee) === "forEach" && node.arguments.length === 1) this.callback(node.arguments[0]);
        if (memberName(node.callee) === "push") this.pushed(node, ancestors.find(isFunctionNode));
        return this.helperArguments(node);
      case "ArrowFunctionExpression":
        return node.expression ? this.returned(node.body, node) : undefined;
      case "ReturnStatement":
        return node.argument ? this.returned(node.argument, ancestors.findLast(isFunctionNode)!) : undefined;
      case "VariableDeclarator":
        return this.variable(node, ancestors);
      case "Program":
      case "BlockStatement":
        this.declareHelpers(node.body);
        return this.strandedCode(node.body);
      case "SwitchCase":
        return this.strandedCode(node.consequent);
    }
  }

  /** Beside its declaration, `void name` tells the compiler that the name is unused on purpose. */
  private voided(operand: AnyNode, owner: FunctionNode | undefined): void {
    const isSlip = owner && operand.type === "Identifier" && this.names.isOuterHelper(operand.name, owner);
    this.dropped(operand, "statement", { silenced: !isSlip });
  }

  /** Where `silenced`, a plain name passes. */
  private dropped(outer: AnyNode, drop: Drop, { whole = false, silenced = false } = {}): void {
    const node = bare(outer);
    const descend = (part: AnyNode | null | undefined): void => void (part && this.dropped(part, drop, { silenced }));
    switch (node.type) {
      case "SequenceExpression":
        return descend(node.expressions.at(-1));
      case "ConditionalExpression":
        return [node.consequent, node.alternate].forEach(descend);
      case "LogicalExpression":
        // `part.clear && part.clear()` only asks whether it is there.
        if (UPDATE.test(memberName(node.left)) && !this.textOf(node.right).includes(this.textOf(node.left))) {
          descend(node.left);
        }
        return descend(node.right);
      case "ArrayExpression":
        return node.elements.forEach(descend);
      case "ObjectExpression":
        for (const part of node.properties) {
          if (part.type === "SpreadElement" || (part.kind === "init" && !part.method && !part.shorthand)) {
            descend(part.type === "SpreadElement" ? part : part.value);
          }
        }
        return;
      case "SpreadElement":
        return descend(node.argument);
      case "CallExpression":
        return this.droppedCall(outer, node, drop, whole && outer === node);
      case "TaggedTemplateExpression":
        return this.wrap(outer, "called", `"${drop}", ${NOW}`);
      case "Identifier":
      case "MemberExpression":
        if (silenced && (node.type === "Identifier" || IMPORTED.test(this.textOf(node)))) return;
        return this.wrap(outer, "named", `"${drop}"`);
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        return this.wrap(outer, "named", `"${drop}"`);
    }
  }

  private droppedCall(outer: AnyNode, call: CallExpression, drop: Drop, whole: boolean): void {
    const method = memberName(call.callee);
    if (method === "bind") return this.wrap(outer, "named", `"${drop}"`);
    if (MUTATING.test(method)) return;
    if (MAPPING.test(method) && call.arguments.length === (method === "from" ? 2 : 1)) {
      // Each result is judged alone, since the list that they make does not show which were stored.
      const callback = call.arguments[call.arguments.length - 1];
      if (isFunctionNode(callback) || /map/i.test(method)) return this.callback(callback);
    }
    if (whole) this.wrap(outer, "statement", NOW);
    else this.wrap(outer, "called", `"${drop}", ${NOW}`);
  }

  private callback(node: AnyNode): void {
    if (node.type !== "SpreadElement") this.wrap(node, "callback");
  }

  private returned(outer: AnyNode, owner: FunctionNode): void {
    const node = bare(outer);
    if (node.type === "SequenceExpression") return this.returned(node.expressions.at(-1)!, owner);
    if (node.type === "ConditionalExpression") {
      return [node.consequent, node.alternate].forEach((branch) => this.returned(branch, owner));
    }
    if (node.type === "LogicalExpression") return this.returned(node.right, owner);
    if (node.type === "Literal" || node.type === "BinaryExpression" || node.type === "UnaryExpression") return;
    this.wrap(outer, "returned", `${this.scopeOf(owner)}, "${this.originOf(node, owner)}", ${NOW}`);
  }

  private originOf(node: AnyNode, owner: FunctionNode): Origin {
    if (isFunctionNode(node) || UPDATE.test(memberName(node))) return "written";
    // A helper that returns itself or its object does so for chained calls.
    const isChained =
      node.type === "ThisExpression" ||
      (node.type === "Identifier" && this.names.definition(node.name)?.value === owner);
    if (isChained || node.type === "AssignmentExpression" || this.names.mayStore(owner, node)) return "stored";
    if (node.type !== "CallExpression") return "written";
    return MUTATING.test(memberName(node.callee)) ? "stored" : "call";
  }

  /** A constant at the top of a file may be there for other models, so only those in functions are checked. */
  private variable({ id, init }: VariableDeclarator, ancestors: readonly AnyNode[]): void {
    const owner = ancestors.findLast(isFunctionNode);
    if (!owner || !init || id.type !== "Identifier" || isFunctionNode(init)) return;
    const scope = (ancestors.at(-2) as { kind?: string }).kind === "var" ? owner : ancestors.at(-3)!;
    if (this.names.isRead(id.name, scope.type === "SwitchCase" ? owner : scope)) return;
    // Another name for something that exists already loses nothing.
    if (/^(Identifier|MemberExpression)$/.test(bare(init).type) && !UPDATE.test(memberName(init))) return;
    this.wrap(init, "unread", `${this.scopeOf(owner)}, "${id.name}", ${NOW}`, id);
  }

  private pushed({ callee, arguments: given }: CallExpression, outermost: FunctionNode | undefined): void {
    if (!outermost || callee.type !== "MemberExpression" || callee.object.type !== "Identifier") return;
    const { name } = callee.object;
    if (!this.names.isOnlyFilled(name, outermost)) return;
    for (const item of given) {
      if (item.type === "CallExpression") this.wrap(item, "unread", `${this.scopeOf(outermost)}, "${name}", ${NOW}`);
    }
  }

  private declareHelpers(statements: readonly AnyNode[]): void {
    const declaration = (name: string, helper: FunctionNode): string => {
      const uses = this.names.usesOfParameters(name, helper);
      return uses ? `;${SLIPS}.declared(${name}, ${JSON.stringify(uses)});` : "";
    };
    for (const statement of statements) {
      if (statement.type === "FunctionDeclaration" && statement.id) {
        const first = statements.find((other) => !("directive" in other && other.directive));
        this.editor.before(first!, declaration(statement.id.name, statement));
      } else if (statement.type === "VariableDeclaration" && statement.kind === "const") {
        for (const { id, init } of statement.declarations) {
          if (id.type !== "Identifier" || !init || !isFunctionNode(init)) continue;
          this.editor.after(statement, declaration(id.name, init));
        }
      }
    }
  }

  /** A function that came as an argument or from a table may well take fewer arguments than its peers. */
  private helperArguments({ callee, arguments: given }: CallExpression): void {
    const imported = this.importedCallee(callee);
    const helper = imported ?? (callee.type === "Identifier" && this.names.isHelper(callee.name) && callee.name);
    if (!helper || FROM_BRAB.test(helper)) return;
    const local = this.names.definition(helper)?.value;
    const uses = local && isFunctionNode(local) ? this.names.usesOfParameters(helper, local) : undefined;
    for (const [position, argument] of given.slice(imported ? 1 : 0).entries()) {
      if (argument.type === "SpreadElement") return;
      if (uses?.[position] === "read" || argument.type === "Literal" || isFunctionNode(argument)) continue;
      this.wrap(argument, "argument", `${helper}, ${position}, ${argument.type === "CallExpression"}`);
    }
  }

  /** `given ?? fallback` is sound where `given` may be missing, so only what is symbolic on every run is checked. */
  private defaulted(left: AnyNode): void {
    if (left.type === "ParenthesizedExpression") return this.defaulted(left.expression);
    const definition = left.type === "Identifier" ? this.names.definition(left.name) : undefined;
    const member = left.type === "CallExpression" ? left.callee : left;
    if (definition) {
      const { value, destructured } = definition;
      if (destructured ? this.isStateCall(value) : this.isBuilder(value)) this.wrap(left, "present");
    } else if (this.isBuilder(left)) {
      this.wrap(left, "present");
    } else if (member.type === "MemberExpression" && member.object.type !== "Super") {
      this.wrap(member.object, "present");
    }
  }

  private strandedCode(statements: readonly AnyNode[]): void {
    for (const [i, statement] of statements.entries()) {
      const isBare = statement.type === "ReturnStatement" && this.textOf(statement) === "return";
      if (isBare && statements[i + 1]?.type === "ExpressionStatement") {
        this.editor.before(statement, `;${SLIPS}.stranded(${this.sites.add(statement.start)});`);
      }
    }
  }

  private isBuilder(node: AnyNode): boolean {
    if (node.type !== "CallExpression" || this.textOf(node.callee).includes("?.")) return false;
    return OPERATOR.test(memberName(node.callee)) || FROM_BRAB.test(this.importedCallee(node.callee) ?? "");
  }

  private isStateCall(node: AnyNode): boolean {
    return node.type === "CallExpression" && /(^|\.)state$/.test(this.textOf(node.callee));
  }

  private importedCallee(callee: AnyNode): string | undefined {
    if (callee.type !== "MemberExpression" || memberName(callee) !== "call") return undefined;
    const name = this.textOf(callee.object);
    return IMPORTED.test(name) ? name : undefined;
  }

  private scopeOf(owner: Node): number {
    if (!this.scopes.has(owner)) this.scopes.set(owner, this.sites.add(owner.start));
    return this.scopes.get(owner)!;
  }

  private textOf({ start, end }: Node): string {
    return this.source.slice(start, end);
  }

  private wrap(node: AnyNode, check: string, details?: string, at: Node = bare(node)): void {
    this.editor.before(node, ` ${SLIPS}.${check}(${this.sites.add(at.start)}, ${details ? `${details}, ` : ""}(`);
    this.editor.after(node, "))");
  }
}

function isVoid(node: AnyNode): node is AnyNode & { type: "UnaryExpression" } {
  return node.type === "UnaryExpression" && node.operator === "void";
}
