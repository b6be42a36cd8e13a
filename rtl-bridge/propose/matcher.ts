// Ranks the design's signals for each variable, and chooses one only where it stands out.
import type { Variable } from "../../src/model/model.js";
import type { Encodings } from "./encodings.js";
import { isSameName, likeness, sharesWord, wordsOf, type Naming } from "./names.js";
import { SLOT, type Signal } from "./netlist.js";
import { cellOf, type Cell, type Extents } from "./shapes.js";
import { isEqual, type Measured, type Survey } from "./survey.js";
import { readingOf, type Reading } from "./values.js";

/** The score of a proposal, and its lead over any other signal, and over any other variable for that signal. */
const SURE = 0.75;
const LEAD = 0.1;
/** The least likeness worth a mention. */
export const FAINT = 0.2;
/** A model's state is in registers. A wire passes only with the very name. */
const WIRE = 0.85;
/** What a register gains by having the very name, and by being used with a name for every value. */
const SAME_NAME = 0.15;
const CONFIRMED = 0.3;
const ADDRESS_PARAMETER = /^(ways?|sets?|assoc\w*)$/;

export interface Named {
  readonly signal: Measured<Signal>;
  readonly likeness: number;
}

export interface Candidate extends Named, Cell {
  readonly reading: Reading;
  readonly score: number;
}

export interface Choice {
  readonly variable: Variable;
  /** Those that fit, the best first. */
  readonly candidates: readonly Candidate[];
  /** The best, if it stands out. Its reading may still be in doubt. */
  readonly best?: Candidate;
  /** Those that are named like it, but have another shape or width. */
  readonly misfits: readonly Named[];
  /** The RAM that seems to hold it, then those beside that. */
  readonly rams: readonly Measured<Signal>[];
}

function namingOf({ path, modules }: Signal): Naming {
  const parts = path.replaceAll(SLOT, " ").split(".").map(wordsOf);
  return { own: parts.at(-1)!, path: parts.slice(0, -1).flat(), context: modules.flatMap(wordsOf) };
}

/** Without the words that start every variable's name, as those of a record around the whole state do. */
function wantedWords(variables: readonly Variable[]): string[][] {
  const all = variables.map(({ name }) => wordsOf(name));
  const isShared = all.length > 2 && all.every((words) => words.length > 1 && words[0] === all[0][0]);
  return isShared ? all.map((words) => words.slice(1)) : all;
}

export class Matcher {
  /** For each variable: the signals that are named like it, and all registers. */
  readonly named: ReadonlyMap<Variable, readonly Named[]>;
  private readonly tags: readonly Measured<Signal>[];

  /** `isNodeCount` says that a parameter is named like a type of the model. */
  constructor(
    variables: readonly Variable[],
    private readonly design: Survey,
    private readonly encodings: Encodings,
    private readonly isNodeCount: (parameter: string) => boolean,
  ) {
    const namings = design.signals.map(namingOf);
    const rank = (wanted: readonly string[]): Named[] =>
      design.signals
        .map((signal, i) => {
          const plain = likeness(wanted, namings[i]);
          const gain = plain > 0 && isSameName(wanted, namings[i]) ? SAME_NAME : 0;
          return { signal, likeness: signal.isRegister ? plain + gain : plain * WIRE };
        })
        .filter((one) => one.likeness >= FAINT || one.signal.isRegister)
        .sort((a, b) => b.likeness - a.likeness);
    this.named = new Map(wantedWords(variables).map((words, i) => [variables[i], rank(words)]));
    this.tags = design.signals.filter(({ name, axes }) => axes.length > 0 && sharesWord(name, "tag"));
  }

  /** Whether one of its axes counts ways or sets, or is that of an array of tags. */
  isAddressed({ axes, counts, width }: Measured<Signal>): boolean {
    return [...counts, ...(axes.length === 0 && width[0] > 1 ? [width] : [])].some((count, i) => {
      const names = [...this.design.parameters].filter(([, size]) => isEqual(size, count)).map(([name]) => name);
      if (names.some(this.isNodeCount)) return false;
      if (names.some((name) => wordsOf(name).some((word) => ADDRESS_PARAMETER.test(word)))) return true;
      const isStorage = (kind?: string): boolean => kind === "packed" || kind === "unpacked";
      return (
        isStorage(axes[i]?.kind) &&
        this.tags.some((tag) => tag.counts.some((one, j) => isStorage(tag.axes[j].kind) && isEqual(one, count)))
      );
    });
  }

  private ramsFor(variable: Variable, rival: number): Measured<Signal>[] {
    const ram = this.named
      .get(variable)!
      .find(({ signal }) => signal.isRegister && signal.axes.length > 0 && this.isAddressed(signal));
    if (!ram || ram.likeness < FAINT || ram.likeness <= rival - LEAD) return [];
    const beside = this.design.signals.filter(
      (one) => one !== ram.signal && one.axes.length > 0 && sharesWord(one.name, "tag valid") && one.isRegister,
    );
    return [ram.signal, ...beside.filter((one) => this.isAddressed(one))];
  }

  private rank(variable: Variable, extents: Extents): Choice {
    const [fitting, misfits]: [Candidate[], Named[]] = [[], []];
    for (const named of this.named.get(variable)!) {
      const { signal } = named;
      const cell = cellOf(variable, signal, extents);
      const isRam = cell && variable.indices.length > 0 && this.isAddressed(signal);
      const reading = cell && !isRam && readingOf(variable.sort, signal, cell.width, extents, this.encodings);
      const bonus = reading && reading.isConfirmed && signal.isRegister ? CONFIRMED : 0;
      if (reading) fitting.push({ ...named, ...cell, reading, score: named.likeness + bonus });
      else if (named.likeness >= (signal.isRegister ? 2 * FAINT : SURE)) misfits.push(named);
    }
    // Slices of u_cache0.data are no rival to u_cache${i}.data.
    const members = new Set(fitting.flatMap(({ signal }) => signal.members ?? []));
    const candidates = fitting.filter(({ signal }) => !members.has(signal.path)).sort((a, b) => b.score - a.score);
    const [first, second] = candidates;
    const rams = this.ramsFor(variable, first && !first.reading.doubt ? first.likeness : 0);
    const standsOut = first?.score >= SURE && first.score - (second?.score ?? 0) >= LEAD && rams.length === 0;
    return { variable, candidates, misfits, rams, best: standsOut ? first : undefined };
  }

  choose(extents: Extents): Choice[] {
    const all = [...this.named.keys()].map((variable) => this.rank(variable, extents));
    return all.map((choice) => {
      const { best } = choice;
      const isRival = ({ candidates: [first] }: Choice): boolean =>
        first?.signal === best?.signal && first.score > best!.score - LEAD;
      return best && all.some((other) => other !== choice && isRival(other)) ? { ...choice, best: undefined } : choice;
    });
  }
}
