// Guessing an invariant: the smallest part of a cube that the oracle has never seen.
// A part must leave out, for each state that the oracle has shown, some literal false there. So the search is for a
// smallest hitting set, and asks the oracle only about parts that all its earlier answers allow.
import { subsets } from "../model/combinatorics.js";
import { impliedComparisons, isPlain } from "./comparisons.js";
import { Coverage } from "./coverage.js";
import { canonicalKey, compact, impliedEqualities, type Cube } from "./cube.js";
import { canBeNone, type Literal, type Process } from "./literals.js";
import type { Oracle } from "./oracle.js";
import type { CubeSystem } from "./system.js";
import { leadsOut, Wiring } from "./wiring.js";

const MOST_LITERALS = 6;
/** A part is a bit mask over the literals. */
const MOST_OPTIONS = 30;

/** The search for a guess about some of a cube's processes. */
interface Scope {
  readonly cube: Cube;
  readonly options: readonly Literal[];
  /** The options that speak only of those processes. */
  readonly allowed: number;
  /** Their wiring, which is part of every guess. */
  readonly kept: readonly Literal[];
  /** A part inside one of these is no good. */
  readonly seen: number[];
}

export class Guesser {
  private readonly refuted = new Set<string>();
  private readonly coverage: Coverage;
  private readonly wiring: Wiring;

  constructor(
    private readonly system: CubeSystem,
    private readonly oracle: Oracle,
    private readonly mayBeInitial = (guess: Cube): boolean => system.initialPart(guess) !== undefined,
  ) {
    this.coverage = new Coverage(system.vocabulary);
    this.wiring = new Wiring(system.model);
  }

  /** Never guesses this cube again. */
  reject(guess: Cube): void {
    this.refuted.add(canonicalKey(this.system.vocabulary, guess));
  }

  /** A cube that holds all the states of `cube` and more, and still seems unreachable. */
  guess(cube: Cube): Cube | undefined {
    return this.candidateFor(cube) ?? this.partOf(cube, cube.literals.length - 1);
  }

  /** Sums with offsets are a last resort: each step backwards tends to shift them into yet another guess. */
  partOf(cube: Cube, mostLiteralsOverAllProcesses: number): Cube | undefined {
    const { vocabulary } = this.system;
    const all = [...cube.literals, ...impliedComparisons(vocabulary, cube), ...impliedEqualities(vocabulary, cube)];
    const options = all.filter((literal) => !this.wiring.has(literal));
    if (options.length < all.length) this.oracle.prepare?.({ census: cube.census, literals: this.wiring.of(cube) });
    const plain = options.filter(isPlain);
    if (plain.length === options.length) return this.smallestPart(cube, options, mostLiteralsOverAllProcesses);
    return this.smallestPart(cube, plain, Infinity) ?? this.smallestPart(cube, options, mostLiteralsOverAllProcesses);
  }

  private candidateFor(cube: Cube): Cube | undefined {
    const found = this.oracle.candidates.length ? this.coverage.subsumers(cube, this.oracle.candidates) : [];
    return found.find((candidate) => this.isNew(candidate.cube) && !this.oracle.witness(candidate.cube))?.cube;
  }

  private isNew(guess: Cube): boolean {
    return !this.refuted.has(canonicalKey(this.system.vocabulary, guess)) && !this.mayBeInitial(guess);
  }

  /** Lets each literal allow every further value that the oracle has not seen there either. */
  private widened(guess: Cube): Cube {
    for (const [i, { atom }] of guess.literals.entries()) {
      if (this.wiring.has(guess.literals[i])) continue;
      for (let bit = 1; !atom.terms.some(canBeNone) && bit < atom.full; bit <<= 1) {
        const literal = this.system.vocabulary.literal(atom, guess.literals[i].mask | bit);
        if (typeof literal === "boolean" || literal === guess.literals[i]) continue;
        const wider = { census: guess.census, literals: guess.literals.with(i, literal) };
        if (!this.oracle.witness(wider, wider.literals) && this.isNew(wider)) guess = wider;
      }
    }
    return guess;
  }

  private smallestPart(
    cube: Cube,
    allOptions: readonly Literal[],
    mostLiteralsOverAllProcesses: number,
  ): Cube | undefined {
    const { vocabulary } = this.system;
    const options = allOptions.slice(0, MOST_OPTIONS);
    const wiring = this.wiring.of(cube);
    const processes = vocabulary.freeProcesses(cube.census);
    const seenAnywhere: number[] = [];
    const scopeOf = (chosen: readonly Process[]): Scope => {
      const isWithin = ({ atom }: Literal): boolean =>
        atom.processes.every((one) => chosen.includes(one) || !processes.includes(one));
      const seen = wiring.length > 0 ? [] : seenAnywhere;
      return { cube, options, allowed: maskOf(options, isWithin), kept: wiring.filter(isWithin), seen };
    };
    for (let count = 0; count <= Math.min(processes.length, this.oracle.mostProcesses); count++) {
      const scopes = subsets(processes, count)
        .filter((chosen) => !leadsOut(wiring, chosen))
        .map(scopeOf);
      const mostLiterals = Math.min(MOST_LITERALS, count < processes.length ? Infinity : mostLiteralsOverAllProcesses);
      for (let size = 1; size <= mostLiterals; size++) {
        for (const scope of scopes) {
          const guess = this.extend(scope, 0, scope.allowed, size);
          if (guess) return guess;
        }
      }
    }
    return undefined;
  }

  /** A guess made of `part` and at most `room` more of the `allowed` options. */
  private extend(scope: Scope, part: number, allowed: number, room: number): Cube | undefined {
    const { vocabulary } = this.system;
    const { cube, options, kept, seen } = scope;
    vocabulary.effort.spent += 2 + (seen.length >> 2);
    let blocker = seen.find((mask) => (part & ~mask) === 0);
    if (blocker === undefined) {
      const literals = [...options.filter((_, i) => (part >> i) & 1), ...kept];
      const witness = this.oracle.witness(cube, literals);
      const guess = witness ? undefined : compact(vocabulary, literals).cube;
      if (guess && this.isNew(guess)) return this.widened(guess);
      seen.push((blocker = part | (witness ? maskOf(options, witness) : 0)));
    }
    for (let rest = room > 0 ? allowed & ~blocker : 0; rest !== 0; rest &= rest - 1) {
      const next = rest & -rest;
      allowed &= ~next;
      const guess = this.extend(scope, part | next, allowed, room - 1);
      if (guess) return guess;
    }
    return undefined;
  }
}

function maskOf(options: readonly Literal[], holds: (literal: Literal) => boolean): number {
  return options.reduce((mask, literal, i) => (holds(literal) ? mask | (1 << i) : mask), 0);
}
