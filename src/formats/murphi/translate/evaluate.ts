// Evaluates the expressions that have unions of nodes, counts of nodes and multisets in them.
import * as make from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import { SUFFIX } from "../../../model/slots.js";
import { BOOL } from "../../../model/sorts.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import { positionOf, unsupported } from "../../cursor.js";
import { Evaluator, type Call, type Domain } from "../read/evaluate.js";
import type { Case, Place } from "../read/memory.js";
import { defined, isMember, operate } from "../read/operators.js";
import type { Run } from "../read/run.js";
import type { Constant, Scope } from "../read/scope.js";
import { UNDEFINED, whenUndefined, withoutCase } from "../read/terms.js";
import type { Type } from "../read/types.js";
import { BOOLEAN, isNumber, membersOf, type Simple } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Quantifier, Term, TermOf } from "../syntax/syntax.js";
import { asPlainNumber, countOf, Counts, guessFails, isCount, LARGEST_COMPARED, type Count } from "./counts.js";
import type { TranslatingMemory } from "./memory.js";
import { fieldsOf, type NodeShapes } from "./shapes.js";
import { isUnion, Unions, type UnionValue } from "./unions.js";

/** What the evaluator asks of the multisets and the queues, which in turn execute assignments. */
interface MultisetReader {
  count(term: TermOf<"count">, scope: Scope): Count;
  element(multiset: Place, index: Term, scope: Scope): Place;
}

interface QueueReader {
  length(length: Place, queue: Place): Count;
  cell(queue: Place, index: Value, at: Token): Place;
}

const MIRRORED: Readonly<Record<string, string>> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

export class TranslatingEvaluator extends Evaluator {
  readonly unions: Unions;
  readonly counts: Counts;
  multisets!: MultisetReader;
  queues!: QueueReader;
  private readonly memory: TranslatingMemory;

  constructor(
    run: Run,
    call: Call,
    readonly shapes: NodeShapes,
  ) {
    super(run, call);
    this.unions = new Unions(run, shapes);
    this.memory = run.memory as TranslatingMemory;
    this.counts = new Counts(
      run,
      () => ({ name: "q", sort: this.memory.nodeSort }),
      (at) => this.anyOutcome(at),
    );
  }

  override load(operand: Value | Place, at: Token): Value {
    if (operand.kind === "value") return operand;
    const { type, leaves, cases } = operand;
    const queue = this.memory.queueCountedBy(operand);
    if (queue) return this.queues.length(operand, queue);
    const part = (position: number): ((indices: readonly Expr[]) => Expr) => this.run.memory.read(operand, position);
    const source = leaves[cases[0].offset]?.name.replace(/\[[^\]]+\]/g, "[]").replace(SUFFIX.defined, "");
    if (this.shapes.constantsOf(type)) return this.unions.of(type as Simple, part(0)([]), part(1)([]), source);
    if (!this.shapes.isCount(type)) return super.load(operand, at);
    const [plus, minus] = [part(1), this.shapes.isSigned(type) ? part(2) : undefined];
    const expr = make.ite(part(0)([]), make.TRUE, UNDEFINED);
    return countOf((node) => plus([node]), minus && ((node) => minus([node])), { expr, source });
  }

  override used(term: Term, scope: Scope): Value {
    return this.defined(this.copied(term, scope), term.at);
  }

  override compared(term: Term, scope: Scope): Value {
    const value = this.copied(term, scope);
    if (value.type.kind === "enum" && value.type.values.length === 0 && !isCount(value))
      unsupported(`to compare ${value.type.name} is not translated`, term.at);
    const mayPass =
      this.run.plan.purpose.comparesUndefined && (value.type.kind === "scalarset" || value.type.kind === "union");
    return mayPass ? value : this.defined(value, term.at);
  }

  defined(value: Value, at: Token): Value {
    const { expr } = defined(
      this.run,
      valueOf(isUnion(value) || isCount(value) ? BOOLEAN : value.type, value.expr, value.source),
      at,
    );
    return { ...value, expr };
  }

  override domainsOf(quantifier: Quantifier, scope: Scope): Domain[] {
    const [whole] = super.domainsOf(quantifier, scope);
    if (!this.shapes.constantsOf(whole.type)) return [whole];
    return membersOf(whole.type).map((type) => ({
      type,
      widened: (value) => this.unions.convert(value, whole.type, "", quantifier.name),
    }));
  }

  override element(array: Place, index: Value, at: Token): Place {
    const { run, shapes, unions } = this;
    const { type } = array;
    if (type.kind !== "array") return super.element(array, index, at);
    if (this.memory.containerAt(array)) return this.queues.cell(array, index, at);
    const claim = `the index on line ${at.line} stays in ${type.index.name}`;
    const known = ({ type: own, expr }: Value): Value =>
      valueOf(own, withoutCase(expr, UNDEFINED) ?? run.plan.firstOf(own));
    if (!shapes.constantsOf(type.index))
      return super.element(array, isUnion(index) ? known(unions.convert(index, type.index, claim, at)) : index, at);
    const { node, constant } = unions.convert(index, type.index, claim, at) as UnionValue;
    const part = (value: Value, when: Expr, skipped: number): Case[] => {
      if (make.isFalse(when)) return [];
      const cases = array.cases.map((one) => ({
        ...one,
        when: make.and([one.when, when]),
        offset: one.offset + skipped,
      }));
      return [...super.element({ ...array, type: { ...type, index: value.type }, cases }, known(value), at).cases];
    };
    const lacksNode = whenUndefined(node.expr);
    const cases = [...part(node, make.not(lacksNode), 0), ...part(constant, lacksNode, run.memory.width(type.element))];
    return { ...array, type: type.element, isUnnamed: type.isUnnamed, cases };
  }

  override operand(term: Term, scope: Scope): Value | Place {
    switch (term.kind) {
      case "count":
        return this.multisets.count(term, scope);
      case "element": {
        const whole = this.place(term.array, scope);
        if (whole.type.kind === "multiset") return this.multisets.element(whole, term.index, scope);
        return this.element(whole, this.used(term.index, scope), term.index.at);
      }
      case "ismember": {
        const [value, member] = [this.compared(term.operand, scope), scope.simpleType(term.type)];
        return valueOf(
          BOOLEAN,
          isUnion(value) ? this.unions.isMember(value, member, term.at) : isMember(this.run, value, member, term.at),
        );
      }
      case "binary":
        return this.binary(term, scope);
      default:
        return super.operand(term, scope);
    }
  }

  override equal(a: Value, b: Value, at: Token): Expr {
    if (isCount(a) || isCount(b)) unsupported("a switch on a count of nodes is not translated", at);
    return isUnion(a) || isUnion(b) ? this.unions.equal(a, b, at) : super.equal(a, b, at);
  }

  protected override either(condition: Expr, then: Value, otherwise: Value, at: Token): Value {
    if (isCount(then) || isCount(otherwise)) unsupported('"?" between counts of nodes is not translated', at);
    const type = [then, otherwise].find(isUnion)?.type;
    if (!type) return super.either(condition, then, otherwise, at);
    const claim = `the value on line ${at.line} is of ${type.name}`;
    const [a, b] = [then, otherwise].map((value, i) =>
      this.run.assuming(
        i === 0 ? condition : make.not(condition),
        () => this.unions.convert(value, type, claim, at) as UnionValue,
      ),
    );
    return this.unions.of(
      type,
      make.ite(condition, a.node.expr, b.node.expr),
      make.ite(condition, a.constant.expr, b.constant.expr),
    );
  }

  /** A plain number as a count. It can be 0, or 1 for the node that the code at hand is about. */
  asCount(value: Value, scope: Scope | undefined, at: Token): Count {
    if (isCount(value)) return value;
    const number = isNumber(value.type) && value.expr.op === "number" ? toNumber(value.expr.value) : undefined;
    if (number === 0) return countOf();
    if (number !== 1 || !scope) unsupported("a count of nodes is mixed with a number that is not translated", at);
    const node = this.nodeAtHand(scope, at);
    return countOf((other) => make.eq(other, node));
  }

  /** The node of the innermost loop, or else the first in the message that is being handled. */
  nodeAtHand(scope: Scope, at: Token): Expr {
    const { run, shapes } = this;
    const holdsNodes = (type: Type): boolean => type === shapes.nodes || shapes.constantsOf(type) !== undefined;
    const meanings = scope.localMeanings();
    const ofLoopsAndMessages = meanings.flatMap((meaning): (Value | Place)[] => {
      if (meaning.kind === "value") return "element" in meaning ? [meaning.element as Place] : [meaning];
      return meaning.kind === "place" && meaning.isReadOnly && meaning.type.kind === "record" ? [meaning] : [];
    });
    for (const whole of [...ofLoopsAndMessages, ...meanings.filter((meaning) => meaning.kind === "place")]) {
      const field = fieldsOf(whole.type)?.find(({ type }) => holdsNodes(type));
      if (!field) continue;
      const value = this.load(whole.kind === "place" ? this.fieldAt(whole, field.names, at) : whole, at);
      const { expr } = isUnion(value) ? value.node : value;
      guessFails(run, whenUndefined(expr), `what line ${at.line} counts is a node`, at);
      return withoutCase(expr, UNDEFINED) ?? run.plan.firstOf(shapes.nodes);
    }
    unsupported("a count changes by 1 here, and no node is at hand to count", at);
  }

  fieldAt(record: Place, names: readonly string[], at: Token): Place {
    return names.reduce((outer, text) => this.field(outer, { ...at, text }), record);
  }

  private binary({ at, left, right }: TermOf<"binary">, scope: Scope): Value {
    const { run, counts } = this;
    const op = at.text;
    const isComparison = "=!<>".includes(op[0]);
    // A limit may depend on the number of nodes, and then has no value of its own.
    const [leftLimit, rightLimit] = [left, right].map((term) => (isComparison ? limitIn(term, scope) : undefined));
    if (leftLimit && !rightLimit)
      return this.binary({ kind: "binary", at: { ...at, text: MIRRORED[op] ?? op }, left: right, right: left }, scope);
    const a = this.compared(left, scope);
    if (isCount(a) && rightLimit) {
      const isSmall =
        Math.abs(rightLimit.value) <= LARGEST_COMPARED && !this.shapes.dependsOnNodes(rightLimit.constants);
      return valueOf(BOOLEAN, isSmall ? counts.compare(a, op, rightLimit.value, at) : this.anyOutcome(at));
    }
    const b = this.compared(right, scope);
    if (isUnion(a) || isUnion(b))
      return valueOf(BOOLEAN, op === "!=" ? make.not(this.equal(a, b, at)) : this.equal(a, b, at));
    const numbers = [a, b].map(asPlainNumber);
    if (!numbers.some(isCount)) return operate(run, at, numbers[0], numbers[1]);
    if ("*/%".includes(op)) unsupported(`"${op}" on a count of nodes is not translated`, at);
    if ([a, b].some((one) => isCount(one) && one.others))
      unsupported("arithmetic on a number of messages is not translated", at);
    const [first, second] = [a, b].map((value) => this.asCount(value, isComparison ? undefined : scope, at));
    const sum = counts.sum(first, op === "+" ? second : counts.negated(second), at);
    return isComparison ? valueOf(BOOLEAN, counts.compare(sum, op, 0, at)) : sum;
  }

  /** For what the translation cannot tell, such as a test for room. That allows more runs, which is sound for safety. */
  anyOutcome(at: Token): Expr {
    const { selections, enclosing } = this.run;
    if (!selections || enclosing.length > MOST_INDICES)
      unsupported("a count is compared with a size outside a rule, or within three loops over nodes", at);
    const { inputs } = selections;
    const indices = enclosing.map(({ sort }) => sort);
    inputs.push({ name: `outcome ${inputs.length + 1}`, indices, sort: BOOL, optional: false, at: positionOf(at) });
    return make.read(inputs.at(-1)!, enclosing.map(make.bound));
  }
}

function limitIn(term: Term, scope: Scope): Constant | undefined {
  const isConstant = (part: Term): boolean => {
    if (part.kind === "binary") return "+-*/".includes(part.at.text) && isConstant(part.left) && isConstant(part.right);
    if (part.kind === "negate") return isConstant(part.operand);
    const meaning = part.kind === "name" ? scope.find(part.at.text) : undefined;
    return part.kind === "number" || (meaning?.kind === "constant" && isNumber(meaning.type));
  };
  return isConstant(term) ? scope.constant(term) : undefined;
}
