// The translations of a file's networks, from the coarsest on. Each guess that fails leads to a finer one.
import { RandomSearch } from "../finite/written/random.js";
import type { Entry } from "../formats/json.js";
import { QUEUE_READINGS } from "../formats/murphi/syntax/queues.js";
import { twiceGuess } from "../formats/murphi/translate/elements.js";
import { COARSEST, slotsFor, stemOf, type Precision } from "../formats/murphi/translate/learn.js";
import { readSlots } from "../formats/murphi/translate/stored.js";
import { Translator } from "../formats/murphi/translate/translate.js";
import { instancesOf } from "../formats/murphi/written.js";
import { Unsupported } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { GUESS_PREFIX } from "../model/original.js";
import { Random } from "../model/random.js";
import { storedSlots, type Slots } from "../model/slots.js";
import type { WrittenFile } from "../model/written.js";
import { simplified } from "../translate/simplify.js";

const LEARNING_SIZES = [2, 3, 4];
const LEARNING_EFFORT = 2e7;
const MOST_REFINEMENTS = 8;

function spelling(slots: Slots): string {
  return JSON.stringify(storedSlots(slots));
}

/** The translation that a saved proof is of. */
export function translationSaved(file: WrittenFile, nodeType: string, saved: Entry): Model {
  const names = saved.members().map(({ key }) => key);
  const { compiled } = instancesOf(file, { sizes: new Map([[nodeType, LEARNING_SIZES[0]]]) });
  for (const reading of QUEUE_READINGS) {
    const translator = new Translator(file, nodeType, reading);
    const { observations, shapes } = translator;
    try {
      translator.observerAt(LEARNING_SIZES[0], compiled);
    } catch (error) {
      if (error instanceof Unsupported) continue;
      throw error;
    }
    if (observations.seen.size === names.length && names.every((name) => observations.seen.has(name)))
      return simplified(translator.translate(readSlots(saved, observations.seen, shapes)));
  }
  return saved.fail("these are not the multisets and queues of this file; prove the model again");
}

/** Its methods throw `Unsupported` where there is no translation. */
export class Translations {
  private translator: Translator;
  private precision = COARSEST;
  private slots: Slots = new Map();
  private refinements = 0;
  private readonly random = new Random(1);

  constructor(
    private readonly file: WrittenFile,
    private readonly nodeType: string,
    private effort = LEARNING_EFFORT,
  ) {
    this.translator = new Translator(file, nodeType, QUEUE_READINGS[0]);
  }

  /** What looks like a queue may be a list, and of a fixed length that is a plain array. So fewer are taken for queues next. */
  coarsest(): Model {
    let obstacle: Unsupported | undefined;
    for (const reading of QUEUE_READINGS) {
      const translator = obstacle ? new Translator(this.file, this.nodeType, reading) : this.translator;
      if (obstacle && translator.queueCount === this.translator.queueCount) continue;
      this.translator = translator;
      try {
        this.learn(LEARNING_SIZES);
        return this.translate(this.slotsWith(COARSEST));
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        obstacle ??= error;
      }
    }
    throw obstacle;
  }

  /** For when this property of the last translation can fail, in a run with so many nodes that the file does not have. */
  finer(broken: string, size: number): Model | undefined {
    if (this.refinements++ === MOST_REFINEMENTS) return undefined;
    const { precision } = this;
    const kinds = [...this.slots.values()].flatMap(({ kinds }) => kinds);
    const stems = kinds.filter((kind) => GUESS_PREFIX + twiceGuess(kind) === broken).map(stemOf);
    const ways: (() => Precision)[] = [
      () => ({ ...precision, fullyKeyed: new Set([...precision.fullyKeyed, ...stems]) }),
      () => ({ ...precision, ordersAll: true }),
      () => ({ ...precision, repeating: new Set([...precision.repeating, ...stems]) }),
      () => {
        this.effort *= 3;
        this.learn([...new Set([...LEARNING_SIZES, size])]);
        return precision;
      },
    ];
    for (const way of ways) {
      const finer = way();
      const slots = this.slotsWith(finer);
      if (spelling(slots) === spelling(this.slots)) continue;
      this.precision = finer;
      return this.translate(slots);
    }
    return undefined;
  }

  private learn(sizes: readonly number[]): void {
    for (const size of sizes) {
      const { compiled } = instancesOf(this.file, { sizes: new Map([[this.nodeType, size]]) });
      const search = new RandomSearch(compiled, this.random, this.translator.observerAt(size, compiled));
      // A run that fails, as for lack of room, does not end the learning.
      while (search.effort < this.effort && search.advance(this.effort)?.length);
    }
  }

  private slotsWith(precision: Precision): Slots {
    return slotsFor(this.translator.observations, this.translator.shapes, precision);
  }

  private translate(slots: Slots): Model {
    this.slots = slots;
    return simplified(this.translator.translate(slots));
  }
}
