// Murphi's statements and routines as JavaScript.
import type { Position } from "../../../model/errors.js";
import { refuse } from "../../cursor.js";
import { Scope } from "../read/scope.js";
import { isSimple } from "../read/types.js";
import { assertsCapacity } from "../syntax/capacity.js";
import type { Block, Body, Declaration, Routine, Statement } from "../syntax/syntax.js";
import { Frame, type Code, type Names, type Signature } from "./frame.js";
import { UNDEFINED } from "./layout.js";
import type { TermCompiler } from "./terms.js";

const MOST_WHILE_ROUNDS = 1000;

/** An `assert` or an `error`. */
export interface Assertion {
  readonly name: string;
  readonly at: Position;
  /** It says that a multiset or a queue has room. */
  readonly isOfCapacity: boolean;
}

export class StatementCompiler {
  readonly assertions: Assertion[] = [];

  constructor(private readonly terms: TermCompiler) {}

  /** Compiles within a new frame. The code expects the frame's first address in `frame.base`. */
  inFrame(frame: Frame, compile: () => string): string {
    const outer = this.terms.frame;
    this.terms.frame = frame;
    const code = compile();
    this.terms.frame = outer;
    return `const ${frame.end}=reserve(${frame.base}+${frame.size});${code}`;
  }

  /** `return` leaves the labelled block that this gives, and `atEnd` runs where there was none. */
  body({ declarations, statements }: Body, outer: Names, atEnd = ""): string {
    const { frame, layout } = this.terms;
    const names: Names = new Scope(outer);
    const locals = names.declare(declarations).map(({ name, type, isUnnamed }) => {
      const text = frame.allocate(layout.width(type), name);
      names.define(name, { kind: "code", type, text, owner: "local", isUnnamed });
      return `undefine(${text},${layout.width(type)});`;
    });
    return `${frame.base}_body:{${this.routines(declarations, names)}${locals.join("")}${this.block(statements, names)}${atEnd}}`;
  }

  routines(declarations: readonly Declaration[], names: Names): string {
    const routines = declarations.filter((declaration) => declaration.kind === "routine");
    return routines
      .map((routine) => this.declare(routine, names))
      .map((compile) => compile())
      .join("\n");
  }

  private declare(routine: Routine, outer: Names): () => string {
    const { terms } = this;
    const names: Names = new Scope(outer);
    const parameters: string[] = [];
    const formals = routine.formals.flatMap(({ names: words, type: syntax, byReference }) => {
      const [type, isNamed] = [names.type(syntax), ["named", "boolean"].includes(syntax.kind)];
      return words.map((word) => {
        const text = terms.identifier();
        parameters.push(text);
        names.define(word, {
          kind: "code",
          type,
          text,
          owner: "argument",
          isReadOnly: !byReference,
          isUnnamed: !isNamed,
        });
        return { type, byReference, isNamed };
      });
    });
    const result = routine.result && names.type(routine.result);
    const frame = new Frame(terms.identifier(), result);
    const signature: Signature = { kind: "routine", name: terms.identifier(), formals, result, frame };
    outer.define(routine.name, signature);
    // A function gets the address for its value, and returns that.
    const slot = result ? [`${frame.base}_result`] : [];
    return () => {
      const body = this.inFrame(frame, () => this.body(routine, names, result && "fail();"));
      return `function ${signature.name}(${[frame.base, ...parameters, ...slot]}){${body}return ${slot}}`;
    };
  }

  private block(statements: Block, names: Names): string {
    return `{${statements.map((statement) => this.statement(statement, names, statements)).join("")}}`;
  }

  /** The source is found before its target, and read after it. */
  private assignment(source: Code | undefined, store: (source: Code | undefined) => string): string {
    const [declaration, bound] = source ? this.terms.bound(source) : [""];
    return `{${declaration}${store(bound)};}`;
  }

  private statement(statement: Statement, names: Names, siblings: Block): string {
    const { terms } = this;
    const { frame, layout } = terms;
    const { at } = statement;
    switch (statement.kind) {
      case "assign":
        return this.assignment(terms.source(statement.value, names), (source) => {
          const { type, text } = terms.target(statement.target, names);
          return terms.store(type, text, source, statement.value.at);
        });
      case "call":
        return `${terms.call(at, statement.args, names).text};`;
      case "if": {
        const arms = statement.arms.map(
          ({ test, body }) => `if(${terms.condition(test, names)})${this.block(body, names)}else `,
        );
        return arms.join("") + this.block(statement.otherwise, names);
      }
      case "switch": {
        const value = terms.compared(statement.value, names);
        const [declaration, { text }] = terms.bound(value);
        const arms = statement.arms.map(({ test, body }) => {
          const labels = test.map((term) => {
            const label = terms.used(term, names);
            terms.checkComparable(label.type, value.type, term.at);
            return `(${text}===${label.text})`;
          });
          return `if(${labels.join("|")})${this.block(body, names)}else `;
        });
        return `{${declaration}${arms.join("")}${this.block(statement.otherwise, names)}}`;
      }
      case "for": {
        const { head, names: inner } = terms.loop(statement.quantifier, names);
        return head + this.block(statement.body, inner);
      }
      case "while": {
        const rounds = terms.identifier();
        const head = `for(let ${rounds}=0;${terms.condition(statement.condition, names)};${rounds}++)`;
        return `${head}{if(${rounds}===${MOST_WHILE_ROUNDS})fail();${this.block(statement.body, names)}}`;
      }
      case "alias": {
        const { head, names: inner } = statement.aliases.reduce(
          (outer, alias) => {
            const next = terms.alias(alias, outer.names);
            return { ...next, head: outer.head + next.head };
          },
          { head: "", names },
        );
        return `{${head}${this.block(statement.body, inner)}}`;
      }
      case "undefine": {
        const { type, text } = terms.target(statement.target, names);
        return isSimple(type) ? `s[${text}]=${UNDEFINED};` : `undefine(${text},${layout.width(type)});`;
      }
      case "clear": {
        const { type, text } = terms.target(statement.target, names);
        return `s.set(${terms.tableOf(layout.cleared(type))},${text});`;
      }
      case "assert":
        this.assertions.push({
          name: statement.message ?? `assertion on line ${at.line}`,
          at,
          isOfCapacity: assertsCapacity(statement, siblings),
        });
        return `if(!${terms.condition(statement.condition, names)})fail();`;
      case "error":
        this.assertions.push({ name: `no error: ${statement.message}`, at, isOfCapacity: false });
        return "fail();";
      case "return": {
        const { result, base } = frame;
        if (!result !== !statement.value) refuse(result ? "a value is missing" : "only a function returns a value", at);
        const store = result
          ? this.assignment(terms.source(statement.value!, names), (source) =>
              terms.store(result, `${base}_result`, source, at),
            )
          : "";
        return `${store}break ${base}_body;`;
      }
      case "add":
        return this.assignment(terms.source(statement.operand, names), (source) => {
          const multiset = terms.target(statement.multiset, names);
          const { capacity, element } = terms.multisetType(multiset, statement.multiset.at);
          const entry = terms.identifier();
          const free = `const ${entry}=freeEntry(${multiset.text},${capacity},${layout.width(element) + 1});`;
          return `${free}${terms.store(element, `(${entry}+1)`, source, statement.operand.at)};s[${entry}]=1`;
        });
      case "remove": {
        const multiset = terms.target(statement.multiset, names);
        const { element } = terms.multisetType(multiset, statement.multiset.at);
        return `undefine(${terms.element(multiset, statement.operand, names).text}-1,${layout.width(element) + 1});`;
      }
      case "removeWhere": {
        const {
          head,
          entry,
          stride,
          names: inner,
        } = terms.choice(statement.choice, terms.target(statement.choice.multiset, names), names);
        return `${head}{if(${terms.condition(statement.condition, inner)})undefine(${entry},${stride});}`;
      }
      case "put":
        return "";
    }
  }
}
