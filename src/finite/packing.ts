// How a state is packed into 32-bit words: a bounded slot takes the bits that it needs, and any other two whole words.
// The code that does so is generated. In it, `s` is the state, and the packed state starts at `w[a]`.
import { interval } from "../model/combinatorics.js";
import type { Slot, State } from "./instance.js";

type Packer = (state: State, words: Int32Array, at: number) => void;

interface Field {
  readonly word: number;
  readonly shift: number;
  /** None for a double. */
  readonly mask: number | undefined;
  readonly low: number;
}

const WIDEST_FIELD = 30;

export class Packing {
  /** The words of one state. */
  readonly width: number;
  readonly pack: Packer;
  readonly unpack: Packer;
  readonly fields: readonly Field[];

  constructor(readonly slots: readonly Slot[]) {
    let [word, shift] = [0, 0];
    this.fields = slots.map(({ low, high }): Field => {
      const bits = Math.max(1, Math.ceil(Math.log2(high - low + 1)));
      if (shift > 0 && shift + bits > WIDEST_FIELD) [word, shift] = [word + 1, 0];
      if (bits > WIDEST_FIELD) return { word: (word += 2) - 2, shift: 0, mask: undefined, low };
      return { word, shift: (shift += bits) - bits, mask: 2 ** bits - 1, low };
    });
    this.width = Math.max(1, word + Number(shift > 0));
    const clear = interval(0, this.width - 1).map((i) => `w[a+${i}]=0;`);
    this.pack = this.evaluate(`(s,w,a)=>{${clear.join("")}${this.storeCode([...slots.keys()])}}`);
    this.unpack = this.evaluate(`(s,w,a)=>{${this.loadCode()}}`);
  }

  /** Statements that pack these slots, and leave the others as they are. */
  storeCode(slots: readonly number[]): string {
    const words = new Map<number, { changed: number; terms: string }>();
    let doubles = "";
    for (const slot of slots) {
      const { word, shift, mask, low } = this.fields[slot];
      // Adding zero turns -0 into 0, so that equal numbers have equal bits.
      if (mask === undefined) doubles += `d[0]=s[${slot}]+0;w[a+${word}]=h[0];w[a+${word + 1}]=h[1];`;
      else {
        const { changed, terms } = words.get(word) ?? { changed: 0, terms: "" };
        words.set(word, { changed: changed | (mask << shift), terms: `${terms}|s[${slot}]-(${low})<<${shift}` });
      }
    }
    const stores = [...words].map(([word, { changed, terms }]) => `w[a+${word}]=w[a+${word}]&${~changed}${terms};`);
    return stores.join("") + doubles;
  }

  /** The value of an expression that holds `storeCode`. It can use the names of `scope`. */
  evaluate<T>(code: string, scope: Readonly<Record<string, unknown>> = {}): T {
    const body = `const d=new Float64Array(1),h=new Int32Array(d.buffer);return ${code}`;
    return new Function(...Object.keys(scope), body)(...Object.values(scope));
  }

  private loadCode(): string {
    const loads = this.fields.map(({ word, shift, mask, low }, slot) =>
      mask === undefined
        ? `h[0]=w[a+${word}];h[1]=w[a+${word + 1}];s[${slot}]=d[0];`
        : `s[${slot}]=(w[a+${word}]>>${shift}&${mask})+(${low});`,
    );
    return loads.join("");
  }
}
