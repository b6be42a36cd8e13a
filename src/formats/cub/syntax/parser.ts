// Parses the declarations of a .cub file, which may come in any order.
import { refuse } from "../../cursor.js";
import { FormulaParser } from "./formula-parser.js";
import { Lexer, type Token } from "./lexer.js";
import type {
  Assignment,
  Block,
  Branch,
  CubFile,
  Node,
  Transition,
  TypeDeclaration,
  VariableDeclaration,
} from "./syntax.js";

const DECLARATIONS = ["type", "var", "const", "array", "predicate", "init", "unsafe", "invariant", "transition"];

export function parseCub(text: string, file: string): CubFile {
  return new FileParser(new Lexer(text, file)).file();
}

class FileParser extends FormulaParser {
  file(): CubFile {
    const file: CubFile = {
      types: [],
      variables: [],
      predicates: [],
      init: [],
      unsafe: [],
      invariant: [],
      transitions: [],
    };
    do this.declaration(file);
    while (this.token.kind !== "end");
    return file;
  }

  private declaration(file: CubFile): void {
    const { text } = this.token;
    if (text === "init" || text === "unsafe" || text === "invariant") file[text].push(this.block(this.advance()));
    else if (text === "var" || text === "const" || text === "array") file.variables.push(this.variable());
    else if (this.accept("transition")) file.transitions.push(this.transition());
    else if (this.accept("type")) file.types.push(this.type());
    else if (this.accept("predicate")) file.predicates.push(this.block(this.name("lower", "the name of a predicate")));
    else if (text === "number_procs") {
      const keyword = this.advance();
      if (file.size) refuse(`number_procs is already given on line ${file.size.line}`, keyword);
      file.size = /^\d+$/.test(this.token.text) ? this.advance() : this.fail("the number of processes");
    } else this.fail(`a declaration (${DECLARATIONS.join(", ")})`, [...DECLARATIONS, "number_procs"]);
  }

  private type(): TypeDeclaration {
    const name = this.name("lower", "the name of a type");
    if (!this.accept("=")) return { name, values: [] };
    this.accept("|");
    return { name, values: this.separated("|", () => this.name("upper", "a value of an enumeration")) };
  }

  private variable(): VariableDeclaration {
    const keyword = this.advance().text;
    const name = this.name("upper", "the name of a variable");
    let indices: Token[] = [];
    if (keyword === "array") {
      this.expect("[");
      indices = this.separated(",", () => this.name("lower", "the name of a type"));
      this.expect("]", '"," or "]"');
    } else if (this.sees("[")) refuse(`to give ${name.text} an index, declare it with "array"`, this.token);
    this.expect(":", `":" and the type of ${name.text}`);
    return { name, constant: keyword === "const", indices, type: this.name("lower", "the name of a type") };
  }

  private parameters(): Token[] {
    const names: Token[] = [];
    if (!this.accept("(")) return names;
    while (!this.accept(")")) {
      if (this.token.kind !== "lower" && this.token.kind !== "upper") this.fail('a parameter or ")"');
      names.push(this.name("lower", "a parameter"));
      this.accept(",");
    }
    return this.checkBinders(names);
  }

  private bracedFormula(): Node {
    const opening = this.expect("{");
    const body = this.formula();
    this.expect("}", `"&&", "||" or a "}" to close the "{" of line ${opening.line}`);
    return body;
  }

  private block(at: Token): Block {
    return { at, parameters: this.parameters(), body: this.bracedFormula() };
  }

  private transition(): Transition {
    const name = this.name(this.token.kind === "upper" ? "upper" : "lower", "the name of a transition");
    const parameters = this.parameters();
    const guard = this.accept("requires") ? this.bracedFormula() : undefined;
    if (!this.accept("{")) this.fail(guard ? '"{" and the updates' : '"requires" or "{"', guard ? [] : ["requires"]);
    const lets: { name: Token; value: Node }[] = [];
    while (this.accept("let")) {
      const local = this.name("lower", 'the name after "let"');
      this.expect("=");
      lets.push({ name: local, value: this.term() });
      this.expect("in");
    }
    const assignments: Assignment[] = [];
    while (!this.accept("}")) {
      if (this.accept(";")) continue;
      assignments.push(this.assignment());
      if (!this.sees("}")) this.expect(";", '";" or "}" after an update');
    }
    return { name, parameters, guard, lets, assignments };
  }

  private assignment(): Assignment {
    if (this.token.kind !== "upper" && this.token.kind !== "lower") this.fail('a variable to update or "}"');
    const target = this.advance();
    let indices: Token[] = [];
    if (this.accept("[")) {
      const index = (): Token => (this.token.kind === "process" ? this.advance() : this.name("lower", "an index"));
      indices = this.separated(",", index);
      this.expect("]", '"," or "]"');
    }
    this.expect(":=");
    if (this.accept(".") || this.accept("?")) return { kind: "any", target, indices };
    if (this.accept("case")) return { kind: "case", target, indices, branches: this.branches() };
    return { kind: "term", target, indices, value: this.term() };
  }

  private branches(): Branch[] {
    const branches: Branch[] = [];
    do {
      const bar = this.expect("|", '"|" before a branch');
      if (branches.length > 0 && !branches.at(-1)!.condition) refuse('no branch can follow the "_" branch', bar);
      const condition = this.accept("_") ? undefined : this.formula();
      this.expect(":", '":" and the value of this branch');
      branches.push({ condition, value: this.term() });
    } while (this.sees("|"));
    return branches;
  }
}
