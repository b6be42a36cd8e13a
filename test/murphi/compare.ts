// One random program, put to brab in each way that it reads Murphi, and to rumur.
import { explore } from "../../src/explore/explore.js";
import { Instance } from "../../src/finite/instance.js";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Interpreter } from "../../src/formats/murphi/interpret/interpreter.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { parseMurphi } from "../../src/formats/murphi/syntax/parser.js";
import { expressionsOf, subexpressions } from "../../src/model/traverse.js";
import { attempt } from "../../src/prove/attempt.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { piecesOf } from "../../src/smt/solver.js";
import { randomProgram } from "./generate.js";

const SIZES = [1, 2, 3, 4];
const MOST_STATES = 1000;
const MOST_TERMS = 150;
const Z3_EFFORT = 3e5;
const PROOF_EFFORT = 1e6;

function search(model, sizes = model.declaredSizes) {
  const options = { states: MOST_STATES, statesAfterABug: 0 };
  const { tree, complete } = searchExplicitly(new Instance(model, sizes), model.properties, options);
  const [broken] = tree.violations.keys();
  return broken ? { error: broken.name } : complete ? { states: tree.states.size } : undefined;
}

/** The interpreter's own search, for the programs that rumur reads otherwise. */
export function interpret(text) {
  const interpreter = new Interpreter(parseMurphi(text, "random.m"));
  const seen = new Map();
  const add = (outcome) =>
    outcome.kind ? outcome : void seen.set(String(outcome), seen.get(String(outcome)) ?? outcome);
  let failure = interpreter.starts.map((start) => add(interpreter.start(start))).find(Boolean);
  for (const state of seen.values()) {
    if (failure) break;
    const rules = interpreter.rulesIn(state);
    const fire = (guard, i) => guard && add(guard === true ? interpreter.fire(rules[i], state) : guard);
    failure = interpreter.violations(state).at(0) ?? interpreter.guards(rules, state).map(fire).find(Boolean);
  }
  return failure ? { error: failure.text } : { states: seen.size };
}

function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error.name === "InputError" && /cannot prove this for every size|too large/.test(error.message))
      return undefined;
    throw error;
  }
}

export class Comparison {
  disagreements = [];
  counts = {
    programs: 0,
    instances: 0,
    safeInstances: 0,
    states: 0,
    byReference: 0,
    provedForEveryN: 0,
    provedAtOneSize: 0,
    refuted: 0,
    unknown: 0,
    refused: 0,
  };

  constructor(z3, rumur, read = readMurphi) {
    // A query with quantifiers may take Z3 many seconds to give up on, and "unknown" is no disagreement.
    const hasty = (piece) => piece.replace(/^\(set-option :rlimit \d+\)$/, `(set-option :rlimit ${Z3_EFFORT})`);
    const solver = { run: (script) => z3.run([...piecesOf(script)].map(hasty)) };
    this.prove = async (model, settings) => (await attempt(model, { ...DEFAULT_SETTINGS, ...settings }, solver)).result;
    [this.rumur, this.read] = [rumur, (text, options) => read(text, "random.m", options)];
  }

  /** Two at a time, so that brab works on one while rumur has the other. */
  async checkAll(seeds) {
    const waiting = seeds.values();
    const work = async () => {
      for (const seed of waiting) await this.check(seed);
    };
    await Promise.all([work(), work()]);
  }

  async check(seed) {
    try {
      for (let draw = 0; !(await this.checkDraw(seed, draw)); draw++);
    } catch (error) {
      this.disagreements.push(`seed ${seed}: ${error.stack}`);
    }
  }

  /** Says whether the program was of use: one that is too large, or that brab warns rumur would read otherwise, is not. */
  async checkDraw(seed, draw) {
    const { counts } = this;
    const program = randomProgram(seed, draw);
    const differs = (what, ours, theirs) => {
      if (ours.states !== theirs.states)
        this.disagreements.push(
          `seed ${seed}, draw ${draw}, ${what}: ${JSON.stringify(ours)}, not ${JSON.stringify(theirs)}`,
        );
    };
    const [models, found] = [[], []];
    for (const size of [2, 4, 3, 1]) {
      models[size] = this.read(program(size), { instance: {} });
      if (subexpressions(expressionsOf(models[size])).size > MOST_TERMS * size * size) return false;
      found[size] = search(models[size]);
      if (!found[size]) return false;
    }
    if (models.some(({ warnings }) => warnings.length > 0)) {
      for (const size of [1, 2]) differs(`by reference at size ${size}`, found[size], interpret(program(size)));
      counts.byReference++;
      return false;
    }
    const ask = (size) => this.rumur.ask(program(size));
    const asked = Promise.all(SIZES.map(ask));
    asked.catch(() => {});

    // These replay their traces on the interpreter, and run it in lockstep.
    const size = SIZES[1 + (seed % 2)];
    const symmetry = seed % 4 < 2;
    const model = symmetry
      ? unlessRefused(() => this.read(program(size), { instance: {}, isAnyOrder: true }))
      : models[size];
    const explored =
      model && (found[size].states || seed % 3 === 0)
        ? explore(model, { sizes: model.declaredSizes, symmetry, deadlock: false, fair: true })
        : undefined;
    const general = unlessRefused(() => this.read(program(2)));
    const proved = general?.properties.length ? await this.prove(general, { effort: PROOF_EFFORT, seed }) : undefined;

    const rumur = [undefined, ...(await asked)];
    // tcc miscompiles some conditions with constants in them, so cc has the last word.
    for (const one of SIZES)
      if (found[one].states !== rumur[one].states) rumur[one] = await this.rumur.ask(program(one), "cc");
    for (const one of SIZES) differs(`size ${one}`, found[one], rumur[one]);
    if (explored?.verdict === "safe")
      differs("explore", { states: Number(explored.symmetry?.statesInOrbits ?? explored.states) }, rumur[size]);
    else if (explored?.trace) differs("explore", { error: explored.trace.property }, rumur[size]);

    const nodes = general?.sorts.find(({ name, kind }) => kind !== "enum" && name !== "Data")?.name;
    if (proved?.verdict === "safe") {
      for (const one of nodes ? SIZES : [2])
        if (rumur[one].error) differs(`the proof at size ${one}`, { states: "safe" }, rumur[one]);
    } else if (proved?.verdict === "unsafe" && (proved.trace.sizes.Data ?? 0) <= 2) {
      const one = proved.trace.sizes[nodes] ?? 2;
      differs(`the trace at size ${one}`, { error: proved.trace.property }, rumur[one] ?? (await ask(one)));
    }

    const outcome = { safe: nodes ? "provedForEveryN" : "provedAtOneSize", unsafe: "refuted", unknown: "unknown" }[
      proved?.verdict
    ];
    if (outcome || !general) counts[outcome ?? "refused"]++;
    counts.programs++;
    for (const { states } of rumur.slice(1)) {
      counts.instances++;
      counts.safeInstances += Number(states !== undefined);
      counts.states += states ?? 0;
    }
    return true;
  }
}
