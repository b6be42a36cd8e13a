// The logic of the rules: when each is ready, and what it does to the next state.
import { InputError } from "../../src/model/errors.js";
import { and, bound, isFalse, le, not, numeral, read, sameTerm } from "../../src/model/expressions.js";
import type { Expr, Rule, Update, Variable } from "../../src/model/model.js";
import { writeOf } from "../pack/clauses.js";
import type { Scope } from "../sv/procedure.js";
import { block, comment } from "../sv/text.js";
import { under, type Block } from "./block.js";
import { isSigned, rangeBits, type Shapes } from "./shapes.js";
import { Reading, type RulePorts, type Signals } from "./signals.js";

/** The printer knows only the file. */
function blaming<T>({ at }: Rule, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, at) : error;
  }
}

export class RuleLogic {
  private readonly reading: Reading;

  constructor(
    private readonly signals: Signals,
    private readonly shapes: Shapes,
    private readonly ports: RulePorts,
  ) {
    this.reading = new Reading(signals, ports);
  }

  readiness(out: Block): string[] {
    const { rule, enable, ready, choices } = this.ports;
    const guard = and([
      this.own(enable),
      ...choices.flatMap(({ port }) => this.bounds(port)),
      this.reading.value(rule.guard),
    ]);
    return this.forEachMove(out, (scope) => {
      const target = out.value(this.own(ready), scope, []);
      const illegal = choices.flatMap(({ port }) => this.illegal(port, out.value(this.own(port), scope, [])));
      // Where the guard is plainly false, the port is still read, or a linter would call it unused.
      const statements = isFalse(guard)
        ? [`${target} = 1'b0 && ${out.value(this.own(enable), scope, [])};`]
        : out.assign(this.own(ready), guard, scope);
      return [...statements, ...illegal.map((test) => `if (${test}) ${target} = 1'b0;`)];
    });
  }

  effect(out: Block): string[] {
    const { rule, fire } = this.ports;
    if (rule.updates.length === 0) return [];
    return this.forEachMove(out, (scope) => {
      const statements = rule.updates.flatMap((update) => this.update(out, update, scope));
      return block(`if (${out.value(this.own(fire), scope, [])})`, statements);
    });
  }

  private forEachMove(out: Block, body: (scope: Scope) => string[]): string[] {
    const { rule, key } = this.ports;
    return ["", comment(`Rule ${key}`), ...blaming(rule, () => out.loops(rule.parameters, new Map(), body))];
  }

  private own(signal: Variable): Expr {
    return read(signal, this.ports.rule.parameters.map(bound));
  }

  /** A port may have more codes than its type has values. The rule waits while it shows one of those. */
  private bounds(port: Variable): Expr[] {
    const { sort } = port;
    if (sort.kind !== "range") return [];
    const codes = 2 ** rangeBits(sort);
    const least = isSigned(sort) ? -codes / 2 : 0;
    return [
      ...(sort.low > least ? [le(numeral(sort.low), this.own(port))] : []),
      ...(sort.high < least + codes - 1 ? [le(this.own(port), numeral(sort.high))] : []),
    ];
  }

  private illegal({ sort }: Variable, bits: string): string[] {
    if (sort.kind === "index") return sort.open ? [] : [`32'(${bits}) >= ${this.shapes.extent(sort)}`];
    if (sort.kind !== "enum" || sort.values.length === 2 ** Number(this.shapes.width(sort))) return [];
    return [`${bits} > ${this.shapes.sized(sort, sort.values.length - 1)}`];
  }

  /** It reads registers and writes their next values, so the updates of a rule are simultaneous. */
  private update(out: Block, update: Update, outer: Scope): string[] {
    const { reading } = this;
    const { loops, indices, value: whole } = writeOf(this.ports.rule, update);
    const { value: register, valid } = this.signals.state.get(update.variable.name)!;
    const cell = (variable: Variable): Expr => read(variable, indices.map(bound));
    const write = (value: Expr, scope: Scope): string[] => {
      if (sameTerm(value, cell(update.variable))) return [];
      if (value.op !== "ite") {
        return [
          ...(valid ? out.assign(cell(valid.d), reading.valid(value), scope) : []),
          ...(value.op === "none" ? [] : out.assign(cell(register.d), reading.value(value), scope)),
        ];
      }
      const [then, otherwise] = [write(value.then, scope), write(value.otherwise, scope)];
      const condition = reading.value(value.condition);
      const before: string[] = [];
      const head = `if (${out.bare(then.length > 0 ? condition : not(condition), scope, before)})`;
      if (then.length === 0 || otherwise.length === 0) return [...before, ...under(head, [...then, ...otherwise])];
      const isChain = value.otherwise.op === "ite" && otherwise[0].startsWith("if ");
      const rest = isChain ? otherwise.with(0, `else ${otherwise[0]}`) : under("else", otherwise);
      return [...before, ...under(head, then), ...rest];
    };
    return out.loops(loops, outer, (scope) => write(whole, scope));
  }
}
