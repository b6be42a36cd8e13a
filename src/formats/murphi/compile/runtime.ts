// The functions that compiled code calls. Which error it was is for the interpreter to say, when it replays the run.
import { UNDEFINED, type MultisetPlace } from "./layout.js";

export const FAILURE = Symbol("an error in the model");

/** As source text, so that each program has its own copy for V8 to optimize. `s` is the memory. */
export const RUNTIME = `
function fail(){throw FAILURE}
function defined(x){return x===${UNDEFINED}?fail():x}
function within(x,low,high){return (low<=x&&x<=high)||x===${UNDEFINED}?x:fail()}
function among(x,positions){return x===${UNDEFINED}||positions[x]>=0?x:fail()}
function isWithin(x,low,high){return low<=x&&x<=high?1:0}
function divisor(x){return x===0?fail():x}
function number(x){if(x<=${UNDEFINED}||x>=${-UNDEFINED})throw new BeyondLimit("a number grows too large");return x}
function reserve(end){if(end>s.length)throw new BeyondLimit("calls are nested too deeply");return end}
function undefine(at,width){for(let i=0;i<width;i++)s[at+i]=${UNDEFINED}}
function copy(to,from,width){for(let i=0;i<width;i++)s[to+i]=s[from+i]}
function element(entry){return s[entry]===1?entry+1:fail()}
function freeEntry(at,capacity,stride){for(let i=0;i<capacity;i++,at+=stride)if(s[at]!==1)return at;return fail()}
`;

/** An insertion sort with the unused entries last. A rule leaves most multisets as they were. */
export function sortMultisets(memory: Int32Array, multisets: readonly MultisetPlace[]): void {
  for (const { offset, capacity, stride } of multisets) {
    for (let next = offset + stride; next < offset + capacity * stride; next += stride) {
      if (memory[next] !== 1) continue;
      for (let entry = next; entry > offset; entry -= stride) {
        let word = 0;
        while (word < stride && memory[entry + word] === memory[entry - stride + word]) word++;
        if (word === stride || memory[entry + word] < memory[entry - stride + word]) break;
        for (; word < stride; word++) {
          const moved = memory[entry + word];
          memory[entry + word] = memory[entry - stride + word];
          memory[entry - stride + word] = moved;
        }
      }
    }
  }
}
