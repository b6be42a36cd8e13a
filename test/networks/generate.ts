// Small random models with every kind of network, message and count. They need not make sense.
import * as api from "../../src/model/api/index.js";
import { modelOf } from "../../src/model/api/system.js";

const { and, array, bool, counter, data, exists, forall, ifElse, nodes, not, optional, or, set, system } = api;

/** With `isRationed` there are only so many messages, so that some guess may hold. */
export function randomProtocol(random, { isRationed = false } = {}) {
  const [Node, Data] = [nodes("Node"), data("Data")];
  const Count = counter(Node);
  const model = system("Random");
  const { flag, busy, members, total, owed, datum, chosen } = model.state({
    flag: bool,
    busy: array(Node, bool),
    members: set(Node),
    total: Count,
    owed: array(Node, Count),
    datum: Data,
    chosen: optional(Node),
  });
  const one = (...ways) => random.pick(ways)();
  const times = (least, most, make) =>
    Array.from({ length: least + random.below(most - least + 1) }, (_, i) => make(i));

  const EXTRAS = { other: Node, bit: bool, value: Data, count: Count };
  const kinds = times(1, 2, (n) => {
    const isOrdered = random.below(2) === 0;
    const ends = () => ({ from: random.pick([Node, "home"]), to: random.pick([Node, Node, "home"]) });
    const usual = ends();
    const declared = times(1, 3, (k) => {
      const fields = { ...(random.below(4) ? usual : ends()) };
      for (const [name, type] of Object.entries(EXTRAS)) if (random.below(3) === 0) fields[name] = type;
      if (isOrdered && fields.from === Node && fields.to === Node) delete fields.count;
      return [`K${n}${k}`, fields];
    });
    const handles = model[isOrdered ? "channel" : "network"](`net${n}`, Object.fromEntries(declared));
    return declared.map(([name, fields]) => ({
      handle: handles[name],
      fields: Object.entries(fields).filter(([, type]) => type !== "home"),
    }));
  }).flat();

  /** A scope lists the values at hand, with their types. */
  const withFields = (scope, { fields }, message) => [...scope, ...fields.map(([name, type]) => [type, message[name]])];
  const atHand = (scope, wanted) => scope.filter(([type]) => type === wanted).map(([, value]) => value);
  const node = (scope) => random.pick(atHand(scope, Node));
  const group = (scope) => (node(scope) && random.below(2) ? members.without(node(scope)) : members);
  const stored = (scope) =>
    random.pick([total, ...atHand(scope, Node).map((n) => owed.at(n)), ...atHand(scope, Count)]);
  const count = (scope, depth = 1) =>
    one(
      () => stored(scope),
      () => group(scope).size(),
      () => stored(scope).plus(random.pick([1, 1, -1, -1, 2])),
      () => (depth > 0 ? count(scope, 0)[random.pick(["plus", "minus"])](count(scope, 0)) : stored(scope)),
      () => (depth > 0 ? ifElse(condition(scope, 0), count(scope, 0), random.below(2)) : stored(scope)),
    );
  const condition = (scope, depth = 2) => {
    const simple = () =>
      one(
        () => random.pick([flag, ...atHand(scope, bool), ...atHand(scope, Node).map((n) => busy.at(n))]),
        () =>
          node(scope)
            ? one(
                () => members.has(node(scope)),
                () => chosen.eq(node(scope)),
                () => node(scope).eq(node(scope)),
              )
            : members.isEmpty(),
        () => datum.eq(random.pick([datum, ...atHand(scope, Data)])),
        () => random.pick(kinds).handle.inFlight(),
      );
    const kind = random.pick(kinds);
    if (depth === 0) return simple();
    return one(
      simple,
      () => not(condition(scope, depth - 1)),
      () => random.pick([and, or])(condition(scope, depth - 1), condition(scope, depth - 1)),
      () => random.pick([forall, exists])(Node, (n) => condition([...scope, [Node, n]], depth - 1)),
      () => kind.handle.inFlight((message) => condition(withFields(scope, kind, message), depth - 1)),
      () =>
        count(scope)[random.pick(["eq", "ne", "lt", "le", "gt"])](
          one(
            () => 0,
            () => random.below(5) - 2,
            () => count(scope, 0),
          ),
        ),
    );
  };
  const valueOf = (scope, type) =>
    type === Node
      ? node(scope)
      : type === bool
        ? condition(scope, 1)
        : type === Count
          ? count(scope)
          : random.pick([datum, ...atHand(scope, Data)]);

  function send(scope) {
    const { handle, fields } = random.pick(kinds);
    if (!node(scope) && fields.some(([, type]) => type === Node)) return;
    const values = (inner) => Object.fromEntries(fields.map(([name, type]) => [name, valueOf(inner, type)]));
    const { to, ...rest } = values(scope);
    if (!to || random.below(3)) handle.send(values(scope));
    else if (random.below(2)) handle.multicast(group(scope), rest);
    else
      model.forEach(Node, (n) =>
        model.when(busy.at(n), () => handle.send({ ...values([...scope, [Node, n]]), to: n })),
      );
  }

  function act(scope, sends, depth = 1) {
    const n = node(scope);
    one(
      () => sends && send(scope),
      () => sends && send(scope),
      () => (n ? busy.at(n) : flag).set(condition(scope, 1)),
      () => (n ? members[random.pick(["add", "add", "remove"])](n) : members.clear()),
      () => (n && random.below(2) ? owed.at(n) : total).set(random.below(5) ? count(scope) : 0),
      () => model.forEach(Node, (each) => owed.at(each).set(count([...scope, [Node, each]], 0))),
      () => (n && random.below(2) ? chosen.set(n) : datum.set(valueOf(scope, Data))),
      () => depth > 0 && model.when(condition(scope), () => act(scope, sends, 0)).otherwise(() => act(scope, sends, 0)),
    );
  }

  function body(scope, sends = true) {
    if (random.below(3) === 0) model.requires(condition(scope));
    times(1, 3, () => act(scope, sends));
  }

  const rations = isRationed ? model.state({ used: array(3, bool) }).used : undefined;
  model.initially(
    chosen.isClear(),
    ...(isRationed ? [rations, flag, busy, members].map((part) => part.isClear()) : []),
  );
  times(2, 3, (i) =>
    model.rule(`step${i}`, { a: Node, b: Node, value: Data }, ({ a, b, value }) => {
      const scope = [
        [Node, a],
        [Node, b],
        [Data, value],
      ];
      if (isRationed) {
        model.requires(not(rations.at(i)));
        rations.at(i).set(true);
      }
      send(scope);
      if (random.below(2)) body(scope);
    }),
  );
  kinds.forEach((kind, i) =>
    model.rule(`receive${i}`, kind.handle, (message) => body(withFields([], kind, message), !isRationed)),
  );
  times(1, 2, (i) => model.property(`P${i}`, condition([], 3)));
  return modelOf(model);
}
