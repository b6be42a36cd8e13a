import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { readFrom, seed, withFault, writeTo } from "../../rtl-bridge/flow/bench.js";
import { mustRun } from "../../rtl-bridge/flow/programs.js";
import { fileContents } from "../../src/library/contents.js";
import { generate } from "../../src/library/generate.js";
import { sizesOf } from "../../src/library/instance.js";
import { needs, root, scratchFile, scratchFolder } from "../support/environment.js";
import { benchOf, CHECKS } from "./flows.js";

const fixture = (name) => join(root, "test", "generate", "fixtures", name);
const GERMAN = join(root, "systems", "german.ts");
const MODELS = { german: [GERMAN], tickets: [fixture("tickets.m")], count: [fixture("count.cub"), "--width", "int=3"] };

const folders = [];
const benches = new Map();
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

function bench(name) {
  if (!benches.has(name)) {
    const [model, ...flags] = MODELS[name];
    folders.push(mkdtempSync(join(tmpdir(), "brab-")));
    benches.set(name, benchOf(model, 2, folders.at(-1), flags));
  }
  return benches.get(name);
}

const write = (model, more = {}) => generate(fileContents(model), { out: scratchFolder(), widths: new Map(), ...more });

for (const name of Object.keys(MODELS)) {
  needs("verilator")(`the design of ${name} is clean under -Wall`, async () => {
    expect(await CHECKS.lint(await bench(name))).toBeUndefined();
  });
  needs("iverilog")(`the design of ${name} passes its witnesses`, async () => {
    expect(await CHECKS.icarus(await bench(name))).toBeUndefined();
  });
}

needs("iverilog")(
  "a design that was written for two nodes passes its witnesses with its count set to three",
  async () => {
    const wider = await benchOf(fixture("tickets.m"), 3, scratchFolder(), ["-n", "2"]);
    expect(wider.parameters).toEqual({ NODE_COUNT: 2 });
    expect(readFrom(wider, "tickets_ctrl_tb.sv")).toContain("NODE_COUNT = 3");
    expect(await CHECKS.icarus(wider)).toBeUndefined();
  },
);

test("a design synthesizes, and its pack is proved by induction", async () => {
  expect(await CHECKS.synthesis(await bench("tickets"))).toBeUndefined();
  expect(await CHECKS.induction(await bench("tickets"))).toBeUndefined();
});

needs("yosys")("the system's own Yosys, which may be years older, reads a design", async () => {
  const script = "read_verilog -sv tickets_scheduler.sv tickets_ctrl.sv; prep -top tickets_ctrl; check -assert";
  expect((await mustRun((await bench("tickets")).folder, ["yosys", "-q", "-p", script])).output).toBe("");
});

/** The bench with the design that the generator writes after one edit to its own code. */
async function afterEdit(name, file, find, replace) {
  const copy = join(scratchFolder(), "dist", "rtl-bridge", "generate");
  const original = join(root, "dist", "rtl-bridge", "generate");
  cpSync(original, copy, { recursive: true });
  writeFileSync(join(copy, "package.json"), '{ "type": "module" }');
  for (const one of readdirSync(copy).filter((other) => other.endsWith(".js"))) {
    const text = readFileSync(join(copy, one), "utf8").replaceAll('from "../', `from "${pathToFileURL(original)}/../`);
    writeFileSync(join(copy, one), one === file ? seed(text, { name: find, file, find, replace }) : text);
  }
  const { buildDesign } = await import(join(copy, "design.js"));
  const model = await fileContents(MODELS[name][0]).general();
  const { files, module } = buildDesign(model, sizesOf(model, { n: 2 }), new Map(name === "count" ? [["int", 3]] : []));
  const ending = { name: "generator", file: `${module}.sv`, find: "endmodule", replace: "endmodule" };
  const faulty = withFault(await bench(name), ending);
  for (const [source, text] of Object.entries(files)) writeTo(faulty, source, text);
  return faulty;
}

for (const [fault, name, ...edit] of [
  ["none keeps its valid bit", "german", "signals.js", "return FALSE;", "return TRUE;"],
  ["a negation is lost", "tickets", "block.js", "Number(isNegated)", "0"],
  ["a sign is lost", "tickets", "block.js", "isSigned(expr.variable.sort)", "false"],
])
  needs("iverilog")(`the witnesses fail if, in the generator, ${fault}`, async () => {
    expect(await CHECKS.icarus(await afterEdit(name, ...edit))).toMatch(/witness: FAIL|brab: \S+ failed/);
  });

needs(
  "verilator",
  "g++",
  "make",
)("the witnesses fail in Verilator too, if a negation is lost", async () => {
  const faulty = await afterEdit("tickets", "block.js", "Number(isNegated)", "0");
  expect(await CHECKS.verilator(faulty)).toMatch(/witness: FAIL|brab: \S+ failed/);
});

needs("verilator")("the lint fails if, in the generator, a number is not cut to its register", async () => {
  const faulty = await afterEdit("tickets", "block.js", "this.shapes.sized(cell.variable.sort, text)", "text");
  expect(await CHECKS.lint(faulty)).toContain("%Warning-WIDTH");
});

test("the synthesis fails if, in the generator, the next state has no default", async () => {
  const faulty = await afterEdit("count", "controller.js", "`${d.name} = ${q.name};`", '""');
  await expect(CHECKS.synthesis(faulty)).rejects.toThrow(/ERROR: Assertion failed: selection is not empty: t:\*LATCH/);
});

test("the induction fails if, in the generator, a port's illegal codes are let through", async () => {
  const faulty = await afterEdit("count", "rules.js", "...illegal.map(", "...[].map(");
  expect(await CHECKS.induction(await bench("count"))).toBeUndefined();
  expect(await CHECKS.induction(faulty)).toBe("the pack is refuted");
});

needs("iverilog")("the scheduler grants one ready move a cycle, and none waits a whole round", async () => {
  const out = scratchFolder();
  await write(fixture("tickets.m"), { out });
  writeFileSync(
    join(out, "tb.sv"),
    `module tb;
      logic clk = 0, rst_n = 0;
      logic [4:0] ready = 0, served;
      wire [4:0] grant;
      int waited [5], longest = 0, wrong = 0;
      tickets_scheduler #(.MOVES(5)) dut (.*);
      initial begin
        repeat (2000) begin
          #1 served = grant;
          if (rst_n && ((grant & ~ready) != 0 || (grant & (grant - 1)) != 0 || (grant == 0) != (ready == 0))) wrong++;
          for (int i = 0; i < 5; i++) begin
            waited[i] = ready[i] && !grant[i] ? waited[i] + 1 : 0;
            if (waited[i] > longest) longest = waited[i];
          end
          clk = 1;
          #1 clk = 0;
          rst_n = 1;
          ready = (ready & ~served) | $random;
        end
        $display("wrong %0d, longest wait %0d", wrong, longest);
      end
    endmodule`,
  );
  await mustRun(out, ["iverilog", "-g2012", "-o", "tb.vvp", "tickets_scheduler.sv", "tb.sv"]);
  expect((await mustRun(out, ["vvp", "tb.vvp"])).output).toBe("wrong 0, longest wait 4\n");
});

test("the command reports identical guards, and rules that can never fire", () => {
  const args = [join(root, "bin", "brab.js"), "generate", fixture("tickets.m"), "-n", "2", "--out", "rtl"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: scratchFolder(), encoding: "utf8" });
  expect(status).toBe(0);
  expect(stdout.split("\n")).toEqual([
    "Wrote tickets_scheduler.sv, tickets_ctrl.sv and map.json to rtl. The top module is tickets_ctrl.",
    "Identical guards: wrap and rest.",
    "Can never fire with Node = 2: loop.",
    "",
  ]);
});

test("a search that cannot see every state does not say never", async () => {
  const model = scratchFile(
    "endless.cub",
    `var Count : int
     init (z) { Count = 0 }
     unsafe () { Count < 0 }
     transition up () requires { 0 <= Count } { Count := Count + 1 }
     transition far () requires { Count = 1000000 } { Count := 0 }`,
  );
  expect(await write(model, { widths: new Map([["Count", 32]]) })).toMatchObject({
    idleRules: ["far"],
    complete: false,
  });
});

test("the number of nodes is fixed where the nodes do not start alike", async () => {
  const model = scratchFile(
    "token.m",
    `type Node : scalarset(3);
     var token : array [Node] of boolean;
     ruleset first : Node do startstate for i : Node do token[i] := i = first end end end;
     ruleset a : Node; b : Node do rule "pass" token[a] & a != b ==> token[a] := false; token[b] := true end end;
     invariant "held" exists i : Node do token[i] end;`,
  );
  const out = scratchFolder();
  expect(await write(model, { out })).toEqual(expect.objectContaining({ parameters: {}, sizes: { Node: 3 } }));
  expect(readFileSync(join(out, "token_ctrl.sv"), "utf8").match(/token_q\[\d\] <= 1'b1/g)).toHaveLength(1);
  const { parameters } = await write(GERMAN, { n: 5, widths: new Map([["Data", 64]]) });
  expect(parameters).toEqual({ NODE_COUNT: 5, DATA_WIDTH: 64 });
});

test.each([
  [{}, /Count is unbounded.*--width Count=BITS/, 2],
  [{ Count: 2 }, /Count starts at -3, which its width cannot hold/, 2],
  [{ Cuont: 4 }, /no type of data or unbounded integer called Cuont/, undefined],
  [{ int: 33 }, /from 1 to 32 bits/, undefined],
])("the widths %j are refused, and nothing is written", async (widths, message, line) => {
  const out = join(scratchFolder(), "rtl");
  const error = await write(fixture("count.cub"), { out, widths: new Map(Object.entries(widths)) }).catch((one) => one);
  expect([error.name, error.message, error.at.line]).toEqual(["InputError", expect.stringMatching(message), line]);
  expect(existsSync(out)).toBe(false);
});

test("a reset that keeps rules from firing is pointed out", async () => {
  const lock = (start) => `var Free : bool
     array Holds[proc] : bool
     init (z) { Holds[z] = False ${start} }
     unsafe (x y) { Holds[x] = True && Holds[y] = True }
     transition take (x) requires { Free = True } { Free := False; Holds[x] := True }
     transition both (x) requires { Free = True && Holds[x] = True } { Free := False }`;
  expect(await write(scratchFile("open.cub", lock("")))).toMatchObject({
    idleRules: ["take", "both"],
    warnings: [expect.stringMatching(/only from another can take fire; .* the value of Free$/)],
  });
  const fixed = await write(scratchFile("fixed.cub", lock("&& Free = True")));
  expect(fixed).toMatchObject({ idleRules: ["both"], warnings: [] });
});

test.each([
  ["X <> Y && Y <> Z && X <> Z", /no initial state was found/],
  ["Home <> z && Memory <> z && Home <> Memory", /several ids that are no process/],
])("the initial condition %s is refused, however many cells it leaves free", async (initial, message) => {
  const model = scratchFile(
    "start.cub",
    `array Free[proc] : bool
     array Busy[proc] : bool
     var X : bool  var Y : bool  var Z : bool  var Home : proc  var Memory : proc
     init (z) { ${initial} }
     unsafe (x) { Busy[x] = True }
     transition go (x) requires { X = True } { Busy[x] := Free[x] }`,
  );
  await expect(write(model, { n: 30 })).rejects.toMatchObject({
    message: expect.stringMatching(message),
    at: { line: 4 },
  });
});

test("a real number is refused where it is declared", async () => {
  const text = "var Time : real\ninit (z) { Time = 0.0 }\nunsafe () { Time < 0.0 }\n";
  const model = scratchFile("clock.cub", `${text}transition tick () { Time := Time + 1.0 }`);
  await expect(write(model)).rejects.toMatchObject({
    message: expect.stringMatching(/real number/),
    at: { line: 1, column: 5 },
  });
});

test("a second run replaces the files, unless the user has taken them over", async () => {
  const out = scratchFolder();
  const top = join(out, "tickets_ctrl.sv");
  await write(fixture("tickets.m"), { out });
  await write(fixture("tickets.m"), { out, n: 3 });
  const edited = readFileSync(top, "utf8").replace(/.*\n/, "");
  expect(edited).toContain("NODE_COUNT = 3");
  writeFileSync(top, edited);
  await expect(write(fixture("tickets.m"), { out })).rejects.toThrow(/may hold your work/);
  expect(readFileSync(top, "utf8")).toBe(edited);
});
