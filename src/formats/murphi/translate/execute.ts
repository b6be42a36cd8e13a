// Executes the statements that have unions of nodes, counts of nodes and multisets in them.
import type { Position } from "../../../model/errors.js";
import { and, FALSE, not, or, truth } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import type { Unproved } from "../../../model/original.js";
import { positionOf, unsupported } from "../../cursor.js";
import { Executor } from "../read/execute.js";
import type { Contents, Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { whenUndefined } from "../read/terms.js";
import { BOOLEAN, isSimple, type Multiset } from "../read/types.js";
import type { Value } from "../read/value.js";
import { assertsCapacity, spelled } from "../syntax/capacity.js";
import type { Token } from "../syntax/lexer.js";
import type { Block, Statement } from "../syntax/syntax.js";
import { guessFails } from "./counts.js";
import { TranslatingEvaluator } from "./evaluate.js";
import type { TranslatingMemory } from "./memory.js";
import { Multisets } from "./multisets.js";
import type { NodeShapes } from "./shapes.js";
import { isUnion } from "./unions.js";

export class TranslatingExecutor extends Executor {
  declare readonly evaluator: TranslatingEvaluator;
  readonly multisets: Multisets;
  /** The checks for room that are left out, by their place in the file. */
  readonly unproved = new Map<Position, Unproved>();

  constructor(
    run: Run,
    private readonly shapes: NodeShapes,
  ) {
    super(run, (call) => new TranslatingEvaluator(run, call, shapes));
    this.multisets = this.evaluator.multisets = new Multisets(run, this.evaluator, (...operands) =>
      this.assign(...operands),
    );
  }

  protected override block(statements: Block, scope: Scope): void {
    let isRoomAsserted = false;
    for (const statement of statements) {
      const { at } = statement;
      if (this.run.isOver) return;
      if (statement.kind === "assert" && this.isAboutMultiset(statement) && assertsCapacity(statement, statements)) {
        this.unproved.set(at, { name: statement.message ?? `assertion on line ${at.line}`, at: positionOf(at) });
        isRoomAsserted = true;
      } else if (statement.kind === "add") {
        const source = this.source(statement.operand, scope);
        const multiset = this.target(statement.multiset, scope);
        if (!isRoomAsserted && !this.alwaysHasRoom(multiset))
          this.unproved.set(at, { name: `room in ${spelled(statement.multiset)}`, at: positionOf(at) });
        this.multisets.add(multiset, source, at);
      } else this.statement(statement, scope);
    }
  }

  private isAboutMultiset({ condition }: Statement & { kind: "assert" }): boolean {
    return condition.kind === "binary" && [condition.left, condition.right].some(({ kind }) => kind === "count");
  }

  /** Whether it has no more slots than its capacity, at every size. */
  private alwaysHasRoom({ type, leaves, cases }: Place): boolean {
    const { capacity, constants, limit } = type as Multiset;
    const isOfNodes = [...constants].some((name) => this.shapes.nodes.constants.has(name));
    return cases.every(({ offset }) => {
      const keys = (this.run.memory as TranslatingMemory).slotsOf(leaves[offset]).map((slot) => slot.keys.length);
      if (isOfNodes) return limit === this.shapes.constant && keys.length <= 1 && keys.every((count) => count <= 1);
      return keys.length <= capacity && keys.every((count) => count === 0);
    });
  }

  protected override statement(statement: Statement, scope: Scope): void {
    if (statement.kind === "remove")
      return this.multisets.remove(this.target(statement.multiset, scope), statement.operand, scope);
    if (statement.kind === "removeWhere")
      return this.multisets.removeWhere(statement.choice, statement.condition, scope);
    if (statement.kind !== "assign" || !this.stepsCount(statement, scope)) super.statement(statement, scope);
  }

  /** `x := x + 1` or `x := x - 1` on a count touches one node alone, so that a loop over the nodes can count them. */
  private stepsCount({ target, value, at }: Statement & { kind: "assign" }, scope: Scope): boolean {
    const { run, evaluator } = this;
    if (
      value.kind !== "binary" ||
      !"+-".includes(value.at.text) ||
      value.right.at.text !== "1" ||
      value.right.kind !== "number"
    )
      return false;
    const place = spelled(value.left) === spelled(target) ? this.target(target, scope) : undefined;
    if (!place || !this.shapes.isCount(place.type)) return false;
    const node = evaluator.nodeAtHand(scope, at);
    const cell = (position: number, indices = [node]): Place => ({
      ...place,
      type: BOOLEAN,
      cases: place.cases.map((one) => ({
        ...one,
        offset: one.offset + position,
        indices: [...one.indices, ...indices],
      })),
    });
    const holds = (some: Place | undefined): Expr => (some ? run.memory.read(some)([]) : FALSE);
    run.fail("undefined", not(holds(cell(0, []))), `${spelled(target)} is defined when read`, at);
    const sets = [cell(1), place.type.low < 0 ? cell(2) : undefined];
    const [same, opposite] = value.at.text === "+" ? sets : sets.toReversed();
    const cancels = holds(opposite);
    guessFails(run, or([holds(same), and([not(cancels), truth(!same)])]), `line ${at.line} counts no node twice`, at);
    if (same) run.memory.write(same, () => () => not(cancels));
    if (opposite) run.memory.write(opposite, () => () => FALSE);
    return true;
  }

  override assign(target: Place, source: Value | Place | undefined, at: Token): void {
    const { run, evaluator, shapes } = this;
    const { type } = target;
    if (!source || !isSimple(type)) return super.assign(target, source, at);
    const value = evaluator.load(source, at);
    const store = (...parts: Contents[]): void => run.memory.write(target, (position) => parts[position]);
    if (shapes.isCount(type)) {
      const { expr, plus, minus, others } = evaluator.asCount(value, undefined, at);
      if (others) unsupported("a number of messages that is stored is not translated", at);
      if (type.low === 0)
        guessFails(run, evaluator.counts.some(minus), `the count on line ${at.line} discounts no node`, at);
      return store(
        () => not(whenUndefined(expr)),
        ([node]) => plus(node),
        ([node]) => minus(node),
      );
    }
    if (!isUnion(value) && !shapes.constantsOf(type)) return super.assign(target, value, at);
    const converted = evaluator.unions.convert(
      value,
      type,
      `${target.leaves[target.cases[0].offset].name} stays in ${type.name}`,
      at,
    );
    if (isUnion(converted))
      store(
        () => converted.node.expr,
        () => converted.constant.expr,
      );
    else store(() => converted.expr);
  }
}
