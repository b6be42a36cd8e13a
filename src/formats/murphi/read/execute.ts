// Executes statements symbolically. Calls are inlined, and loops over a fixed type are unrolled.
import { formatPlace } from "../../../model/errors.js";
import { isFalse, isTrue, not, or, TRUE } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { refuse, unsupported } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Arm, Block, Body, Declaration, Routine, Statement, Term } from "../syntax/syntax.js";
import { hasPassed } from "./cursors.js";
import { Evaluator, type Call } from "./evaluate.js";
import { loopOverProcesses } from "./loops.js";
import { NOTHING, type Passing, type Place } from "./memory.js";
import { convert, sameLayout } from "./operators.js";
import type { Run } from "./run.js";
import { Scope } from "./scope.js";
import { isSimple, nameInClaims, type Type } from "./types.js";
import { valueOf, type Value } from "./value.js";

const MOST_WHILE_ROUNDS = 1000;

export function defineRoutines(declarations: readonly Declaration[], scope: Scope): void {
  for (const routine of declarations) {
    if (routine.kind === "routine") scope.define(routine.name, { kind: "routine", routine, scope });
  }
}

export class Executor {
  readonly evaluator: Evaluator;
  private readonly frames: { readonly routine: Routine; readonly result?: Place }[] = [];

  constructor(
    readonly run: Run,
    evaluatorOf = (call: Call): Evaluator => new Evaluator(run, call),
  ) {
    this.evaluator = evaluatorOf((name, args, scope) => this.call(name, args, scope));
  }

  /** `atEnd` runs on the paths that do not return. */
  body({ declarations, statements }: Body, outer: Scope, atEnd?: () => void): void {
    const { run } = this;
    const scope = new Scope(outer);
    const locals = scope.declare(declarations).map(({ name, type, isUnnamed }) => {
      const place = run.memory.allocate(name, type, isUnnamed);
      scope.define(name, place);
      return place;
    });
    defineRoutines(declarations, scope);
    run.routine(() => {
      this.block(statements, scope);
      if (!run.isOver) atEnd?.();
    });
    this.release(locals);
  }

  private release(places: readonly Place[]): void {
    for (const { leaves } of places) for (const leaf of leaves) this.run.memory.store.delete(leaf);
  }

  protected block(statements: Block, scope: Scope): void {
    for (const statement of statements) if (!this.run.isOver) this.statement(statement, scope);
  }

  protected statement(statement: Statement, scope: Scope): void {
    const { run, evaluator } = this;
    const { at } = statement;
    run.spend(1);
    switch (statement.kind) {
      case "assign": {
        const value = this.source(statement.value, scope);
        return this.assign(this.target(statement.target, scope), value, statement.value.at);
      }
      case "call":
        return void this.call(at, statement.args, scope);
      case "if":
        return this.choose(statement, (test) => evaluator.condition(test, scope), scope);
      case "switch": {
        const value = evaluator.compared(statement.value, scope);
        const matches = (label: Term): Expr => evaluator.equal(value, evaluator.used(label, scope), label.at);
        return this.choose(statement, (labels) => or(labels.map(matches)), scope);
      }
      case "for":
        return this.loop(statement, scope);
      case "while":
        for (let round = 0; !run.isOver; round++) {
          const condition = evaluator.condition(statement.condition, scope);
          if (isFalse(condition)) return;
          if (!isTrue(condition)) unsupported('how often this "while" runs depends on the state; use "for"', at);
          if (round === MOST_WHILE_ROUNDS) unsupported(`this "while" runs over ${MOST_WHILE_ROUNDS} times`, at);
          this.block(statement.body, scope);
        }
        return;
      case "alias":
        return this.block(statement.body, evaluator.withAliases(statement.aliases, scope));
      case "undefine":
        return run.memory.write(this.target(statement.target, scope), () => NOTHING);
      case "clear":
        return run.memory.write(this.target(statement.target, scope), (_, { type, cleared }) => {
          if (cleared) return cleared;
          run.plan.fix(type, '"clear" singles out its first value', at);
          const first = run.plan.firstOf(type);
          return () => first;
        });
      case "assert": {
        const claim = statement.message ?? `assertion on line ${at.line}`;
        return run.fail("assertion", not(evaluator.condition(statement.condition, scope)), claim, at);
      }
      case "error":
        return run.fail("assertion", TRUE, `no error: ${statement.message}`, at);
      case "return": {
        const result = this.frames.at(-1)?.result;
        if (!result !== !statement.value) refuse(result ? "a value is missing" : "only a function returns a value", at);
        if (result && statement.value) this.assign(result, this.source(statement.value, scope), at);
        return run.leave();
      }
      case "add":
      case "remove":
      case "removeWhere":
        return refuse("expected a multiset", at);
      case "put":
        return;
    }
  }

  private choose<Test>(
    choice: { readonly arms: readonly Arm<Test>[]; readonly otherwise: Block },
    holds: (test: Test) => Expr,
    scope: Scope,
    next = 0,
  ): void {
    if (next === choice.arms.length) return this.block(choice.otherwise, scope);
    const { test, body } = choice.arms[next];
    this.run.branch(
      holds(test),
      () => this.block(body, scope),
      () => this.choose(choice, holds, scope, next + 1),
    );
  }

  private loop({ quantifier, body, at }: Statement & { kind: "for" }, scope: Scope): void {
    const { run } = this;
    for (const { type, widened } of this.evaluator.domainsOf(quantifier, scope)) {
      const round = (value: Value): void => this.block(body, scope.with(quantifier.name, widened(value)));
      const sort = run.plan.indexSort(type, at);
      if (sort && !run.isOver)
        loopOverProcesses(run, { name: quantifier.name.text, sort }, (id) => round(valueOf(type, id)), at);
      for (const { value, when } of sort ? [] : this.evaluator.rounds(quantifier, scope, type)) {
        if (!run.isOver) run.branch(when, () => round(value));
      }
    }
  }

  protected target(term: Term, scope: Scope): Place {
    const place = this.evaluator.place(term, scope);
    return place.isReadOnly
      ? refuse('this cannot be changed: it is not a variable or a "var" parameter', term.at)
      : place;
  }

  /** Nothing stands for CMurphi's word `undefined`. */
  protected source(term: Term, scope: Scope): Value | Place | undefined {
    const isWord = term.kind === "name" && term.at.text.toLowerCase() === "undefined" && !scope.find(term.at.text);
    return isWord ? undefined : this.evaluator.operand(term, scope);
  }

  assign(target: Place, source: Value | Place | undefined, at: Token): void {
    const { run } = this;
    const { type } = target;
    if (!source) return run.memory.write(target, () => NOTHING);
    if (isSimple(type)) {
      const claim = `${target.leaves[target.cases[0].offset].name} stays in ${nameInClaims(type)}`;
      const value = convert(run, this.evaluator.load(source, at), type, claim, at);
      const walk = run.plan.walkOf(type);
      return run.memory.write(target, () => (rest) => (walk ? hasPassed(walk, value, rest[0]) : value));
    }
    if (source.kind !== "place" || !sameLayout(run, type, source.type, at)) {
      refuse(`this value does not have the type of what it is assigned to, ${type.name}`, at);
    }
    run.memory.write(target, (position) => run.memory.read(source, position));
  }

  /** CMurphi copies only a simple argument whose type is not the very one that the parameter names. */
  private isShared(type: Type, isNamed: boolean, argument: Place, at: Token): boolean {
    return isSimple(type)
      ? isNamed && argument.type === type && !argument.isUnnamed
      : sameLayout(this.run, type, argument.type, at);
  }

  private passing(formal: Token, { leaves }: Place, at: Token): Passing {
    const { memory, warnings } = this.run;
    this.run.spend(leaves.length / 16);
    const warning = `${formatPlace(at)}: this argument may change while it is read as "${formal.text}"; brab passes it by reference, as CMurphi does, and rumur would pass a copy`;
    return {
      atCall: new Map(leaves.map((leaf) => [leaf, memory.store.get(leaf) ?? NOTHING])),
      onChange: () => warnings.add(warning),
    };
  }

  private call(name: Token, args: readonly Term[], caller: Scope): Place | undefined {
    const { run } = this;
    const meaning = caller.lookUp(name);
    if (meaning.kind !== "routine") refuse(`"${name.text}" is not a procedure or a function`, name);
    const { routine } = meaning;
    if (this.frames.some((frame) => frame.routine === routine)) {
      unsupported(`"${name.text}" calls itself, and recursion is not supported`, name);
    }
    const scope = new Scope(meaning.scope);
    const formals = routine.formals.flatMap(({ names, type: syntax, byReference }) => {
      const type = scope.type(syntax);
      return names.map((word) => ({ word, type, byReference, isNamed: ["named", "boolean"].includes(syntax.kind) }));
    });
    if (formals.length !== args.length) {
      refuse(
        `"${name.text}" takes ${formals.length} argument${formals.length === 1 ? "" : "s"}, not ${args.length}`,
        name,
      );
    }
    const copies: Place[] = [];
    formals.forEach(({ word, type, byReference, isNamed }, i) => {
      const { at } = args[i];
      if (byReference) {
        const place = this.target(args[i], caller);
        if (!sameLayout(run, type, place.type, at)) refuse(`"${word.text}" takes a variable of ${type.name}`, at);
        scope.define(word, place);
        return;
      }
      const source = this.source(args[i], caller);
      if (source?.kind === "place" && this.isShared(type, isNamed, source, at)) {
        scope.define(word, { ...source, isReadOnly: true, passed: source.passed ?? this.passing(word, source, at) });
        return;
      }
      const copy = run.memory.allocate(word, type, !isNamed);
      this.assign(copy, source, at);
      scope.define(word, { ...copy, isReadOnly: true });
      copies.push(copy);
    });
    const result =
      routine.result && run.memory.allocate({ ...name, text: `${name.text}()` }, scope.type(routine.result));
    this.frames.push({ routine, result });
    try {
      this.body(
        routine,
        scope,
        result && (() => run.fail("return", TRUE, `${name.text} returns a value`, routine.name)),
      );
    } finally {
      this.frames.pop();
    }
    this.release(copies);
    return result && { ...result, isReadOnly: true };
  }
}
