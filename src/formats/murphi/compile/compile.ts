// Compiles one instance of a Murphi file to JavaScript, with no model in between. That takes all of the language.
import type { Position } from "../../../model/errors.js";
import type { CompiledInstance, FlatState } from "../../../model/written.js";
import { BeyondLimit } from "../../../model/written.js";
import { positionOf, refuse, unsupported } from "../../cursor.js";
import type { Globals } from "../read/parameters.js";
import type { Simple } from "../read/types.js";
import { flatten, type ItemOf, type Nested, type Program, type Term } from "../syntax/syntax.js";
import { Frame, MOST_WORDS, type Names } from "./frame.js";
import { Layout, UNDEFINED, type MultisetPlace } from "./layout.js";
import { FAILURE, RUNTIME, sortMultisets } from "./runtime.js";
import { StatementCompiler, type Assertion } from "./statements.js";
import { TermCompiler } from "./terms.js";

/** Each loops over its own rulesets. A rule calls `reached` with each successor if `fires`, and says whether it is enabled. */
interface Functions {
  readonly starts: readonly (() => void)[];
  readonly invariants: readonly (() => void)[];
  readonly rules: readonly ((fires: boolean) => boolean)[];
}

const STACK_WORDS = 1 << 16;

export class CompiledMurphi implements CompiledInstance {
  readonly width: number;
  readonly undefined = UNDEFINED;
  readonly lows: readonly number[];
  readonly rules: readonly { name: string; at: Position; priority: number }[];
  readonly assertions: readonly Assertion[];
  private readonly layout = new Layout();
  private readonly words: (Simple | undefined)[] = [];
  private readonly multisets: MultisetPlace[] = [];
  private readonly memory: Int32Array;
  private readonly functions: Functions;
  private onReached: () => void = () => {};

  constructor(program: Program, globals: Globals) {
    const { layout, words } = this;
    const terms = new TermCompiler(layout, program.comparesUndefined);
    const statements = new StatementCompiler(terms);
    const names: Names = globals.scope.forReading();
    for (const { name, type, isUnnamed } of globals.variables) {
      if (words.length + layout.width(type) > MOST_WORDS) unsupported(`the state has over ${MOST_WORDS} parts`, name);
      names.define(name, { kind: "code", type, text: String(words.length), owner: "state", isUnnamed });
      layout.words(type, words, this.multisets);
    }
    this.width = words.length;
    this.lows = words.map((type) => (type ? Math.min(...layout.runs(type).map(({ low }) => low)) : 1));
    const wide = words.find((type) => type?.kind === "range" && Math.max(-type.low, type.high) >= -UNDEFINED / 2);
    if (wide?.kind === "range") unsupported("this subrange is too wide for a search of the file as written", wide.at);

    const routines = statements.routines(program.declarations, names);
    const items = flatten(program.items);
    const ofKind = (kind: string): Nested[] => items.filter(({ item }) => item.kind === kind);
    if (ofKind("startstate").length === 0) refuse("the model has no start state", program.end);
    const priorityOf = ({ item }: Nested): number => ("priority" in item && item.priority) || 0;
    const rules = ofKind("rule").sort((a, b) => priorityOf(a) - priorityOf(b));
    const list = (some: readonly Nested[]): string =>
      `[${some.map((one) => this.item(one, names, terms, statements)).join(",\n")}]`;
    const exported = `{starts:${list(ofKind("startstate"))},invariants:${list(["invariant", "canReach", "leadsTo"].flatMap(ofKind))},rules:${list(rules)}}`;
    const tables = [...terms.tables].map(([text, name]) => `const ${name}=${text};`).join("");

    this.rules = rules.map((nested) => {
      const { name, at } = nested.item as ItemOf<"rule">;
      return { name: name ?? `rule on line ${at.line}`, at: positionOf(at), priority: priorityOf(nested) };
    });
    this.assertions = statements.assertions;
    this.memory = new Int32Array(this.width + MOST_WORDS + STACK_WORDS);
    const factory = new Function(
      "s",
      "reached",
      "FAILURE",
      "BeyondLimit",
      `"use strict";${RUNTIME}${tables}${routines}\nreturn ${exported}`,
    );
    this.functions = factory(this.memory, () => this.onReached(), FAILURE, BeyondLimit);
  }

  starts(reached: (state: Int32Array) => void): boolean {
    const blank = new Int32Array(this.width).fill(UNDEFINED);
    return this.from(blank, reached, () => this.functions.starts.forEach((start) => start()));
  }

  expand(state: Int32Array, reached: (state: Int32Array, rule: number) => void): boolean {
    const { functions, rules } = this;
    let rule = 0;
    return this.from(
      state,
      (next) => reached(next, rule),
      () => {
        for (const invariant of functions.invariants) invariant();
        for (let first = Infinity; rule < rules.length; rule++) {
          const { priority } = rules[rule];
          if (functions.rules[rule](priority <= first)) first = Math.min(first, priority);
        }
      },
    );
  }

  decode(state: Int32Array): FlatState {
    return this.words.map((type, i) => {
      if (state[i] === UNDEFINED) return undefined;
      return !type || type.kind === "boolean"
        ? state[i] === 1
        : type.kind === "range"
          ? state[i]
          : this.layout.names[state[i]];
    });
  }

  private from(state: Int32Array, reached: (state: Int32Array) => void, run: () => void): boolean {
    const { memory, multisets } = this;
    memory.set(state);
    this.onReached = () => {
      sortMultisets(memory, multisets);
      reached(memory);
      memory.set(state);
    };
    try {
      run();
      return true;
    } catch (error) {
      if (error === FAILURE) return false;
      throw error instanceof RangeError && /call stack/.test(error.message)
        ? new BeyondLimit("calls are nested too deeply")
        : error;
    }
  }

  private item({ item, within }: Nested, globals: Names, terms: TermCompiler, statements: StatementCompiler): string {
    const frame = new Frame(terms.identifier());
    const code = statements.inFrame(frame, () => {
      let [opening, names] = ["", globals];
      for (const wrapper of within) {
        const isAlias = "value" in wrapper;
        const next = isAlias
          ? terms.alias(wrapper, names)
          : "multiset" in wrapper
            ? terms.choice(wrapper, terms.place(wrapper.multiset, names), names)
            : terms.loop(wrapper, names);
        [opening, names] = [opening + (isAlias ? `{${next.head}` : `${next.head}{`), next.names];
      }
      const observe = (term: Term | undefined): string => {
        const holds = term ? terms.condition(term, names) : "1";
        return frame.writes.has("state")
          ? refuse("this condition calls a function that changes the state", (term ?? item).at)
          : holds;
      };
      let inner = "";
      if (item.kind === "invariant") inner = `if(!${observe(item.holds)})fail();`;
      else if (item.kind === "canReach" || item.kind === "leadsTo")
        inner = `${observe(item.from)};${observe(item.to)};`;
      else if (item.kind === "rule")
        inner = `if(${observe(item.guard)}){isEnabled=true;if(fires){${statements.body(item, names)}reached()}}`;
      else if (item.kind === "startstate") inner = `${statements.body(item, names)}reached();`;
      return opening + inner + "}".repeat(within.length);
    });
    return `(fires)=>{let isEnabled=false;const ${frame.base}=${this.width};${code}return isEnabled}`;
  }
}
