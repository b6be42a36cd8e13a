// Executes the statements that have unions of nodes, counts of nodes and multisets in them.
import type { Position } from "../../../model/errors.js";
import { and, FALSE, not, or, truth } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import type { Unproved } from "../../../model/original.js";
import { withoutIndices } from "../../../model/slots.js";
import { positionOf, unsupported } from "../../cursor.js";
import { Executor } from "../read/execute.js";
import type { Contents, Place } from "../read/memory.js";
import type { Chooser } from "../read/rulesets.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { whenUndefined } from "../read/terms.js";
import { BOOLEAN, isSimple } from "../read/types.js";
import type { Value } from "../read/value.js";
import { assertsCapacity, spelled } from "../syntax/capacity.js";
import type { Token } from "../syntax/lexer.js";
import type { QueueUses } from "../syntax/queues.js";
import type { Block, Statement, Term, TermOf } from "../syntax/syntax.js";
import { asPlainNumber, guessFails } from "./counts.js";
import { Elements } from "./elements.js";
import { TranslatingEvaluator } from "./evaluate.js";
import type { TranslatingMemory } from "./memory.js";
import { Multisets } from "./multisets.js";
import { QueueCode } from "./queue-code.js";
import { Queues } from "./queues.js";
import type { NodeShapes } from "./shapes.js";
import { isUnion } from "./unions.js";

export class TranslatingExecutor extends Executor {
  declare readonly evaluator: TranslatingEvaluator;
  readonly chooser: Chooser;
  /** The checks for room that are left out, by their place in the file. */
  readonly unproved = new Map<Position, Unproved>();
  private readonly memory: TranslatingMemory;
  private readonly elements: Elements;
  private readonly multisets: Multisets;
  private readonly queues: Queues;
  private readonly queueCode: QueueCode;
  /** The containers that an assertion in a block around this one has found room in, and that nothing was added to since. */
  private readonly withRoom = new Set<string>();

  constructor(
    run: Run,
    private readonly shapes: NodeShapes,
    uses: QueueUses,
    untidyQueues: Set<string>,
  ) {
    super(run, (call) => new TranslatingEvaluator(run, call, shapes));
    const { evaluator } = this;
    this.memory = run.memory as TranslatingMemory;
    this.elements = new Elements(run, evaluator, this);
    this.multisets = evaluator.multisets = new Multisets(run, evaluator, this.elements);
    this.queues = evaluator.queues = new Queues(run, evaluator, this.elements, untidyQueues);
    this.queueCode = new QueueCode(run, evaluator, uses);
    this.chooser = {
      fromMultiset: (...operands) => this.multisets.choose(...operands),
      fromQueues: (...operands) => this.queues.forEachHead(...operands),
    };
  }

  protected override block(statements: Block, scope: Scope): void {
    const before = new Set(this.withRoom);
    try {
      for (let next = 0; next < statements.length && !this.run.isOver;) next += this.step(statements, next, scope);
    } finally {
      for (const key of this.withRoom) if (!before.has(key)) this.withRoom.delete(key);
    }
  }

  /** Says how many statements it took. */
  private step(statements: Block, position: number, scope: Scope): number {
    const statement = statements[position];
    const { at } = statement;
    const operation = this.queueCode.operationAt(statements, position, scope);
    const drain = operation ? undefined : this.queueCode.drainAt(statements, position, scope);
    if (drain) {
      this.queues.forEachElement(drain.emptying.length, at, (value) =>
        this.block(drain.body, scope.with(drain.position, value)),
      );
      const after = this.queueCode.drainAt(statements, position, scope)?.emptying.length;
      if (!after || this.memory.keyOf(after) !== this.memory.keyOf(drain.emptying.length))
        unsupported("a loop that changes which queue it goes through is not translated", at);
      this.queues.perform(drain.emptying, scope);
      return 2;
    }
    if (operation) {
      const queue = this.memory.queueCountedBy(operation.length)!;
      if (operation.kind === "push")
        this.needsRoom(queue, withoutIndices(queue.leaves[0].name).replaceAll("[]", ""), at);
      this.queues.perform(operation, scope);
      return operation.statements.length;
    }
    const counted =
      statement.kind === "assert" && assertsCapacity(statement, statements) && this.countedBy(statement, scope);
    if (counted) {
      this.leaveOut(statement.message ?? `assertion on line ${at.line}`, at);
      this.withRoom.add(this.memory.keyOf(counted));
    } else if (statement.kind === "add") {
      const source = this.source(statement.operand, scope);
      const multiset = this.target(statement.multiset, scope);
      this.needsRoom(multiset, spelled(statement.multiset), at);
      this.elements.add(multiset, source, at);
    } else this.statement(statement, scope);
    return 1;
  }

  private leaveOut(name: string, at: Token): void {
    this.unproved.set(at, { name, at: positionOf(at) });
  }

  /** The multiset or the queue that it is about. Evaluating that records the other errors that it can have. */
  private countedBy({ condition }: Statement & { kind: "assert" }, scope: Scope): Place | undefined {
    const { at, left, right } = condition as TermOf<"binary">;
    const count = at.text[0] === "<" ? left : right;
    if (count.kind === "count") return this.evaluator.place(count.choice.multiset, scope);
    const isVariable =
      count.kind === "name"
        ? scope.find(count.at.text)?.kind === "place"
        : count.kind === "field" || count.kind === "element";
    return isVariable ? this.memory.queueCountedBy(this.evaluator.place(count, scope)) : undefined;
  }

  private needsRoom(container: Place, name: string, at: Token): void {
    const wasAsserted = this.withRoom.delete(this.memory.keyOf(container));
    if (!wasAsserted && !this.alwaysHasRoom(container)) this.leaveOut(`room in ${name}`, at);
  }

  /** Whether it is a multiset with no more slots than its capacity, at every size. */
  private alwaysHasRoom({ type, leaves, cases }: Place): boolean {
    if (type.kind !== "multiset") return false;
    return cases.every(({ offset }) => {
      const keys = this.memory
        .containerOf(leaves[offset])
        .slots.map((slot) => (slot.repeats ? Infinity : slot.keys.length));
      if (this.shapes.dependsOnNodes(type.constants))
        return (
          type.limit !== undefined &&
          type.limit === this.shapes.constant &&
          keys.length <= 1 &&
          keys.every((count) => count <= 1)
        );
      return keys.length <= type.capacity && keys.every((count) => count === 0);
    });
  }

  assignTerm(target: Place, source: Term, scope: Scope): void {
    this.assign(target, this.source(source, scope), source.at);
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
    const room = place && this.shapes.roomIn(place.type);
    // Where its bounds have to be checked, that takes all its nodes.
    const isRoomy = room?.plus === "all" && (room.minus === "all" || room.minus === 0);
    if (!place || !isRoomy || this.memory.queueCountedBy(place)) return false;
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
    const sets = [cell(1), this.shapes.isSigned(place.type) ? cell(2) : undefined];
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
      const room = shapes.roomIn(type)!;
      const fits = and([evaluator.counts.fits(plus, room.plus), evaluator.counts.fits(minus, room.minus)]);
      guessFails(run, not(fits), `the count on line ${at.line} stays in ${type.name}`, at);
      return store(
        () => not(whenUndefined(expr)),
        ([node]) => plus(node),
        ([node]) => minus(node),
      );
    }
    if (!isUnion(value) && !shapes.constantsOf(type)) return super.assign(target, asPlainNumber(value), at);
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
