// The model's names as those of a design. Each ends in a suffix or is in capitals, so none is a keyword.
import { identifier, Names } from "../sv/text.js";

const LONGEST_STEM = 80;

/** `cache[].exGntd` is `cache_ex_gntd`. The pack keeps the prefix `brab` to itself. */
export function snake(text: string): string {
  const words = identifier(text.replace(/([a-z0-9])([A-Z])/g, "$1_$2").slice(0, LONGEST_STEM)).toLowerCase();
  return /^(?!brab)[a-z]/.test(words) ? words : identifier(`x_${words}`);
}

export class DesignNames {
  private readonly names = new Names();

  signal(text: string, suffix: string): string {
    return this.names.fresh("", `${snake(text)}_${suffix}`);
  }

  constant(text: string, suffix: string): string {
    return this.names.fresh("", `${snake(text)}_${identifier(suffix)}`.toUpperCase());
  }
}

/** A loop variable that hides none of the `outer` ones. */
export function loopName(text: string, outer: Iterable<string>): string {
  const names = new Names();
  for (const name of outer) names.fresh("", name);
  return names.fresh("", /^[a-z]$/.test(text) ? text : `${snake(text)}_id`);
}
