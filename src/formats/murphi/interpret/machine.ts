// Runs Murphi's terms and statements on concrete values, straight from the syntax tree. The file must be well typed.
import type { Position } from "../../../model/errors.js";
import { Unsupported } from "../../../model/errors.js";
import type { ErrorKind } from "../../../model/original.js";
import type { Token } from "../syntax/lexer.js";
import type {
  Alias,
  Block,
  Body,
  Choice,
  Declaration,
  Quantifier,
  Statement,
  Term,
  TypeSyntax,
} from "../syntax/syntax.js";
import { Environment, typeOf, type Binding, type TypeContext } from "./environment.js";
import { entriesOf, markUsed, release, usedPositions } from "./multisets.js";
import type { Location, SimpleType, Stored, Type, Value } from "./types.js";
import { allocate, isSimple, leastValues, positionIn, valuesOf } from "./types.js";

/** Murphi stops the whole run here. It is thrown, but has no use for an `Error`'s stack. */
export class RunError {
  constructor(
    readonly kind: ErrorKind,
    readonly text: string,
    readonly at: Position,
  ) {}
}

type Operand = Location | Stored;

const MOST_WHILE_ROUNDS = 1000;
const DEEPEST_CALL = 200;

export class Machine implements TypeContext {
  work = 0;
  readonly written = new WeakSet<Stored[]>();

  private depth = 0;

  constructor(
    readonly sizeAt: TypeContext["sizeAt"],
    private readonly comparesUndefined: boolean,
  ) {}

  type(syntax: TypeSyntax, environment: Environment, name?: string): Type {
    return typeOf(syntax, environment, this, name);
  }

  /** `place` gives each variable its memory. */
  declare(
    declaration: Declaration,
    environment: Environment,
    place: (type: Type, name: Token) => Location = allocate,
  ): void {
    if (declaration.kind === "routine") {
      environment.bind(declaration.name.text, { kind: "routine", routine: declaration, environment });
    } else if (declaration.kind === "const") {
      const value = this.evaluate(declaration.value, environment);
      for (const { text } of declaration.names) environment.bind(text, { kind: "value", value });
    } else {
      const isType = declaration.kind === "type";
      const type = this.type(declaration.type, environment, isType ? declaration.names[0].text : undefined);
      for (const name of declaration.names)
        environment.bind(
          name.text,
          isType ? { kind: "type", type } : { kind: "variable", location: place(type, name) },
        );
    }
  }

  /** Says whether it met a `return`. A function's value goes to `result`. */
  body({ declarations, statements }: Body, outer: Environment, result?: Location): boolean {
    const environment = new Environment(outer);
    for (const declaration of declarations) this.declare(declaration, environment);
    return this.block(statements, environment, result);
  }

  alias({ name, value }: Alias, environment: Environment): Environment {
    const operand = this.operand(value, environment);
    return environment.with(
      name.text,
      typeof operand === "object" ? { kind: "variable", location: operand } : { kind: "value", value: operand! },
    );
  }

  range(quantifier: Quantifier, environment: Environment): readonly Value[] {
    if ("type" in quantifier) return valuesOf(this.type(quantifier.type, environment) as SimpleType);
    const number = (term: Term): number => this.evaluate(term, environment) as number;
    const [from, to, step] = [
      number(quantifier.from),
      number(quantifier.to),
      quantifier.step ? number(quantifier.step) : 1,
    ];
    const values: number[] = [];
    for (let value = from; step > 0 ? value <= to : value >= to; value += step) values.push(value);
    return values;
  }

  evaluate(term: Term, environment: Environment): Value {
    const value = this.contents(this.operand(term, environment));
    if (value === undefined) throw new RunError("undefined", `${term.at.text} is undefined`, term.at);
    return value;
  }

  /** The same, but an undefined node passes where the file's dialect lets it. */
  private compared(term: Term, environment: Environment): Stored {
    if (!this.comparesUndefined) return this.evaluate(term, environment);
    const operand = this.operand(term, environment);
    const value = this.contents(operand);
    if (value === undefined && typeof operand === "object" && !("isScalarsetOrUnion" in operand.type))
      throw new RunError("undefined", `${term.at.text} is undefined`, term.at);
    return value;
  }

  /** The positions of the elements that meet the condition. `then` gets each as soon as it is found. */
  private filter(
    { name, multiset }: Choice,
    condition: Term,
    environment: Environment,
    then?: (element: Location) => void,
  ): number[] {
    const location = this.location(multiset, environment);
    return usedPositions(location).filter((value) => {
      const isMet = this.evaluate(condition, environment.with(name.text, { kind: "value", value }));
      if (isMet) then?.(entriesOf(location)[value].element);
      return isMet;
    });
  }

  private elementAt(multiset: Location, index: Term, environment: Environment): Location {
    const entry = entriesOf(multiset)[this.evaluate(index, environment) as number];
    if (!entry?.isUsed) throw new RunError("range", "an element is no longer in its multiset", index.at);
    return entry.element;
  }

  private contents(operand: Operand): Stored {
    return typeof operand === "object" ? operand.memory[operand.offset] : operand;
  }

  location(term: Term, environment: Environment): Location {
    return this.operand(term, environment) as Location;
  }

  private operand(term: Term, environment: Environment): Operand {
    this.work++;
    switch (term.kind) {
      case "number":
        return Number(term.at.text);
      case "truth":
        return term.at.text === "true";
      case "name": {
        // The one name that needs no declaration is `undefined`.
        const binding = environment.find(term.at.text) as (Binding & { kind: "value" | "variable" }) | undefined;
        return binding?.kind === "variable" ? binding.location : binding?.value;
      }
      case "field": {
        const { type, memory, offset } = this.location(term.record, environment);
        const field = (type as Type & { kind: "record" }).fields.get(term.at.text)!;
        return { type: field.type, memory, offset: offset + field.offset };
      }
      case "element": {
        const { type, memory, offset } = this.location(term.array, environment);
        if (type.kind === "multiset") return this.elementAt({ type, memory, offset }, term.index, environment);
        const { index, element } = type as Type & { kind: "array" };
        const position = positionIn(index, this.evaluate(term.index, environment));
        if (position < 0) throw new RunError("range", "an index is out of range", term.index.at);
        return { type: element, memory, offset: offset + position * element.width };
      }
      case "call":
        return this.call(term.at, term.args, environment);
      case "not":
        return !this.evaluate(term.operand, environment);
      case "negate":
        return 0 - (this.evaluate(term.operand, environment) as number);
      case "isundefined":
        return this.contents(this.operand(term.operand, environment)) === undefined;
      case "ismember": {
        const value = this.compared(term.operand, environment);
        return value !== undefined && positionIn(this.type(term.type, environment) as SimpleType, value) >= 0;
      }
      case "count":
        return this.filter(term.choice, term.condition, environment).length;
      case "and":
        return term.operands.every((operand) => this.evaluate(operand, environment));
      case "or":
        return term.operands.some((operand) => this.evaluate(operand, environment));
      case "binary":
        if ("=!".includes(term.at.text[0]))
          return (
            (this.compared(term.left, environment) === this.compared(term.right, environment)) ===
            (term.at.text !== "!=")
          );
        return operate(term.at, this.evaluate(term.left, environment), this.evaluate(term.right, environment));
      case "conditional":
        return this.compared(this.evaluate(term.condition, environment) ? term.then : term.otherwise, environment);
      case "forall":
      case "exists": {
        const values = this.range(term.quantifier, environment);
        const holdsOf = (value: Value): Value =>
          this.evaluate(term.body, environment.with(term.quantifier.name.text, { kind: "value", value }));
        return term.kind === "forall" ? values.every(holdsOf) : values.some(holdsOf);
      }
    }
  }

  private assign({ type, memory, offset }: Location, source: Operand, at: Position): void {
    this.written.add(memory);
    if (isSimple(type)) {
      const value = this.contents(source);
      if (value !== undefined && positionIn(type, value) < 0)
        throw new RunError("range", `${value} is out of range`, at);
      memory[offset] = value;
    } else {
      const from = (source as Location | undefined) ?? allocate(type);
      for (let i = 0; i < type.width; i++) memory[offset + i] = from.memory[from.offset + i];
    }
  }

  /** As in CMurphi, an argument is a copy only where it is no variable of the parameter's own simple type. */
  private call(name: Token, args: readonly Term[], caller: Environment): Location | undefined {
    const { routine, environment: outer } = caller.find(name.text) as Binding & { kind: "routine" };
    const environment = new Environment(outer);
    let next = 0;
    for (const formal of routine.formals) {
      const type = this.type(formal.type, environment);
      for (const { text } of formal.names) {
        const term = args[next++];
        const argument = this.operand(term, caller);
        const isShared =
          typeof argument === "object" && (formal.byReference || !isSimple(type) || argument.type === type);
        const location = isShared ? argument : allocate(type);
        if (!isShared) this.assign(location, argument, term.at);
        environment.bind(text, { kind: "variable", location });
      }
    }
    const result = routine.result && allocate(this.type(routine.result, environment));
    try {
      if (++this.depth > DEEPEST_CALL) throw new Unsupported(`calls are nested over ${DEEPEST_CALL} deep`, name);
      if (!this.body(routine, environment, result) && result)
        throw new RunError("return", `${name.text} ends without a value`, routine.name);
    } finally {
      this.depth--;
    }
    return result;
  }

  private block(statements: Block, environment: Environment, result?: Location): boolean {
    return statements.some((statement) => this.statement(statement, environment, result));
  }

  private statement(statement: Statement, environment: Environment, result?: Location): boolean {
    this.work++;
    const value = (term: Term): Value => this.evaluate(term, environment);
    const run = (block: Block, inner = environment): boolean => this.block(block, inner, result);
    switch (statement.kind) {
      case "assign": {
        const source = this.operand(statement.value, environment);
        this.assign(this.location(statement.target, environment), source, statement.value.at);
        return false;
      }
      case "call":
        this.call(statement.at, statement.args, environment);
        return false;
      case "if":
        return run(statement.arms.find(({ test }) => value(test))?.body ?? statement.otherwise);
      case "switch": {
        const chosen = this.compared(statement.value, environment);
        return run(
          statement.arms.find(({ test }) => test.map<Stored>(value).includes(chosen))?.body ?? statement.otherwise,
        );
      }
      case "for":
        return this.range(statement.quantifier, environment).some((one) =>
          run(statement.body, environment.with(statement.quantifier.name.text, { kind: "value", value: one })),
        );
      case "while":
        for (let round = 0; value(statement.condition); round++) {
          if (round === MOST_WHILE_ROUNDS)
            throw new RunError("loop", `a loop runs over ${MOST_WHILE_ROUNDS} times`, statement.at);
          if (run(statement.body)) return true;
        }
        return false;
      case "alias":
        return run(
          statement.body,
          statement.aliases.reduce((outer, alias) => this.alias(alias, outer), environment),
        );
      case "undefine":
        this.assign(this.location(statement.target, environment), undefined, statement.at);
        return false;
      case "clear": {
        const { type, memory, offset } = this.location(statement.target, environment);
        this.assign({ type, memory, offset }, { type, memory: leastValues(type), offset: 0 }, statement.at);
        return false;
      }
      case "assert":
        if (!value(statement.condition))
          throw new RunError("assertion", statement.message ?? "an assertion fails", statement.at);
        return false;
      case "error":
        throw new RunError("assertion", statement.message, statement.at);
      case "return":
        if (statement.value) this.assign(result!, this.operand(statement.value, environment), statement.at);
        return true;
      case "add": {
        const source = this.operand(statement.operand, environment);
        const free = entriesOf(this.location(statement.multiset, environment)).find(({ isUsed }) => !isUsed);
        if (!free) throw new RunError("capacity", "a multiset is full", statement.at);
        this.assign(free.element, source, statement.operand.at);
        markUsed(free.element);
        return false;
      }
      case "remove":
        release(this.elementAt(this.location(statement.multiset, environment), statement.operand, environment));
        return false;
      case "removeWhere":
        this.filter(statement.choice, statement.condition, environment, release);
        return false;
      case "put":
        return false;
    }
  }
}

function operate(operator: Token, left: Value, right: Value): Value {
  const [a, b] = [left as number, right as number];
  if (b === 0 && "/%".includes(operator.text)) throw new RunError("division", "a division by zero", operator);
  switch (operator.text) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return Math.trunc(a / b);
    case "%":
      return a % b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    default:
      return a >= b;
  }
}
