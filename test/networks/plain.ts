// Runs a model with networks and counters as it is stated, with lists of messages and with integers.
// A state is { cells, messages }: the value of each cell by name, and the messages in flight from the oldest on.
import { cellName } from "../../src/model/model.js";

const upTo = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);
const tuples = (domains) => domains.reduce((all, domain) => all.flatMap((t) => domain.map((v) => [...t, v])), [[]]);
const plus = (scope, keys, values) => new Map([...scope, ...keys.map((key, i) => [key, values[i]])]);

export function plainInterpreter(model, sizes) {
  const { channels, traffic } = model.protocol;
  const choices = (sorts) => tuples(sorts.map(({ name }) => upTo(1, sizes.get(name))));
  const scopes = (scope, binders) => choices(binders.map(({ sort }) => sort)).map((ids) => plus(scope, binders, ids));

  /** A scope has the nodes of binders, and by name the values of inputs and of the fields that a query asks about. */
  function value(expr, state, scope = new Map()) {
    const of = (part, inner = scope) => value(part, state, inner);
    const inFlight = ({ kind, fields }, test) =>
      +state.messages.some(
        (one) =>
          one.kind === kind &&
          test(
            plus(
              scope,
              fields.map(({ name }) => name),
              one.values,
            ),
          ),
      );
    switch (expr.op) {
      case "literal":
        return expr.value;
      case "number":
        return Number(expr.value.numerator);
      case "none":
        return 0;
      case "bound":
        return scope.get(expr.binder);
      case "read":
        if (expr.variable.query) return inFlight(expr.variable.query, () => true);
        return (
          scope.get(expr.variable.name) ??
          state.cells[
            cellName(
              expr.variable,
              expr.indices.map((index) => of(index)),
            )
          ]
        );
      case "ite":
        if (expr.then.variable?.isSize)
          return scopes(scope, expr.condition.binders).filter((inner) => of(expr.condition.body, inner)).length;
        if (!expr.condition.variable?.query) return of(of(expr.condition) ? expr.then : expr.otherwise);
        return of(expr.condition) && expr.otherwise.value === 0 && expr.otherwise.sort.kind === "bool"
          ? inFlight(expr.condition.variable.query, (inner) => of(expr.then, inner))
          : of(of(expr.condition) ? expr.then : expr.otherwise);
      case "not":
        return 1 - of(expr.operand);
      case "and":
        return +expr.operands.every((part) => of(part));
      case "or":
        return +expr.operands.some((part) => of(part));
      case "forall":
        return +scopes(scope, expr.binders).every((inner) => of(expr.body, inner));
      case "exists":
        return +scopes(scope, expr.binders).some((inner) => of(expr.body, inner));
      default: {
        const [a, b] = [of(expr.left), of(expr.right)];
        return { eq: +(a === b), lt: +(a < b), le: +(a <= b), add: a + b, sub: a - b }[expr.op];
      }
    }
  }

  /** Messages with one route keep their order. */
  function routeOf({ kind, values }) {
    const end = (name) => values[kind.fields.findIndex((field) => field.name === name)] ?? kind[name];
    return channels.has(kind.network) ? `${kind.network} ${end("from")} ${end("to")}` : undefined;
  }

  function arrivals({ messages }, receives, scope) {
    if (!receives) return [{ scope, received: [], left: messages }];
    return messages.flatMap((message, position) => {
      const isFirst = !routeOf(message) || messages.findIndex((one) => routeOf(one) === routeOf(message)) === position;
      if (message.kind !== receives.kind || !isFirst) return [];
      if (receives.values.some((one, i) => one.op === "bound" && scope.get(one.binder) !== message.values[i]))
        return [];
      const names = receives.values.map((one) => one.binder ?? one.variable.name);
      return [
        { scope: plus(scope, names, message.values), received: [message], left: messages.toSpliced(position, 1) },
      ];
    });
  }

  function domainOf({ sort, optional }) {
    if (sort.kind === "bool" || sort.kind === "enum") return upTo(0, (sort.values?.length ?? 2) - 1);
    return sort.kind === "range" ? upTo(sort.low, sort.high) : upTo(optional ? 0 : 1, sizes.get(sort.name));
  }

  /** Every way in which a rule can fire with these nodes. */
  function steps(state, index, args) {
    const [{ parameters, inputs, guard, updates }, { receives, sends }] = [model.rules[index], traffic[index]];
    const free = receives ? [] : inputs;
    return tuples(free.map(domainOf))
      .map((values) =>
        plus(
          plus(new Map(), parameters, args),
          free.map(({ name }) => name),
          values,
        ),
      )
      .flatMap((scope) => arrivals(state, receives, scope))
      .filter(({ scope }) => value(guard, state, scope))
      .map(({ scope, received, left }) => {
        const cells = { ...state.cells };
        for (const { variable, cell, value: next } of updates)
          for (const ids of choices(variable.indices))
            cells[cellName(variable, ids)] = value(next, state, plus(scope, cell, ids));
        const sent = sends.flatMap(({ kind, loops, condition, values }) =>
          scopes(scope, loops)
            .filter((inner) => value(condition, state, inner))
            .map((inner) => ({ kind, values: values.map((one) => value(one, state, inner)) })),
        );
        return { next: { cells, messages: [...left, ...sent] }, sent, received };
      });
  }

  /** Equal for equal states. */
  function keyOf({ cells, messages }) {
    const rank = (message) => routeOf(message) ?? `${message.kind.name} ${message.values}`;
    const sorted = messages.toSorted((a, b) => rank(a).localeCompare(rank(b)));
    return JSON.stringify([Object.entries(cells).sort(), sorted.map(({ kind, values }) => `${kind.name} ${values}`)]);
  }

  return { value, steps, keyOf };
}
