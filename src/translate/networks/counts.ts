// The second half of lowering: counters and sizes become sets of nodes. A step that is in doubt raises a flag.
import { InputError } from "../../model/errors.js";
import { and, bound, conjuncts, eq, FALSE, forall, isFalse, not, numeral, or, read } from "../../model/expressions.js";
import type { Binder, Expr, ExprOf, Model, Property, Rule, Update, Variable } from "../../model/model.js";
import { FAILURE_PREFIX } from "../../model/overflow.js";
import type { Lowering, Send, ShownMessage, Traffic } from "../../model/protocol.js";
import { BOOL, sameSort, type IndexSort } from "../../model/sorts.js";
import { substitute } from "../../model/traverse.js";
import { CountTerms, type Doubted, type Sign, type SignedSet } from "./count-terms.js";
import { COUNT_GUESSES, type CountGuess } from "./guesses.js";
import { some } from "./some.js";

const SIGNS: readonly Sign[] = ["plus", "minus"];

function sideOf({ name, indices, counts, at }: Variable, sign: Sign): Variable {
  return { name: `${name}.${sign}[]`, indices: [...indices, counts!], sort: BOOL, optional: false, at };
}

class CountLowering {
  /** The sides of counters that some rule can fill. The others are left out. */
  private readonly sides = new Set<string>();
  private readonly flag: Variable;
  private hasDoubts = false;

  constructor(
    private readonly model: Model,
    private readonly guess: CountGuess,
  ) {
    this.flag = { name: `${FAILURE_PREFIX}the counts`, indices: [], sort: BOOL, optional: false, at: model.initialAt };
  }

  lower(traffic: readonly Traffic[]): { model: Model; messages: Lowering["messages"] } {
    const { model, flag } = this;
    let rules: Rule[];
    for (let known = -1; ; known = this.sides.size) {
      rules = model.rules.map((rule) => this.rule(rule));
      if (this.sides.size === known) break;
    }
    const terms = this.termsFor([]);
    const doubts: Expr[] = [];
    const inState = (expr: Expr, binders: readonly Binder[] = []): Expr => {
      doubts.push(some(binders, terms.lower(expr).doubt));
      return terms.lower(expr).value;
    };
    const claim = (one: Property): Property => ({ ...one, holds: inState(one.holds) });
    const [properties, lemmas] = [model.properties.map(claim), model.lemmas.map(claim)];
    const progress = model.progress?.map((one) => ({
      ...one,
      from: inState(one.from, one.binders),
      to: inState(one.to, one.binders),
    }));
    const variables = model.variables.flatMap((variable) => this.standingFor(variable));
    const start = this.initial(terms);
    let initial = start.value;
    // A later guess is stated even if it cannot fail, since a saved result tells by its name which was made.
    if (this.guess !== COUNT_GUESSES[0] || this.hasDoubts || !isFalse(or([start.doubt, ...doubts]))) {
      variables.push(flag);
      initial = and([initial, eq(read(flag), start.doubt)]);
      properties.push({ name: this.guess.name, holds: and([read(flag), ...doubts].map(not)), at: flag.at });
    }
    const messages = traffic.map((one, i) => this.shown(one, this.termsFor(model.rules[i].parameters)));
    return { model: { ...model, variables, initial, rules, properties, lemmas, progress }, messages };
  }

  private isSet({ counts }: Variable): boolean {
    return counts !== undefined && this.guess.unit !== "integer";
  }

  private standingFor(variable: Variable): Variable[] {
    if (!this.isSet(variable)) return [variable];
    return SIGNS.map((sign) => sideOf(variable, sign)).filter(({ name }) => this.sides.has(name));
  }

  private termsFor(parameters: readonly Binder[]): CountTerms {
    const stored = ({ variable, indices }: ExprOf<"read">): SignedSet => {
      const [plus, minus] = SIGNS.map((sign) => sideOf(variable, sign)).map(
        (side) => (node: Expr) => (this.sides.has(side.name) ? read(side, [...indices, node]) : FALSE),
      );
      return { plus, minus };
    };
    const rank = ({ name }: Binder): number => (name === "from" ? 0 : name === "to" ? 2 : 1);
    const unit = (sort: IndexSort): Expr | undefined => {
      const nodes = parameters.filter((one) => sameSort(one.sort, sort)).sort((a, b) => rank(a) - rank(b));
      return nodes.map(bound).at(this.guess.unit === "sender" ? 0 : -1);
    };
    return new CountTerms({ stored: this.guess.unit === "integer" ? undefined : stored, unit });
  }

  /** Holds wherever the condition may. The conjuncts that are beyond doubt stay conjuncts. */
  private possibly(condition: Expr, terms: CountTerms): Doubted<Expr> {
    const parts = conjuncts(condition).map((part) => terms.lower(part));
    const [certain, doubted] = [true, false].map((wanted) => parts.filter(({ doubt }) => isFalse(doubt) === wanted));
    const doubt = or(doubted.map((part) => part.doubt));
    const value = and([...certain.map((part) => part.value), or([and(doubted.map((part) => part.value)), doubt])]);
    return { value, doubt };
  }

  private initial(terms: CountTerms): Doubted<Expr> {
    const { initial, initialAt, variables } = this.model;
    const isCounter = ({ name }: Variable): boolean => variables.some((one) => one.counts && one.name === name);
    const atZero = substitute(initial, new Map(), (cell) => (isCounter(cell.variable) ? numeral(0) : cell));
    if (isFalse(atZero) && !isFalse(initial))
      throw new InputError("every counter starts at 0, which the initial condition rules out", initialAt);
    const counters = variables.filter(isCounter).flatMap((counter) => this.standingFor(counter));
    const zeros = counters.map((variable) => {
      const cell = variable.indices.map((sort, i) => ({ name: "ij"[i], sort }));
      return forall(cell, eq(read(variable, cell.map(bound)), variable.counts ? numeral(0) : FALSE));
    });
    const { value, doubt } = this.possibly(atZero, terms);
    return { value: and([value, ...zeros]), doubt };
  }

  private rule(rule: Rule): Rule {
    const terms = this.termsFor(rule.parameters);
    const guard = this.possibly(rule.guard, terms);
    const lowered = rule.updates.map((update) => this.update(update, terms));
    const doubt = or([guard.doubt, ...lowered.map((one, i) => some(rule.updates[i].cell, one.doubt))]);
    const updates = lowered.flatMap(({ value }) => value);
    if (!isFalse(doubt)) {
      this.hasDoubts = true;
      updates.push({ variable: this.flag, cell: [], value: or([read(this.flag), doubt]) });
    }
    return { ...rule, guard: guard.value, updates };
  }

  private update(update: Update, terms: CountTerms): Doubted<Update[]> {
    const { variable, cell } = update;
    if (!this.isSet(variable)) {
      const { value, doubt } = terms.lower(update.value);
      return { value: [{ variable, cell, value }], doubt };
    }
    const node = { name: "k", sort: variable.counts! };
    const { value: set, doubt } = terms.signedSet(update.value, node.sort);
    const updates = SIGNS.map((sign) => ({
      variable: sideOf(variable, sign),
      cell: [...cell, node],
      value: set[sign](bound(node)),
    }));
    for (const { variable: side, value } of updates) if (!isFalse(value)) this.sides.add(side.name);
    return { value: updates.filter((one) => this.sides.has(one.variable.name)), doubt };
  }

  private shown({ receives, sends }: Traffic, terms: CountTerms): Lowering["messages"][number] {
    const show = ({ kind, loops, condition, values }: Send): ShownMessage => ({
      kind,
      loops,
      condition: terms.lower(condition).value,
      values: kind.fields.map(({ counts }, i) =>
        counts ? terms.tally(values[i], counts) : terms.lower(values[i]).value,
      ),
    });
    return { received: receives ? [show({ ...receives, loops: [], condition: and([]) })] : [], sent: sends.map(show) };
  }
}

export function withoutCounters(
  model: Model,
  traffic: readonly Traffic[],
  guess: CountGuess,
): { model: Model; messages: Lowering["messages"] } {
  return new CountLowering(model, guess).lower(traffic);
}
