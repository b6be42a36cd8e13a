// Murphi's terms as JavaScript, with their types checked. `runtime.ts` has the functions that this code calls.
import { interval, memo } from "../../../model/combinatorics.js";
import { suggestion, type Position } from "../../../model/errors.js";
import { refuse, unsupported } from "../../cursor.js";
import {
  BOOLEAN,
  haveSameLayout,
  INTEGER,
  isNumber,
  isSimple,
  membersOf,
  sizeOf,
  type Multiset,
  type Simple,
  type Type,
} from "../read/types.js";
import type { Token } from "../syntax/lexer.js";
import type { Alias, Choice, Quantifier, Term, TermOf } from "../syntax/syntax.js";
import type { Code, Frame, Names } from "./frame.js";
import { UNDEFINED, type Layout } from "./layout.js";

export type SimpleCode = Code & { readonly type: Simple };

/** The head of a loop, to be followed by one statement, and the names within it. */
export interface Loop {
  readonly head: string;
  readonly names: Names;
}

const LARGEST_NUMBER = 2 ** 29;

const valueOf = (type: Simple, text: string, isOptional?: boolean): SimpleCode => ({
  kind: "code",
  type,
  text,
  isOptional,
});

export class TermCompiler {
  /** That of the code being compiled. */
  frame!: Frame;
  /** The arrays of numbers that the code needs: their names, by their text. */
  readonly tables = new Map<string, string>();
  private identifiers = 0;

  constructor(
    readonly layout: Layout,
    private readonly comparesUndefined: boolean,
  ) {}

  identifier(): string {
    return `v${this.identifiers++}`;
  }

  condition(term: Term, names: Names): string {
    const { type, text } = this.used(term, names);
    return type === BOOLEAN ? text : refuse(`expected a condition, but this is a value of ${type.name}`, term.at);
  }

  /** A simple value, where undefined is an error. */
  used(term: Term, names: Names): SimpleCode {
    const { type, text, isOptional } = this.load(this.operand(term, names), term.at);
    return valueOf(type, isOptional ? `defined(${text})` : text);
  }

  /** The same, but an undefined node passes where the file's dialect lets it. */
  compared(term: Term, names: Names): SimpleCode {
    const value = this.load(this.operand(term, names), term.at);
    const mayPass = this.comparesUndefined && (value.type.kind === "scalarset" || value.type.kind === "union");
    return mayPass || !value.isOptional ? value : valueOf(value.type, `defined(${value.text})`);
  }

  place(term: Term, names: Names): Code {
    const operand = this.operand(term, names);
    return operand.owner ? operand : refuse("expected a variable or a part of one", term.at);
  }

  target(term: Term, names: Names): Code {
    const place = this.place(term, names);
    this.frame.writes.add(place.owner);
    return place.isReadOnly
      ? refuse('this cannot be changed: it is not a variable or a "var" parameter', term.at)
      : place;
  }

  /** Nothing stands for CMurphi's word `undefined`. */
  source(term: Term, names: Names): Code | undefined {
    const isWord = term.kind === "name" && term.at.text.toLowerCase() === "undefined" && !names.find(term.at.text);
    return isWord ? undefined : this.operand(term, names);
  }

  /** An expression that stores the source at an address. */
  store(type: Type, address: string, source: Code | undefined, at: Position): string {
    const width = this.layout.width(type);
    if (isSimple(type)) return `s[${address}]=${this.converted(source, type, at)}`;
    if (!source) return `undefine(${address},${width})`;
    if (!source.owner || !haveSameLayout(type, source.type))
      refuse(`this value does not have the type of what it is assigned to, ${type.name}`, at);
    return `copy(${address},${source.text},${width})`;
  }

  /** An undefined value stays so, and one that the type lacks is an error. */
  converted(source: Code | undefined, to: Simple, at: Position): string {
    if (!source) return `(${UNDEFINED})`;
    const { type, text } = this.load(source, at);
    this.checkComparable(type, to, at);
    const runs = this.layout.runs(to);
    const fits =
      type.kind !== "integer" &&
      this.layout.runs(type).every((own) => runs.some(({ low, high }) => low <= own.low && own.high <= high));
    if (fits) return text;
    return runs.length === 1 ? `within(${text},${runs[0].low},${runs[0].high})` : `among(${text},${this.table(runs)})`;
  }

  checkComparable(a: Simple, b: Simple, at: Position): void {
    if ((isNumber(a) && isNumber(b)) || membersOf(a).some((member) => membersOf(b).includes(member))) return;
    refuse(`expected a value of ${b.name}, but this is of ${a.name}`, at);
  }

  /** A declaration that evaluates the term once, and what then stands for it. */
  bound(code: Code): [declaration: string, code: Code] {
    const text = this.identifier();
    return [`const ${text}=${code.text};`, { ...code, text }];
  }

  alias({ name, value }: Alias, names: Names): Loop {
    const operand = this.operand(value, names);
    const [head, code] = this.bound(operand);
    return { head, names: names.with(name, code) };
  }

  loop(quantifier: Quantifier, names: Names): Loop {
    const [v, last] = [this.identifier(), this.identifier()];
    if ("type" in quantifier) {
      const type = names.simpleType(quantifier.type);
      const runs = this.layout.runs(type);
      const next = runs.slice(1).reduce((rest, { low }, i) => `${v}===${runs[i].high}?${low}:${rest}`, `${v}+1`);
      const head = `for(let ${v}=${runs[0].low},${last}=${sizeOf(type)};${last}>0;${last}--,${v}=${next})`;
      return { head, names: names.with(quantifier.name, valueOf(type, v)) };
    }
    const step = quantifier.step ? names.constant(quantifier.step, INTEGER).value : 1;
    if (step === 0) refuse("the step must be a constant other than 0", quantifier.name);
    const [from, to] = [this.number(quantifier.from, names), this.number(quantifier.to, names)];
    const head = `for(let ${v}=${from},${last}=${to};${v}${step > 0 ? "<=" : ">="}${last};${v}+=${step})`;
    return { head, names: names.with(quantifier.name, valueOf(INTEGER, v)) };
  }

  /** Over the entries that are in use. `entry` is the address of the current one. */
  choice({ name }: Choice, multiset: Code, names: Names): Loop & { entry: string; stride: number } {
    const type = this.multisetType(multiset, name);
    const [v, entry, stride] = [this.identifier(), this.identifier(), this.layout.width(type.element) + 1];
    const head = `for(let ${v}=0,${entry}=${multiset.text};${v}<${type.capacity};${v}++,${entry}+=${stride})if(s[${entry}]===1)`;
    return { head, entry, stride, names: names.with(name, { ...valueOf(INTEGER, v), chooses: type }) };
  }

  multisetType({ type }: Code, at: Position): Multiset {
    return type.kind === "multiset" ? type : refuse(`expected a multiset, but this is a value of ${type.name}`, at);
  }

  element(whole: Code, index: Term, names: Names): Code {
    const { type: outer } = whole;
    if (outer.kind !== "array" && outer.kind !== "multiset") refuse("only an array takes an index", index.at);
    const { element: type, isUnnamed } = outer;
    const width = this.layout.width(type);
    if (outer.kind === "multiset") {
      const { chooses, text } = this.operand(index, names);
      if (!chooses || !haveSameLayout(chooses, outer))
        refuse("a multiset takes only an index that chooses from it", index.at);
      return { ...whole, type, isUnnamed, text: `element(${whole.text}+${text}*${width + 1})` };
    }
    const value = this.converted(this.used(index, names), outer.index, index.at);
    const runs = this.layout.runs(outer.index);
    const position = runs.length === 1 ? `(${value}-(${runs[0].low}))` : `${this.table(runs)}[${value}]`;
    return { ...whole, type, isUnnamed, text: `(${whole.text}+${position}*${width})` };
  }

  tableOf(values: readonly number[]): string {
    return memo(this.tables, `Int32Array.from([${values}])`, () => this.identifier());
  }

  /** From a code to its position in a union, or -1. */
  private table(runs: readonly { low: number; high: number }[]): string {
    const codes = runs.flatMap(({ low, high }) => interval(low, high));
    return this.tableOf(interval(0, Math.max(...codes)).map((code) => codes.indexOf(code)));
  }

  operand(term: Term, names: Names): Code {
    const { at } = term;
    switch (term.kind) {
      case "number":
        return this.literal(Number(at.text), at);
      case "truth":
        return valueOf(BOOLEAN, at.text === "true" ? "1" : "0");
      case "name": {
        const meaning = names.lookUp(at);
        if (meaning.kind === "type" || meaning.kind === "routine") refuse(`"${at.text}" is not a value`, at);
        if (meaning.kind === "code") return meaning;
        return meaning.type === INTEGER
          ? this.literal(meaning.value, at)
          : valueOf(meaning.type, String(this.layout.least(meaning.type) + meaning.value));
      }
      case "field":
        return this.field(this.place(term.record, names), at);
      case "element":
        return this.element(this.place(term.array, names), term.index, names);
      case "call": {
        const { type, ...call } = this.call(at, term.args, names);
        return type ? { ...call, type } : refuse(`the procedure "${at.text}" has no value`, at);
      }
      case "not":
        return valueOf(BOOLEAN, `(${this.condition(term.operand, names)}^1)`);
      case "negate":
        return valueOf(INTEGER, `(0-${this.number(term.operand, names)})`);
      case "isundefined":
        return valueOf(BOOLEAN, `(${this.load(this.operand(term.operand, names), at).text}===${UNDEFINED}?1:0)`);
      case "ismember": {
        const [{ type, text }, member] = [this.compared(term.operand, names), names.simpleType(term.type)];
        if (!membersOf(type).includes(member)) refuse(`${member.name} is not a member of ${type.name}`, at);
        const [{ low, high }] = this.layout.runs(member);
        return valueOf(BOOLEAN, `isWithin(${text},${low},${high})`);
      }
      case "and":
      case "or":
        return valueOf(
          BOOLEAN,
          `(${term.operands.map((one) => this.condition(one, names)).join(term.kind === "and" ? "&&" : "||")})`,
        );
      case "binary":
        return this.binary(term, names);
      case "conditional": {
        const [test, a, b] = [
          this.condition(term.condition, names),
          this.compared(term.then, names),
          this.compared(term.otherwise, names),
        ];
        this.checkComparable(b.type, a.type, at);
        const type =
          a.type !== b.type && isNumber(a.type)
            ? INTEGER
            : membersOf(b.type).length > membersOf(a.type).length
              ? b.type
              : a.type;
        return valueOf(type, `(${test}?${a.text}:${b.text})`, a.isOptional || b.isOptional);
      }
      case "forall":
      case "exists": {
        const { head, names: inner } = this.loop(term.quantifier, names);
        const decisive = Number(term.kind === "exists");
        return valueOf(
          BOOLEAN,
          `(()=>{${head}if(${this.condition(term.body, inner)}===${decisive})return ${decisive};return ${1 - decisive}})()`,
        );
      }
      case "count": {
        const { head, names: inner } = this.choice(term.choice, this.place(term.choice.multiset, names), names);
        return valueOf(INTEGER, `(()=>{let n=0;${head}n+=${this.condition(term.condition, inner)};return n})()`);
      }
    }
  }

  /** Arguments are passed as in CMurphi: only a simple one of another type than its parameter is copied. */
  call(name: Token, args: readonly Term[], names: Names): Omit<Code, "type"> & { type?: Type } {
    const routine = names.lookUp(name);
    if (routine.kind !== "routine") refuse(`"${name.text}" is not a procedure or a function`, name);
    const { formals, result, frame: callee } = routine;
    const { frame, layout } = this;
    if (formals.length !== args.length)
      refuse(
        `"${name.text}" takes ${formals.length} argument${formals.length === 1 ? "" : "s"}, not ${args.length}`,
        name,
      );
    if (callee.writes.has("state")) frame.writes.add("state");
    const addresses = formals.map(({ type, byReference, isNamed }, i) => {
      const { at } = args[i];
      if (byReference) {
        const place = callee.writes.has("argument") ? this.target(args[i], names) : this.place(args[i], names);
        return haveSameLayout(type, place.type) ? place.text : refuse(`expected a variable of ${type.name}`, at);
      }
      const source = this.source(args[i], names);
      const isShared = isSimple(type)
        ? isNamed && source?.type === type && !source.isUnnamed
        : source && haveSameLayout(type, source.type);
      if (source?.owner && isShared) return source.text;
      const copy = frame.allocate(layout.width(type), at);
      return `(${this.store(type, copy, source, at)},${copy})`;
    });
    const slot = result ? [frame.allocate(layout.width(result), name)] : [];
    const text = `${routine.name}(${[frame.end, ...addresses, ...slot]})`;
    return { kind: "code", type: result, text, owner: "local", isReadOnly: true };
  }

  private literal(value: number, at: Position): SimpleCode {
    if (Math.abs(value) > LARGEST_NUMBER)
      unsupported("this number is too large for a search of the file as written", at);
    return valueOf(INTEGER, `(${value})`);
  }

  private load(code: Code, at: Position): SimpleCode {
    const { type, text, owner } = code;
    if (!isSimple(type)) refuse("expected a simple value, but this is a record or an array", at);
    return owner ? valueOf(type, `s[${text}]`, true) : { ...code, type };
  }

  private number(term: Term, names: Names): string {
    const { type, text } = this.used(term, names);
    return isNumber(type) ? text : refuse(`expected a number, but this is a value of ${type.name}`, term.at);
  }

  private field(record: Code, name: Token): Code {
    const { type: whole } = record;
    if (whole.kind !== "record") refuse(`only a record has fields such as "${name.text}"`, name);
    let offset = 0;
    for (const [field, type] of whole.fields) {
      if (field === name.text)
        return { ...record, type, isUnnamed: whole.unnamed.has(field), text: `(${record.text}+${offset})` };
      offset += this.layout.width(type);
    }
    refuse(`${whole.name} has no field "${name.text}"${suggestion(name.text, whole.fields.keys())}`, name);
  }

  private binary({ at, left, right }: TermOf<"binary">, names: Names): SimpleCode {
    if ("=!".includes(at.text[0])) {
      const [a, b] = [this.compared(left, names), this.compared(right, names)];
      this.checkComparable(b.type, a.type, at);
      return valueOf(BOOLEAN, `(${a.text}${at.text === "!=" ? "!==" : "==="}${b.text}?1:0)`);
    }
    const [a, b] = [this.number(left, names), this.number(right, names)];
    if ("<>".includes(at.text[0])) return valueOf(BOOLEAN, `(${a}${at.text}${b}?1:0)`);
    if (at.text === "/") return valueOf(INTEGER, `Math.trunc(${a}/divisor(${b}))`);
    return valueOf(INTEGER, at.text === "%" ? `(${a}%divisor(${b}))` : `number(${a}${at.text}${b})`);
  }
}
