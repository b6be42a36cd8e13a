// No flag is accepted and ignored. Each flag has a sign by which its effect shows, and that sign must show beside every
// other flag of its command, unless the pair is refused or a warning names the flag.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { FLAGS_OF } from "../../src/cli/flags.js";
import { runCommand } from "../../src/cli/main.js";
import { Supervisor } from "../../src/cli/supervise.js";
import { perform } from "../../src/library/perform.js";
import { withZ3 } from "../support/proving.js";

const { solver } = withZ3();
const folder = mkdtempSync(join(tmpdir(), "brab-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);
const file = (name, text) => (writeFileSync(path(name), text), path(name));

// Node is a parameter only by --param, and Other only without it.
const murphi = file(
  "lock.m",
  `const N: 2; TOP: 1; type Node: 1..2; Other: scalarset(N); Level: 0..TOP;
  var on: array [Node] of boolean; up: array [Other] of boolean; level: Level;
  startstate clear on; clear up; level := 0 end; rule "Rise" level < TOP ==> level := level + 1 end;
  ruleset n: Node do rule "On" forall m: Node do !on[m] end ==> on[n] := true end end;
  ruleset o: Other do rule "Flip" true ==> up[o] := !up[o] end end;
  invariant "One" forall a: Node do forall b: Node do on[a] & on[b] -> a = b end end; liveness "Rises" true LEADSTO level > 0`,
);
const cub = file(
  "lock.cub",
  `var Held: bool array In[proc]: bool init (p) { In[p] = False && Held = False }
  invariant (p) { In[p] = True && Held = False } unsafe (p q) { In[p] = True && In[q] = True }
  transition enter (p) requires { Held = False } { In[p] := True; Held := True }
  transition leave (p) requires { In[p] = True } { In[p] := False; Held := False }`,
);
const saved = file("saved.json", JSON.stringify({ verdict: "safe", invariants: [] }));
const stale = file("stale.json", JSON.stringify({ verdict: "safe", invariants: ["gone"] }));
const map = path("map.json");
const faulty = file("faulty.m", `${readFileSync(murphi, "utf8")}; invariant "Low" level = 0`);
const othersInTestbench = () => Number(/localparam N = (\d+)/.exec(readFileSync(path("pack/top_tb.sv"), "utf8"))[1]);
const designHas = (text) => readFileSync(path("rtl/lock_ctrl.sv"), "utf8").includes(text);

/** The command line within this process, with each job kept and done on this thread. */
async function brab(args) {
  const run = { out: "", err: "", jobs: [] };
  const threads = {
    async run(job, { signal }) {
      run.jobs.push(job);
      await new Promise((resolve) => setTimeout(resolve, 2));
      run.isStopped = signal.aborted;
      return perform(job, solver);
    },
  };
  const spies = [
    ["stdout", "out"],
    ["stderr", "err"],
  ].map(([stream, key]) =>
    vi.spyOn(process[stream], "write").mockImplementation((text, done) => ((run[key] += text), done?.(), true)),
  );
  try {
    await runCommand(args, new Supervisor(() => threads));
  } catch (error) {
    if (error.name !== "InputError") throw error;
    run.refusal = error.message;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return run;
}

async function writeMapAndTrace(flags) {
  file("bug.json", (await brab(["explore", faulty, "--size", "Other=5", "--json", ...flags])).out);
  const { out } = await brab(["map", murphi, ...flags]);
  writeFileSync(
    map,
    out
      .replace('"level": null', '"level": "level"')
      .replace(/("(on|up)\[\w\]"): null/g, '$1: "ghost"')
      .replace(/("(Rise|On[#\d]*|Flip[#\d]*)"): null/g, '$1: { "fires": "go", "drive": { "go": "1" } }')
      .replace('"Node": { "size": "N"', '"Node": { "size": "M"')
      .replace('"N": 2', '"M": 2, "N": 2')
      .replace('"ports": {}', '"ports": { "go": "logic" }'),
  );
}

const job = (run) => run.jobs[0];
const written = (name) => (run) => existsSync(path(name)) || run.err.includes(`${path(name)} is not written`);
const sizeIs = (type, size) => (run) =>
  job(run) ? job(run).exploration?.sizes.get(type) === size || job(run).model.fixedTypes.get(type) === size : false;

const SIGNS = {
  json: [["--json"], (run) => "verdict" in JSON.parse(run.out)],
  timeout: [["--timeout", "100000"], (run) => job(run).settings?.effort === Infinity || !job(run).settings],
  param: [
    ["--param", "Node"],
    (run) => job(run).model.sorts.some(({ name, kind }) => name === "Node" && kind === "index"),
  ],
  invariants: [["--invariants"], (run) => !run.out.includes("lists them")],
  certificate: [["--certificate", path("proof.smt2")], written("proof.smt2")],
  report: [["--report", path("page.html")], written("page.html")],
  vcd: [["--vcd", path("trace.vcd")], written("trace.vcd")],
  "assume-invariants": [["--assume-invariants"], (run) => /assum/.test(run.out)],
  reuse: [["--reuse", stale], (run) => run.err.includes("1 saved invariant cannot be read")],
  engine: [["--engine", "backward"], (run) => job(run).settings.engine === "backward"],
  oracle: [
    ["--oracle", "sample"],
    (run) => job(run).settings.oracle === "sample" && job(run).settings.engine !== "backward",
  ],
  seed: [["--seed", "7"], (run) => job(run).settings.seed === 7],
  n: [["-n", "3"], (run) => sizeIs("Other", 3)(run) || sizeIs("Node", 3)(run)],
  size: [["--size", "Level=5"], sizeIs("Level", 5)],
  method: [["--method", "bdd"], (run) => /\(BDDs\)|"method": "bdd"/.test(run.out)],
  symmetry: [
    ["--symmetry"],
    (run) => /symmetry of Other|"sorts": \[\s*"Other"/.test(run.out) || /symmetry of Node/.test(run.out),
  ],
  deadlock: [["--deadlock"], (run) => run.out.includes("no deadlock")],
  "can-reach": [["--can-reach", "level = 1"], (run) => run.out.includes("can reach level = 1")],
  "leads-to": [["--leads-to", "level = 0 ~> level = 1"], (run) => run.out.includes("level = 0 ~> level = 1")],
  fairness: [["--no-fairness"], (run) => /UNSAFE|"unsafe"/.test(run.out)],
  progress: [["--no-progress"], (run) => !run.out.includes("Rises")],
};

const COMMANDS = {
  prove: {
    models: [[murphi], [cub]],
    signs: {
      // A .cub file cannot state a claim of progress.
      progress: [["--progress"], (run) => job(run).model.file === cub || /Rises +safe|"claim": "Rises"/.test(run.out)],
    },
  },
  check: {
    models: [
      ["check", murphi, saved],
      ["check", cub, saved],
    ],
  },
  sva: { models: [["sva", murphi, "--map", map, "--out", path("pack")]], always: ["map", "out"] },
  witness: {
    models: [["witness", faulty, "--map", map, "--out", path("pack")]],
    always: ["map", "out"],
    signs: {
      param: [["--param", "Node", "--param", "Other"], SIGNS.param[1]],
      n: [["-n", "3"], () => othersInTestbench() === 3],
      size: [["--size", "Other=4"], () => othersInTestbench() === 4],
      trace: [["--trace", path("bug.json")], () => othersInTestbench() === 5],
    },
  },
  explore: { models: [["explore", murphi]] },
  generate: {
    models: [["generate", murphi, "--out", path("rtl")]],
    // This model has neither data nor an unbounded integer.
    always: ["out", "width"],
    signs: {
      json: [["--json"], (run) => "module" in JSON.parse(run.out)],
      param: [["--param", "Node"], () => designHas("NODE_COUNT")],
      n: [["-n", "3"], () => designHas("_COUNT = 3")],
      size: [["--size", "Other=4"], () => designHas("OTHER_COUNT = 4")],
    },
  },
  convert: {
    models: [
      ["convert", murphi, "--to", "murphi"],
      ["convert", murphi, "--to", "cub"],
    ],
    always: ["to"],
    signs: {
      n: [["-n", "3"], (run) => /_NUM: 3|: 3;/.test(run.out)],
      size: [["--size", "Level=5"], (run) => run.out.includes("0..4")],
      param: [["--param", "Node"], (run) => /Node: scalarset|NODE_NUM|array On\[proc\]/.test(run.out)],
    },
  },
  map: {
    models: [["map", murphi]],
    // These need Verilator, and test/rtl/propose.test.ts gives them together.
    always: ["design", "top", "include", "define"],
    signs: {
      out: [["--out", path("new.json")], written("new.json")],
      param: [["--param", "Node"], (run) => (run.out || readFileSync(path("new.json"), "utf8")).includes('"on[')],
    },
  },
};

describe.each(Object.entries(COMMANDS))("brab %s", (name, { models, always = [], signs }) => {
  const flags = Object.keys(FLAGS_OF[name]).filter((flag) => !always.includes(flag));
  const pairs = flags.flatMap((a, i) => flags.slice(i).map((b) => [a, b]));
  test.each(pairs)("%s with %s", async (...pair) => {
    const chosen = [...new Set(pair)].map((flag) => signs?.[flag] ?? SIGNS[flag]);
    const isForCub = pair.includes("assume-invariants") && !pair.includes("param");
    for (const model of name === "convert" ? models : [models[Number(isForCub)]]) {
      for (const output of ["proof.smt2", "page.html", "trace.vcd", "new.json"]) rmSync(path(output), { force: true });
      if (model.includes(map)) await writeMapAndTrace(pair.includes("param") ? (signs?.param ?? SIGNS.param)[0] : []);
      const run = await brab([...model, ...chosen.flatMap(([words]) => words)]);
      const isNamed = ([flag], text = "") => new RegExp(`(^| )${flag}\\b`).test(text);
      if (run.refusal)
        expect(
          chosen.some(([words]) => isNamed(words, run.refusal)),
          run.refusal,
        ).toBe(true);
      else
        for (const [words, shows] of chosen)
          expect(shows(run) || isNamed(words, run.err), `${words[0]}: ${run.err}`).toBe(true);
    }
  });
});
