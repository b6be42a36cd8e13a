// The successors of a batch of states, packed. A move fires in place and is undone, and only the slots that it writes
// are packed anew. The loop over the moves is unrolled, so that V8 sees one guard at each call and can inline it.
import type { CompiledMove } from "../compile.js";
import type { State } from "../instance.js";
import type { Packing } from "../packing.js";
import { doubled } from "../state-set.js";
import { Firings } from "./firings.js";

type Expander = (state: State, into: Successors) => void;

/** V8 inlines only so much into one function. */
const MOVES_PER_FUNCTION = 6;
const FIRST_CAPACITY = 16;

function moveCode(packing: Packing, { inputs, writes }: CompiledMove, firing: number, name: number): string {
  const slots = writes.map(({ slot }) => slot);
  const save = slots.map((slot) => `const was${slot}=s[${slot}];`).join("");
  const undo = slots.map((slot) => `s[${slot}]=was${slot};`).join("");
  const emit = `const a=into.push(${firing}${inputs.length ? "+k" : ""}),w=into.words;${packing.storeCode(slots)}`;
  const step = (i: string): string => `if(enabled${name}(s,${i})){${save}fire${name}(s,${i});${emit}${undo}}`;
  return inputs.length ? `for(let k=0;k<choices${name}.length;k++)${step(`choices${name}[k]`)}` : step("undefined");
}

export class Successors {
  count = 0;
  /** Successor `i` starts at `words[i * width]`, and comes of firing number `firings[i]`. */
  words: Int32Array;
  firings = new Int32Array(FIRST_CAPACITY);
  private readonly width: number;
  private readonly expanders: Expander[] = [];
  private readonly source: Int32Array;

  constructor(packing: Packing, { moves, choices, firsts }: Firings) {
    this.width = packing.width;
    this.words = new Int32Array(FIRST_CAPACITY * this.width);
    this.source = new Int32Array(this.width);
    for (let first = 0; first < moves.length; first += MOVES_PER_FUNCTION) {
      const group = moves.slice(first, first + MOVES_PER_FUNCTION);
      const names = group.map(
        (_, i) => `const {enabled:enabled${i},fire:fire${i}}=group[${i}],choices${i}=choices[${first + i}];`,
      );
      const steps = group.map((move, i) => moveCode(packing, move, firsts[first + i], i));
      const code = `(()=>{${names.join("")}return (s,into)=>{${steps.join("")}}})()`;
      this.expanders.push(packing.evaluate(code, { group, choices }));
    }
  }

  /** Adds the successors of a state, given both unpacked and as it lies at `words[at]`. Says whether any differs from it. */
  expand(state: State, words: Int32Array, at: number): boolean {
    const { expanders, source, width, count: first } = this;
    for (let word = 0; word < width; word++) source[word] = words[at + word];
    for (let i = 0; i < expanders.length; i++) expanders[i](state, this);
    for (let i = first; i < this.count; i++)
      for (let word = 0; word < width; word++) if (this.words[i * width + word] !== source[word]) return true;
    return false;
  }

  /** For the generated code: adds a copy of the state that is being expanded, and says where it starts. */
  push(firing: number): number {
    if (this.count === this.firings.length) [this.words, this.firings] = [doubled(this.words), doubled(this.firings)];
    const { words, source, width } = this;
    const at = this.count * width;
    for (let word = 0; word < width; word++) words[at + word] = source[word];
    this.firings[this.count++] = firing;
    return at;
  }
}
