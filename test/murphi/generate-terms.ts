// The types, terms and conditions of a random Murphi program.
export const SIMPLE = ["boolean", "State", "Small", "Node", "Data"];
export const CONSTANTS = { boolean: ["false", "true"], State: ["A", "B", "C"], Small: ["0", "1", "2"] };
const NODE_TYPES = ["scalarset(N)", "scalarset(N)", "scalarset(N)", "1..N", "0..N-1", "unnamed"];

// A `scope` lists { text, type, isWritable, isOptional }. `needs` gathers what must be defined for a term to be read.
export class TermGenerator {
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

  declared = ({ text, type }) => `${text} : ${this.spell(type)}`;

  areDefined = (needs) =>
    [...new Set(needs.map(({ text }) => text))].map((text) => `!isundefined(${text})`).join(" & ");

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
