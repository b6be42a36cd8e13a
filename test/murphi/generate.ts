// Seeded random Murphi programs that brab and rumur both read, and are meant to read alike. rumur takes the copying of
// an undefined simple value for an error, so every such copy here is tested first or goes through `? :`.
import { Random } from "../../src/model/random.js";
import { CONSTANTS, SIMPLE, TermGenerator } from "./generate-terms.js";

/** Short programs find as much, sooner, and are easier to read when they do. */
const LONGEST = 1900;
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

/** The text of a program, given the number of nodes. */
export function randomProgram(seed, draw = 0) {
  const random = new Random(seed * 64 + draw);
  let text;
  do text = new Generator(random).program();
  while (text.length > LONGEST);
  return (size) => `const N : ${size};\n${text}`;
}

class Generator extends TermGenerator {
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
}
