// Parses declarations, statements and rules.
import type { Token } from "./lexer.js";
import type {
  Alias,
  Arm,
  Body,
  Declaration,
  Item,
  ItemOf,
  Program,
  Quantifier,
  Routine,
  Statement,
  Term,
} from "./syntax.js";
import { TermParser } from "./term-parser.js";

const ITEMS = ["rule", "startstate", "invariant", "assert", "liveness", "ruleset", "alias"];
const STATEMENTS = ["if", "switch", "for", "while", "alias", "clear", "undefine", "assert", "error", "return", "put"];
const DECLARATIONS = ["const", "type", "var", "procedure", "function"];

const MULTISET_CHANGES: Readonly<Record<string, "add" | "remove" | "removeWhere">> = {
  multisetadd: "add",
  multisetremove: "remove",
  multisetremovepred: "removeWhere",
};

export function parseMurphi(text: string, file: string): Program {
  return new Parser(text, file).program();
}

class Parser extends TermParser {
  program(): Program {
    const declarations: Declaration[][] = [];
    const items: Item[][] = [];
    while (this.token.kind !== "end") {
      if (!this.sees(";", ...DECLARATIONS) && !this.seesItem())
        this.unexpected("a declaration, a rule or an invariant");
      declarations.push(this.declarations());
      items.push(this.items());
    }
    const { multisetAt, ranges } = this;
    const comparesUndefined = multisetAt !== undefined || this.usesConstantOfUnion(declarations.flat());
    return {
      declarations: declarations.flat(),
      items: items.flat(),
      end: this.token,
      ranges,
      multisetAt,
      comparesUndefined,
    };
  }

  private usesConstantOfUnion(declarations: readonly Declaration[]): boolean {
    const types = new Map(
      declarations.flatMap((one) =>
        one.kind === "type" ? one.names.map(({ text }) => [text, one.type] as const) : [],
      ),
    );
    return this.unions
      .flatMap(({ members }) => members.map((member) => (member.kind === "named" ? types.get(member.at.text) : member)))
      .some((member) => member?.kind === "enum" && member.values.some(({ text }) => this.namesUsed.has(text)));
  }

  private seesItem(): boolean {
    return this.sees(...ITEMS) || this.seesWord("choose", "name");
  }

  private skipSemicolons(): void {
    while (this.sees(";")) this.advance();
  }

  private label(): string | undefined {
    return this.token.kind === "string" ? this.advance().text : undefined;
  }

  private declarations(): Declaration[] {
    const found: Declaration[] = [];
    for (let section; (section = this.accept(...DECLARATIONS)?.text);) {
      if (section === "procedure" || section === "function") found.push(this.nested(() => this.routine(section!)));
      else {
        while (this.token.kind === "name" && !this.seesItem()) {
          if (section === "const") found.push({ kind: "const", names: this.names(), value: this.term() });
          else found.push({ kind: section === "type" ? "type" : "var", ...this.typed() });
          this.skipSemicolons();
        }
      }
      this.skipSemicolons();
    }
    return found;
  }

  private routine(keyword: string): Routine {
    const name = this.name();
    const formals: Routine["formals"][number][] = [];
    this.expect("(");
    while (!this.accept(")")) {
      formals.push({ byReference: this.accept("var") !== undefined, ...this.typed() });
      this.skipSemicolons();
    }
    const result = keyword === "function" ? this.expect(":") && this.type() : undefined;
    this.skipSemicolons();
    return { kind: "routine", name, formals, result, ...this.body(keyword) };
  }

  private body(construct: string, first?: Term): Body {
    const declarations = first ? [] : this.declarations();
    if (!first) this.accept("begin");
    const statements = this.block(first);
    this.close(construct);
    return { declarations, statements };
  }

  private items(): Item[] {
    const items: Item[] = [];
    for (this.skipSemicolons(); this.seesItem(); this.skipSemicolons()) items.push(this.nested(() => this.item()));
    return items;
  }

  private item(): Item {
    const at = this.advance();
    if (at.kind === "name") {
      const choices = this.untilDo(() => this.choice());
      const items = this.items();
      this.close("choose");
      return choices.reduceRight((inner, choice): Item[] => [{ kind: "choose", at, choice, items: inner }], items)[0];
    }
    if (at.text === "ruleset" || at.text === "alias") {
      const group =
        at.text === "alias"
          ? { kind: "alias" as const, aliases: this.aliases() }
          : { kind: "ruleset" as const, quantifiers: this.untilDo((): Quantifier => this.quantifier()) };
      const items = this.items();
      this.close(at.text);
      return { ...group, at, items };
    }
    const priority = at.text === "rule" && this.seesPriority() ? Number(this.advance().text) : undefined;
    const name = this.label();
    if (at.text === "startstate") return { kind: "startstate", at, name, ...this.body(at.text) };
    if (at.text === "rule") return { ...this.rule(at, name), priority };
    const first = this.term();
    if (at.text !== "liveness") return { kind: "invariant", at, holds: first, name: name ?? this.label() };
    const link = this.token.kind === "name" ? this.token.text.toLowerCase() : "";
    if (link !== "cangetto" && link !== "leadsto") return { kind: "canReach", at, name, to: first };
    this.advance();
    return { kind: link === "leadsto" ? "leadsTo" : "canReach", at, name, from: first, to: this.term() };
  }

  /** A guard too may start with a number, but goes on with an operator. */
  private seesPriority(): boolean {
    if (this.token.kind !== "number") return false;
    const { kind, text } = this.peek();
    return kind !== "symbol" || text === "(" || text === "!";
  }

  private rule(at: Token, name?: string): ItemOf<"rule"> {
    if (this.sees("begin", "end", "endrule", ...DECLARATIONS, ...STATEMENTS) || this.multisetChange()) {
      return { kind: "rule", at, name, ...this.body("rule") };
    }
    // Only what follows tells a guard from the start of the first statement.
    const first = this.term();
    if (this.accept("==>")) return { kind: "rule", at, name, guard: first, ...this.body("rule") };
    if (!this.sees(":=") && first.kind !== "call") this.unexpected('"==>"');
    return { kind: "rule", at, name, ...this.body("rule", first) };
  }

  private untilDo<T>(parse: () => T): T[] {
    const found: T[] = [];
    do {
      found.push(parse());
      this.skipSemicolons();
    } while (this.token.kind === "name");
    this.expect("do");
    return found;
  }

  private aliases(): Alias[] {
    return this.untilDo(() => ({ name: this.name(), value: this.expect(":") && this.term() }));
  }

  private block(first?: Term): Statement[] {
    const statements = first ? [this.assignmentOrCall(first)] : [];
    for (;;) {
      const isSeparated = statements.length === 0 || this.sees(";");
      this.skipSemicolons();
      if (this.token.kind !== "name" && !this.sees(...STATEMENTS)) return statements;
      if (!isSeparated) this.unexpected('";"');
      statements.push(this.nested(() => this.statement()));
    }
  }

  private assignmentOrCall(target: Term): Statement {
    if (target.kind === "call") return { kind: "call", at: target.at, args: target.args };
    this.expect(":=");
    return { kind: "assign", at: target.at, target, value: this.term() };
  }

  private closedBlock(construct: string): Statement[] {
    const body = this.block();
    this.close(construct);
    return body;
  }

  private otherwise(construct: string): Statement[] {
    if (this.accept("else")) return this.closedBlock(construct);
    this.close(construct);
    return [];
  }

  private multisetChange(): (typeof MULTISET_CHANGES)[string] | undefined {
    return Object.entries(MULTISET_CHANGES).find(([word]) => this.seesWord(word, "("))?.[1];
  }

  private statement(): Statement {
    const kind = this.multisetChange();
    if (this.token.kind === "name" && !kind) return this.assignmentOrCall(this.term());
    const at = this.advance();
    if (kind === "removeWhere") return { kind, at, ...this.filter() };
    if (kind) {
      const [operand, multiset] = [this.between("(", () => this.term(), ","), this.term()];
      this.expect(")");
      return { kind, at, operand, multiset };
    }
    switch (at.text) {
      case "if": {
        const arms = this.separated(() => ({ test: this.term(), body: this.expect("then") && this.block() }), "elsif");
        return { kind: "if", at, arms, otherwise: this.otherwise("if") };
      }
      case "switch": {
        const value = this.term();
        const arms: Arm<Term[]>[] = [];
        while (this.accept("case")) {
          arms.push({ test: this.separated(() => this.term(), ","), body: this.expect(":") && this.block() });
        }
        return { kind: "switch", at, value, arms, otherwise: this.otherwise("switch") };
      }
      case "for":
        return { kind: "for", at, quantifier: this.quantifier(), body: this.expect("do") && this.closedBlock("for") };
      case "while":
        return { kind: "while", at, condition: this.term(), body: this.expect("do") && this.closedBlock("while") };
      case "alias":
        return { kind: "alias", at, aliases: this.aliases(), body: this.closedBlock("alias") };
      case "clear":
      case "undefine":
        return { kind: at.text, at, target: this.term() };
      case "assert": {
        const message = this.label();
        return { kind: "assert", at, condition: this.term(), message: message ?? this.label() };
      }
      case "error":
        return { kind: "error", at, message: this.label() ?? this.unexpected("a message in quotes") };
      case "return": {
        const isBare = this.sees(";", "else", "elsif", "case", "end") || this.seesCloser();
        return { kind: "return", at, value: isBare ? undefined : this.term() };
      }
      default:
        if (this.label() === undefined) this.term();
        return { kind: "put", at };
    }
  }

  private seesCloser(): boolean {
    return this.token.kind === "keyword" && this.token.text.startsWith("end");
  }
}
