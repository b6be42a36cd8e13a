// Picks out the statements that together push to a queue, pop it or empty it.
import { interval, memo } from "../../../model/combinatorics.js";
import type { Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { isNumber, type Interval, type Type } from "../read/types.js";
import type { Token } from "../syntax/lexer.js";
import type { QueueUses } from "../syntax/queues.js";
import { blocksOf, substatements, subterms, termsOf, type Block, type Statement, type Term } from "../syntax/syntax.js";
import type { TranslatingEvaluator } from "./evaluate.js";
import type { TranslatingMemory } from "./memory.js";
import { effectOf, type Designated, type QueueEffect, type QueueShape } from "./queue-effects.js";

export interface QueueOperation extends QueueEffect {
  readonly statements: Block;
  readonly length: Place;
  /** The terms that name the queue and its length. */
  readonly names: readonly Term[];
}

/** A loop over all the elements of a queue, which is then emptied. */
export interface Drain {
  readonly position: Token;
  readonly body: Block;
  readonly emptying: QueueOperation;
}

const MOST_STATEMENTS = 32;
/** A capacity that grows with the nodes is tried up to this far beyond its own. Code with small numbers is uniform by then. */
const STRETCH = 8;
const LARGEST_NUMBER = 3;

export class QueueCode {
  constructor(
    private readonly run: Run,
    private readonly evaluator: TranslatingEvaluator,
    private readonly uses: QueueUses,
  ) {}

  /** The longest operation that the block starts with at this position. */
  operationAt(block: Block, start: number, scope: Scope): QueueOperation | undefined {
    const { lengthWrites } = this.uses;
    const candidates: Block[] = [];
    for (let end = start, counts = 0; end < Math.min(block.length, start + MOST_STATEMENTS); end++) {
      if (lengthWrites.has(block[end]) ? ++counts > 1 : !this.onlyWritesArrays(block[end])) break;
      if (counts > 0) candidates.unshift(block.slice(start, end + 1));
    }
    for (const statements of candidates) {
      const operation = this.operationOf(statements, scope);
      if (operation) return operation;
    }
    return undefined;
  }

  /** For `for i := first to length - 1 + first do ... end; length := 0`. The loop may end by undefining its element. */
  drainAt(block: Block, start: number, scope: Scope): Drain | undefined {
    const [loop, reset] = [block[start], block[start + 1]];
    if (loop.kind !== "for" || "type" in loop.quantifier || !this.uses.lengthWrites.has(reset)) return undefined;
    const { name, from, to, step } = loop.quantifier;
    const last = loop.body.at(-1);
    const undefines =
      last?.kind === "undefine" && last.target.kind === "element" && last.target.index.at.text === name.text;
    const body = undefines ? loop.body.slice(0, -1) : loop.body;
    if (step || substatements(body).some((one) => one.kind === "return" || this.uses.arrayWrites.has(one)))
      return undefined;
    const emptying = this.operationOf(undefines ? [{ ...loop, body: [last] }, reset] : [reset], scope);
    const queue = emptying?.kind === "empty" && (this.run.memory as TranslatingMemory).queueCountedBy(emptying.length);
    if (!queue) return undefined;
    const { low } = (queue.type as Type & { kind: "array" }).index as Interval;
    const [length, less] = to.kind === "binary" && to.at.text === "-" ? [to.left, Number(to.right.at.text)] : [to, 0];
    const place = this.resolver(scope, [])(length);
    const isWhole = Number(from.at.text) === low && less === 1 - low && place && this.isSame(place, emptying.length);
    return isWhole ? { position: name, body, emptying } : undefined;
  }

  private onlyWritesArrays(statement: Statement): boolean {
    return statement.kind === "for" || statement.kind === "if"
      ? blocksOf(statement).every((block) => block.every((one) => this.onlyWritesArrays(one)))
      : this.uses.arrayWrites.has(statement);
  }

  private operationOf(statements: Block, scope: Scope): QueueOperation | undefined {
    const memory = this.run.memory as TranslatingMemory;
    const all = substatements(statements);
    const rounds = all.flatMap((one) => (one.kind === "for" ? [one.quantifier.name.text] : []));
    const placeOf = this.resolver(scope, rounds);
    const counting = all.find((one) => this.uses.lengthWrites.has(one)) as Statement & { readonly target: Term };
    const length = placeOf(counting.target);
    const queue = length && memory.queueCountedBy(length);
    if (!queue || length.isReadOnly) return undefined;
    const names: Term[] = [];
    const designated = (term: Term): Designated | undefined => {
      const outer = term.kind === "field" ? designated(term.record) : term.kind === "element" && designated(term.array);
      if (outer && outer.kind === "array" && term.kind === "element")
        return { kind: "cell", index: term.index, fields: [] };
      if (outer && outer.kind === "cell" && term.kind === "field")
        return { ...outer, fields: [...outer.fields, term.at.text] };
      const place = outer ? undefined : placeOf(term);
      const kind = place && (this.isSame(place, length) ? "length" : this.isSame(place, queue) && "array");
      if (kind && !names.includes(term)) names.push(term);
      return kind ? { kind } : undefined;
    };
    const isOfQueue = (term: Term): boolean => {
      const place = placeOf(term);
      return place !== undefined && (memory.queueCountedBy(place) ?? memory.containerAt(place)?.length) !== undefined;
    };
    const terms = all.flatMap(termsOf).flatMap(subterms);
    const shapes = this.shapesOf(queue.type, length.type as Interval, scope, terms).map((one) => ({
      ...one,
      designated,
      isOfQueue,
    }));
    const effect = effectOf(statements, shapes);
    return effect && { ...effect, statements, length, names };
  }

  /** Gives the place that a term names, unless that depends on a loop or a call, or lies within a queue or a multiset. */
  private resolver(scope: Scope, rounds: readonly string[]): (term: Term) => Place | undefined {
    const memory = this.run.memory as TranslatingMemory;
    const places = new Map<Term, { place?: Place }>();
    const isSteady = (term: Term): boolean =>
      term.kind !== "call" && (term.kind !== "name" || !rounds.includes(term.at.text));
    const isPlain = (outer: Term): boolean => {
      const place = placeOf(outer);
      return place !== undefined && !memory.containerAt(place);
    };
    const isDesignator = (term: Term): boolean =>
      term.kind === "name"
        ? scope.find(term.at.text)?.kind === "place"
        : (term.kind === "field" && isPlain(term.record)) || (term.kind === "element" && isPlain(term.array));
    const placeOf = (term: Term): Place | undefined =>
      memo(places, term, () =>
        subterms(term).every(isSteady) && isDesignator(term) ? { place: this.evaluator.place(term, scope) } : {},
      ).place;
    return placeOf;
  }

  private isSame(a: Place, b: Place): boolean {
    const memory = this.run.memory as TranslatingMemory;
    const isOneVariable = a.leaves[a.cases[0].offset] === b.leaves[b.cases[0].offset];
    return a.type === b.type && isOneVariable && memory.keyOf(a) === memory.keyOf(b);
  }

  /** The queue as declared or, if its capacity grows with the nodes, at many capacities. */
  private shapesOf(
    array: Type,
    length: Interval,
    scope: Scope,
    terms: readonly Term[],
  ): Omit<QueueShape, "designated" | "isOfQueue">[] {
    const index = (array as Type & { kind: "array" }).index as Interval;
    const grows = (constants: ReadonlySet<string>): boolean => this.evaluator.shapes.dependsOnNodes(constants);
    const { upper } = index;
    const base =
      upper.kind === "binary" && "+-".includes(upper.at.text) && upper.right.kind === "number" ? upper.left : upper;
    const capacity = grows(index.constants) && base.kind === "name" ? base.at.text : undefined;
    const isLarge = ({ kind, at }: Term): boolean => kind === "number" && Number(at.text) > LARGEST_NUMBER;
    if (length.low !== 0 || grows(index.lowConstants) || (grows(index.constants) && (!capacity || terms.some(isLarge))))
      return [];
    return (capacity ? interval(index.low - index.high, STRETCH) : [0]).map((stretch) => ({
      first: index.low,
      last: index.high + stretch,
      mostElements: Math.min(index.high - index.low + 1 + stretch, grows(length.constants) ? Infinity : length.high),
      constant(name) {
        const meaning = scope.find(name);
        if (meaning?.kind !== "constant" || !isNumber(meaning.type)) return undefined;
        if (name === capacity) return scope.isLocal(name) ? undefined : meaning.value + stretch;
        return capacity || grows(meaning.constants) ? undefined : meaning.value;
      },
      range(quantifier) {
        const type = "type" in quantifier ? scope.simpleType(quantifier.type) : undefined;
        if (type === index) return [index.low, index.high + stretch];
        const isFixed = type?.kind === "range" && !capacity && !grows(type.constants) && !grows(type.lowConstants);
        return isFixed ? [type.low, type.high] : undefined;
      },
    }));
  }
}
