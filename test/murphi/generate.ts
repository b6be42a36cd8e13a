// Seeded random Murphi programs that brab and rumur both read, and are meant to read alike. rumur takes the copying of
// an undefined simple value for an error, so every such copy here is tested first or goes through `? :`.
import { Random } from "../../src/model/random.js";

/** Short programs find as much, sooner, and are easier to read when they do. */
const LONGEST = 1900;
const SIMPLE = ["boolean", "State", "Small", "Node", "Data"];
const CONSTANTS = { boolean: ["false", "true"], State: ["A", "B", "C"], Small: ["0", "1", "2"] };
const array = (index, element) => ({ index, element });
const SCALARS = {
  p: "Node",
  q: "Node",
  s: "State",
  b: "boolean",
  x: "Small",
  d: "Data",
  r: "Entry",
  two: array("Bit", "State"),
};
const ARRAYS = {
  st: "State",
  on: "boolean",
  next: "Node",
  level: "Small",
  entry: "Entry",
  value: "Data",
  link: array("Node", "boolean"),
};
const NODE_TYPES = ["scalarset(N)", "scalarset(N)", "scalarset(N)", "1..N", "0..N-1", "unnamed"];

/** The text of a program, given the number of nodes. */
export function randomProgram(seed, draw = 0) {
  const random = new Random(seed * 64 + draw);
  let text;
  do text = new Generator(random).program();
  while (text.length > LONGEST);
  return (size) => `const N : ${size};\n${text}`;
}

// A `scope` lists { text, type, isWritable, isOptional }. `needs` gathers what must be defined for a term to be read.
class Generator {
  names = 0;
  routines = [];

  constructor(random) {
    this.random = random;
    this.nodeType = this.pick(NODE_TYPES);
    this.isOrdered = this.nodeType !== "scalarset(N)" && this.chance(0.4);
    this.fields = { st: "State", other: this.pick(["Node", "boolean", "Small"]) };
    // Most programs are careful enough to run without an error, so that their states can be counted.
    this.care = this.pick([1, 1, 1, 0.95, 0.8]);
  }

  pick = (items) => this.random.pick(items);
  chance = (share) => this.random.below(1000) < share * 1000;
  times = (least, most, make) => Array.from({ length: least + this.random.below(most - least + 1) }, make);
  fresh = (stem) => `${stem}${this.names++}`;
  /** The first of some makers, tried in a random order, that gives something. */
  oneOf(...makers) {
    while (makers.length > 0) {
      const made = makers.splice(this.random.below(makers.length), 1)[0]();
      if (made) return made;
    }
  }

  spell(type) {
    if (type.index) return `array [${this.spell(type.index)}] of ${this.spell(type.element)}`;
    return type === "Node" && this.nodeType === "unnamed" ? "1..N" : type;
  }

  program() {
    const chosen = (table, least, most) => [...new Set(this.times(least, most, () => this.pick(Object.keys(table))))];
    const globals = [
      ...[...new Set(["p", ...chosen(SCALARS, 1, 3)])].map((text) => ({ text, type: SCALARS[text] })),
      ...chosen(ARRAYS, 1, 2).map((text) => ({ text, type: array("Node", ARRAYS[text]) })),
    ].map((one) => ({
      ...one,
      isWritable: true,
      isOptional: this.chance(/Node|Data|Entry/.test(JSON.stringify(one.type.element ?? one.type)) ? 0.8 : 0.2),
    }));
    const hasCursor = ["1..N", "unnamed"].includes(this.nodeType) && this.chance(0.2);
    const routines = this.times(0, 2, () => this.routine(globals));
    return [
      `type ${this.nodeType === "unnamed" ? "" : `Node : ${this.nodeType};`} Data : scalarset(2); State : enum { A, B, C };`,
      `  Small : 0..2; Bit : 0..1; Wide : -100..100; Entry : record st : State; other : ${this.spell(this.fields.other)}; end;`,
      `var ${globals.map(({ text, type }) => `${text} : ${this.spell(type)};`).join(" ")}${hasCursor ? " cursor : 0..N;" : ""}`,
      ...routines,
      ...this.times(1, this.chance(0.15) ? 2 : 1, () => this.start(globals, hasCursor)),
      ...new Set(this.times(2, 4, () => this.stirringRule(globals))),
      ...this.times(1, 2, () => this.rule(globals)),
      ...(hasCursor ? this.cursorRules(globals) : []),
      ...this.times(1, this.chance(0.2) ? 2 : 1, () => this.invariant(globals)),
      "",
    ].join("\n");
  }

  start(globals, hasCursor) {
    const set = (text, type, isOptional, nodes) => {
      if (isOptional && this.chance(0.6)) return `undefine ${text};`;
      if (type === "Entry")
        return Object.entries(this.fields)
          .map(([field, part]) => set(`${text}.${field}`, part, isOptional, nodes))
          .join(" ");
      if (!type.index) return `${text} := ${this.pick(CONSTANTS[type] ?? (type === "Node" ? nodes : ["first"]))};`;
      const i = this.fresh("i");
      return `for ${i} : ${this.spell(type.index)} do ${set(`${text}[${i}]`, type.element, isOptional, type.index === "Node" ? [...nodes, i] : nodes)} end;`;
    };
    const body = globals.map(({ text, type, isOptional }) => set(text, type, isOptional, ["home"])).join(" ");
    const parameters = [
      ...(/home/.test(body) ? [`home : ${this.spell("Node")}`] : []),
      ...(/first/.test(body) ? ["first : Data"] : []),
    ];
    return this.ruleset(parameters, `startstate begin ${body}${hasCursor ? " cursor := 0;" : ""} end;`);
  }

  ruleset = (parameters, item) => (parameters.length ? `ruleset ${parameters.join("; ")} do ${item} end;` : item);
  declared = ({ text, type }) => `${text} : ${this.spell(type)}`;

  rule(globals) {
    const types = [
      ...(this.chance(0.8) ? ["Node"] : []),
      ...this.times(0, 1, () => this.pick(["Node", "Data", "State", "Small"])),
    ];
    const parameters = types.map((type) => ({ text: this.fresh("n"), type }));
    let scope = [...globals, ...parameters, ...parameters];
    const needs = [];
    const alias = this.chance(0.2) && this.variable(this.pick([...SIMPLE, "Entry"]), scope, needs, 1);
    const name = alias && needs.length === 0 && this.fresh("a");
    if (name) scope = [...scope, { ...alias, text: name }];
    const guard = this.chance(0.6) ? this.condition(scope, 1) : "true";
    const rule = `rule "${this.fresh("Rule")}" ${guard} ==> ${this.body(scope, {})} end;`;
    return this.ruleset(parameters.map(this.declared), name ? `alias ${name} : ${alias.text} do ${rule} end;` : rule);
  }

  /** Sets one cell to any value, so that the other rules meet many states. */
  stirringRule(globals) {
    const chosen = this.pick(globals);
    const { isOptional } = chosen;
    let { text, type } = chosen;
    const parameters = [];
    for (; type.index; type = type.element) {
      text += `[k${parameters.length}]`;
      parameters.push(`k${parameters.length} : ${this.spell(type.index)}`);
    }
    if (type === "Entry")
      [text, type] = this.pick(Object.entries(this.fields).map(([field, part]) => [`${text}.${field}`, part]));
    if (isOptional && this.chance(0.15)) return this.ruleset(parameters, `rule begin undefine ${text}; end;`);
    if (CONSTANTS[type] && parameters.length > 0)
      return this.ruleset(parameters, `rule begin ${text} := ${this.pick(CONSTANTS[type].slice(1))}; end;`);
    return this.ruleset([...parameters, `k : ${this.spell(type)}`], `rule begin ${text} := k; end;`);
  }

  cursorRules(globals) {
    const scope = [...globals, { text: "(cursor + 1)", type: "Node" }];
    return [
      `rule "Advance" cursor < N & ${this.condition(scope, 1)} ==> ${this.statement(globals, 0, {})} cursor := cursor + 1; end;`,
      `ruleset n : ${this.spell("Node")} do rule "Rewind" cursor ${this.pick([">=", "=", ">"])} n ==> cursor := ${this.pick(["0", "n"])}; end; end;`,
    ];
  }

  invariant(globals) {
    const parameters = this.times(0, 2, () => ({ text: this.fresh("n"), type: "Node" }));
    const scope = [...globals, ...parameters];
    const first = this.condition(scope, this.pick([1, 2]));
    // A condition that comes twice makes a claim which holds, though only if it is read alike both times.
    const holds = this.chance(0.45)
      ? `${first} | !${first}`
      : [first, ...this.times(1, 2, () => this.condition(scope, 0))].join(" | ");
    if (this.chance(0.3))
      return this.ruleset(parameters.map(this.declared), `invariant "${this.fresh("Claim")}" ${holds};`);
    return `invariant "${this.fresh("Claim")}" ${parameters.reduce((body, one) => `forall ${this.declared(one)} do ${body} end`, holds)};`;
  }

  routine(globals) {
    const result = this.chance(0.6) && this.pick(["boolean", "boolean", "State", "Small", "Node", "Entry"]);
    const formals = this.times(result === "Node" ? 1 : 0, 2, (_, i) => {
      const type = result === "Node" && i === 0 ? "Node" : this.pick([...SIMPLE, "Node", "Entry"]);
      const isWritable = !result && this.chance(0.4);
      return {
        text: this.fresh("v"),
        type,
        isWritable,
        isOptional: type === "Entry" || (isWritable && this.chance(0.5)),
      };
    });
    // A function changes nothing outside itself, so that it can be called anywhere.
    const scope = [...globals.map((one) => ({ ...one, isWritable: !result })), ...formals, ...formals];
    const name = this.fresh(result ? "f" : "run");
    const list = formals.map((one) => `${one.isWritable ? "var " : ""}${this.declared(one)}`).join("; ");
    const head = result ? `function ${name}(${list}) : ${this.spell(result)};` : `procedure ${name}(${list});`;
    const text = `${head} ${this.body(scope, { result })} end;`;
    this.routines.push({ name, formals, result });
    return text;
  }

  body(outer, { result }) {
    const locals = this.times(0, 1, () => ({
      text: this.fresh("t"),
      type: this.pick([...SIMPLE, "boolean"]),
      isWritable: true,
    }));
    if (result === "Entry") locals.push({ text: this.fresh("t"), type: "Entry", isWritable: true, isOptional: true });
    const starts = locals.flatMap((local) => {
      const constant = CONSTANTS[local.type] && this.chance(0.7) && this.pick(CONSTANTS[local.type]);
      local.isOptional = !constant;
      return constant ? `${local.text} := ${constant};` : [];
    });
    const scope = [...outer, ...locals];
    const last = result && this.chance(this.care) ? this.lastReturn(result, scope) : "";
    const declarations = locals.length ? `var ${locals.map((one) => `${this.declared(one)};`).join(" ")} ` : "";
    return `${declarations}begin ${starts.join(" ")} ${this.block(scope, this.pick([0, 1, 1, 2]), { result })} ${last}`;
  }

  lastReturn(type, scope) {
    const sure = scope
      .filter((one) => one.type === type && (type === "Entry" || !one.isOptional))
      .map(({ text }) => text);
    return `${this.chance(0.6) ? (this.leave(scope, { result: type }) ?? "") : ""} return ${this.pick([...(CONSTANTS[type] ?? []), ...sure])};`;
  }

  block = (scope, depth, context, most = 2) =>
    this.times(1, most, () => this.statement(scope, depth, context)).join(" ");

  /** `make` gives a statement, which is run only where what it needs is defined. */
  carefully(make) {
    const needs = [];
    const text = make(needs);
    if (!text || needs.length === 0) return text;
    const kept = needs.filter((need) => need.isCopied || this.chance(this.care));
    return kept.length ? `if ${this.areDefined(kept)} then ${text} end;` : text;
  }

  areDefined = (needs) =>
    [...new Set(needs.map(({ text }) => text))].map((text) => `!isundefined(${text})`).join(" & ");

  statement(scope, depth, context) {
    const inner = (more = []) => this.block([...scope, ...more, ...more], depth - 1, context);
    const simple = [
      () => this.assignment(scope),
      () => this.assignment(scope),
      () => this.assignment(scope),
      () => this.carefully((needs) => this.reset(scope, needs)),
      () =>
        !context.result &&
        this.carefully((needs) =>
          this.call(
            this.routines.filter(({ result }) => !result),
            scope,
            needs,
            1,
          )?.concat(";"),
        ),
      () =>
        this.chance(0.1) &&
        `assert ${this.condition(scope, 1)} | ${this.condition(scope, 1)} "${this.fresh("check")}";`,
      () =>
        (context.result || this.chance(0.2)) &&
        `if ${this.condition(scope, 1)} then ${this.leave(scope, context) ?? ""} end;`,
    ];
    const compound = [
      () =>
        `if ${this.condition(scope, 2)} then ${inner()}${this.chance(0.3) ? ` elsif ${this.condition(scope, 1)} then ${inner()}` : ""}${this.chance(0.4) ? ` else ${this.chance(0.03) ? 'error "never";' : inner()}` : ""} end;`,
      () =>
        this.carefully(
          (needs) =>
            `switch ${this.term("State", scope, needs, 2)} case A: ${inner()} case ${this.pick(["B", "B, C"])}: ${inner()}${this.chance(0.5) ? ` else ${inner()}` : ""} end;`,
        ),
      () => this.loop(scope, depth, context),
      () => this.loop(scope, depth, context),
      () =>
        this.carefully((needs) => {
          const [target, name] = [this.variable(this.pick([...SIMPLE, "Entry"]), scope, needs, 2), this.fresh("a")];
          return target && `alias ${name} : ${target.text} do ${inner([{ ...target, text: name }])} end;`;
        }),
    ];
    return this.oneOf(...simple, ...(depth > 0 ? compound : [])) ?? "";
  }

  loop(scope, depth, context) {
    const text = this.fresh("i");
    if (this.chance(0.2)) {
      return this.carefully((needs) => {
        const head = this.pick([`${text} : Small`, `${text} := 0 to ${this.term("Small", scope, needs, 0)}`]);
        return `for ${head} do ${this.block([...scope, { text, type: "Small" }], depth - 1, context)} end;`;
      });
    }
    // A loop that keeps to the cells of its own node is the kind that has a meaning for every size.
    const cells = scope
      .filter(({ type }) => type.index === "Node")
      .map((one) => ({ ...one, text: `${one.text}[${text}]`, type: one.type.element }));
    const others = this.chance(0.6)
      ? scope
          .filter(({ type }) => type.index !== "Node")
          .map((one) => ({ ...one, isWritable: one.isWritable && this.chance(0.3) }))
      : scope;
    const node = { text, type: "Node" };
    return `for ${this.declared(node)} do ${this.block([...others, ...cells, ...cells, node, node], depth - 1, context)} end;`;
  }

  leave(scope, { result }) {
    if (!result) return "return;";
    return this.carefully((needs) => {
      const value = this.copied(result, scope, needs);
      return value && `return ${value};`;
    });
  }

  assignment(scope) {
    return this.carefully((needs) => {
      const [type, target] =
        this.oneOf(
          ...[...SIMPLE, "Node", "State", "Entry"].map((type) => () => {
            const own = [];
            const target = this.variable(
              type,
              scope.filter(({ isWritable }) => isWritable),
              own,
              2,
              scope,
            );
            if (target) needs.push(...own);
            return target && [type, target];
          }),
        ) ?? [];
      if (type === "Entry" && !target.isOptional) return undefined;
      const value = target && this.copied(type, scope, needs);
      return value && `${target.text} := ${value};`;
    });
  }

  reset(scope, needs) {
    const type = this.pick([...SIMPLE, "Node", "Entry"]);
    const target = this.variable(
      type,
      scope.filter(({ isWritable }) => isWritable),
      needs,
      1,
      scope,
    );
    if (target?.isOptional && this.chance(0.9)) return `undefine ${target.text};`;
    return target && (CONSTANTS[type] || type === "Data") && this.chance(0.4) && `clear ${target.text};`;
  }

  call(routines, scope, needs, depth) {
    if (routines.length === 0) return undefined;
    const { name, formals } = this.pick(routines);
    const args = formals.map(({ type, isWritable, isOptional }) => {
      if (!isWritable && type !== "Entry") return this.copied(type, scope, needs, depth - 1);
      const roots = scope.filter((one) => !isWritable || (one.isWritable && Boolean(one.isOptional) === isOptional));
      return this.variable(type, roots, needs, depth - 1, scope)?.text;
    });
    return args.includes(undefined) ? undefined : `${name}(${args.join(", ")})`;
  }

  /** A term to store or pass. If it is a variable, that is certain to be defined. */
  copied(type, scope, needs, depth = 2) {
    if (type === "Entry") {
      const calls = this.routines.filter(({ result }) => result === type);
      return this.oneOf(
        () => this.variable(type, scope, needs, depth)?.text,
        () => this.call(calls, scope, needs, depth),
      );
    }
    const text = this.term(type, scope, needs, depth);
    if (
      text &&
      /^[a-z]\w*(\[.*\]|\.\w+)*$/.test(text) &&
      !/^(true|false|[ni]\d+)$/.test(text) &&
      this.isOneVariable(text)
    )
      needs.push({ text, isCopied: true });
    return text;
  }

  isOneVariable(text) {
    let bare = text;
    for (let before; before !== bare;) [before, bare] = [bare, bare.replace(/\[[^[\]]*\]/g, "")];
    return /^[\w.]+$/.test(bare);
  }

  /** A part of one of `roots` that has this type, with indices from `scope`. */
  variable(wanted, roots, needs, depth, scope = roots) {
    const holds = (type) =>
      type === wanted ||
      (type === "Entry" ? Object.values(this.fields).includes(wanted) : type.index && holds(type.element));
    const fitting = roots.filter(
      ({ type, isWritable }) => holds(type) && isWritable !== undefined && (depth >= 0 || !type.index),
    );
    if (fitting.length === 0) return undefined;
    const root = this.pick(fitting);
    let { text, type } = root;
    while (type.index) {
      const index =
        type.index === "Bit"
          ? this.oneOf(
              () => this.pick(["0", "1"]),
              () => `${this.term("Small", scope, needs, depth - 1)}${this.chance(this.care) ? " % 2" : ""}`,
            )
          : this.term("Node", scope, needs, depth - 1);
      if (!index) return undefined;
      [text, type] = [`${text}[${index}]`, type.element];
    }
    if (type !== wanted)
      text += `.${this.pick(Object.keys(this.fields).filter((field) => this.fields[field] === wanted))}`;
    return { ...root, text, type: wanted };
  }

  term(type, scope, needs, depth) {
    const attempt = (make) => () => {
      const own = [];
      const text = make(own);
      if (text) needs.push(...own);
      return text;
    };
    const read = attempt((own) => {
      const variable = this.variable(type, scope, own, depth);
      if (variable?.isOptional) own.push({ text: variable.text });
      return variable?.text;
    });
    const given = [
      ...scope.filter((one) => one.type === type && one.isWritable === undefined).map(({ text }) => text),
      ...(CONSTANTS[type] ?? []),
    ];
    const plain = [read, read, () => given.length > 0 && this.pick(given), () => given.length > 0 && this.pick(given)];
    if (depth <= 0) return this.oneOf(...plain);
    return this.oneOf(
      ...plain,
      attempt((own) =>
        this.call(
          this.routines.filter(({ result }) => result === type),
          scope,
          own,
          depth,
        ),
      ),
      attempt((own) => {
        const inner = [];
        const [then, otherwise] = [this.term(type, scope, inner, depth - 1), this.term(type, scope, own, depth - 1)];
        const isSafe = inner.length > 0 && (this.chance(0.7) || inner.some(({ isCopied }) => isCopied));
        if (!isSafe) own.push(...inner);
        return (
          then &&
          otherwise &&
          `(${isSafe ? this.areDefined(inner) : this.condition(scope, depth - 1)} ? ${then} : ${otherwise})`
        );
      }),
      () => type === "boolean" && this.condition(scope, depth - 1),
      attempt((own) => {
        if (type !== "Small") return undefined;
        const [a, b] = [0, 1].map(() => this.term(type, scope, own, depth - 1));
        return this.chance(this.care)
          ? this.pick([`((${a} + 1) % 3)`, `((${a} + ${b}) / 2)`, `(2 - ${a})`, `(${a} * ${b} % 3)`])
          : this.pick([`(${a} + 1)`, `(${a} - ${b})`, `(2 / (${a} + ${b}))`]);
      }),
    );
  }

  /** In brackets, and with its own tests for what is undefined. */
  condition(scope, depth) {
    const needs = [];
    const inner = (more = []) => this.condition([...scope, ...more, ...more], depth - 1);
    const comparison = () => {
      const own = [];
      const type = this.pick([...SIMPLE, "Node", "State"]);
      const [left, right] = [this.term(type, scope, own, depth), this.term(type, scope, own, depth - 1)];
      if (!left || !right || left === right || CONSTANTS[type]?.includes(left)) return undefined;
      needs.push(...own);
      const hasOrder = type === "Small" || (type === "Node" && this.isOrdered);
      return `${left} ${this.pick(hasOrder ? ["=", "!=", "<", "<=", ">"] : ["=", "!="])} ${right}`;
    };
    const test = () => {
      const own = [];
      const variable = this.variable(
        this.pick([...SIMPLE, "Node", "Node"]),
        scope.filter(({ isOptional }) => isOptional),
        own,
        depth,
        scope,
      );
      if (variable) needs.push(...own);
      return variable && `${this.pick(["", "!"])}isundefined(${variable.text})`;
    };
    const compound = [
      () => `${inner()} ${this.pick(["&", "|", "->"])} ${inner()}`,
      () => {
        const bound = { text: this.fresh("i"), type: this.pick(["Node", "Node", "Node", "State"]) };
        return `${this.pick(["forall", "exists"])} ${this.declared(bound)} do ${inner([bound])} end`;
      },
    ];
    const text =
      this.oneOf(
        comparison,
        comparison,
        comparison,
        comparison,
        comparison,
        test,
        ...(depth > 0 ? [...compound, ...compound] : []),
      ) ?? "true";
    const kept = needs.filter((need) => need.isCopied || this.chance(this.care));
    if (kept.length === 0) return `(${text})`;
    return `(${this.areDefined(kept)} ${this.pick(["&", "&", "->"])} (${text}))`;
  }
}
