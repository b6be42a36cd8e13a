import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { FLAGS_OF } from "../../src/cli/flags.js";
import { needs, root, scratchFile, scratchFolder } from "../support/environment.js";
import { brab, executable } from "../support/proving.js";

const ENDLESS = ["systems/flash.ts", "--engine", "backward"];

describe("results", () => {
  test("a safe model exits 0, with a verdict for each property and nothing on standard error", () => {
    const { code, out, err } = brab("systems/mutex.ts", "--invariants");
    expect([code, err]).toEqual([0, ""]);
    expect(out).toMatch(
      /^Mutex: safe for every size of Client\n {2}MutualExclusion {2}safe\n\nProof: 1 inferred invariant/,
    );
    expect(out).toMatch(/1\. for all i in Client: .* => .*\nNot checked: deadlock \(--deadlock\)\.\nTime: /);
  });

  test("an unsafe model exits 1, and no certificate is written", () => {
    const folder = scratchFolder();
    const { code, out, err } = brab("systems/faulty/german.ts", "--certificate", join(folder, "proof.smt2"));
    expect(code).toBe(1);
    expect(out).toMatch(
      /CntrlProp breaks after 9 steps[^]* 9\. RecvGnt[ES]\(node = \d\)[^]*CntrlProp fails for Node \d and Node \d/,
    );
    expect(err).toMatch(/proof.smt2 is not written/);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("--help and --version answer", () => {
    expect(brab("--help")).toMatchObject({ code: 0, out: expect.stringMatching(/--certificate[^]*Examples/) });
    expect(brab("--version").out.trim()).toBe(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
  });
});

describe("the command line", () => {
  test.each(Object.keys(FLAGS_OF))("the help of %s has examples, and they are valid", (name) => {
    const { text } = parseArguments(name === "prove" ? ["--help"] : [name, "--help"]);
    const examples = [...text.split("Examples:")[1].matchAll(/^ {2}brab (.*?)(?: > | {2}|$)/gm)];
    const words = examples.map(([, line]) => line.match(/'.*'|\S+/g));
    expect(words.map((args) => parseArguments(args).command)).toContain(name);
  });

  test.each([
    ["explor x.ts", 'there is no command or file "explor"; did you mean "explore"?'],
    ["verify x.ts", "the commands are init, explore,"],
    ["prove x.ts", "to prove a model, just name it"],
    ["--jsno x.ts", 'there is no flag --jsno; did you mean "--json"?'],
    ["x.ts -json", 'there is no flag -json; did you mean "--json"?'],
    ["explore x.ts --dedlock", 'did you mean "--deadlock"?'],
    ["x.ts -n 3", "-n is for brab explore"],
    ["x.ts y.ts", '"y.ts" is one argument too many'],
    ["check x.ts", "name a model and a saved result"],
  ])("brab %s gets a hint", (line, hint) => {
    expect(() => parseArguments(line.split(" "))).toThrow(hint);
  });

  test("init writes a model that is proved, says what to run, and never overwrites", () => {
    const file = join(scratchFolder(), "my lock.ts");
    expect(brab("init", file)).toMatchObject({ code: 0, out: expect.stringContaining(`npx brab "${file}"`) });
    expect(brab(file).code).toBe(0);
    writeFileSync(file, "my work");
    expect(brab("init", file)).toMatchObject({ code: 2, err: expect.stringContaining("it exists already") });
    expect(readFileSync(file, "utf8")).toBe("my work");
    expect(brab("init", `${file}.cub`)).toMatchObject({ code: 2, err: expect.stringContaining("must end in .ts") });
  });

  needs("script")("a terminal gets colour, unless NO_COLOR is set", () => {
    const shown = (NO_COLOR) =>
      spawnSync("script", ["-qec", `"${process.execPath}" "${executable}" missing.cub`, "/dev/null"], {
        encoding: "utf8",
        env: { ...process.env, TERM: "xterm", NO_COLOR },
      }).stdout;
    expect(shown("")).toContain("\x1b[1;31merror");
    expect(shown("1")).toBe("missing.cub: error: no such file\r\n");
  });

  test("a reader that closes the pipes changes no exit code", async () => {
    const child = spawn(process.execPath, [executable, "systems/mutex.ts", "--vcd", join(scratchFolder(), "x.vcd")], {
      cwd: root,
    });
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, "close")).toEqual([0, null]);
  });
});

describe("stopping", () => {
  test.each([
    "const kept = [];\nfor (let i = 0; ; i++) kept[i] = new Array(1e5).fill(i);",
    "let kept;\nwhile (true) kept = { kept };",
  ])("a model that allocates without end is unknown (%#)", (text) => {
    const args = ["--max-old-space-size=128", executable, scratchFile("grow.ts", text), "--json"];
    const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
    expect(status).toBe(3);
    expect(JSON.parse(stdout).reason).toMatch(/^the memory ran out while the model was being read, at .*grow\.ts:2:/);
  });

  test("--timeout ends a search as unknown", () => {
    const run = brab(...ENDLESS, "--timeout", "1.5", "--json");
    expect(run.code).toBe(3);
    expect(run.json()).toMatchObject({
      verdict: "unknown",
      reason: expect.stringMatching(/^the time limit of 1.5 s was reached/),
    });
  });

  test("--timeout ends a model whose own code never does", () => {
    const run = brab(scratchFile("loop.ts", "for (;;);"), "--timeout", "1", "--json");
    expect([run.code, run.json().verdict]).toEqual([3, "unknown"]);
  });

  test("Ctrl-C ends a search", async () => {
    const child = spawn(process.execPath, [executable, ...ENDLESS], { cwd: root });
    setTimeout(() => child.kill("SIGINT"), 2500);
    const [code, signal] = await once(child, "close");
    // On a slow machine the signal comes while the model loads, and then ends the process by itself.
    expect([3, "SIGINT"]).toContain(code ?? signal);
  });

  needs("script")("a terminal shows progress", () => {
    const command = `"${process.execPath}" "${executable}" ${ENDLESS.join(" ")} --timeout 6`;
    const { stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
      cwd: root,
      encoding: "utf8",
      env: { ...process.env, TERM: "xterm" },
    });
    expect(stdout).toMatch(/s {2}searching: [\d,]+ cubes, \d+ waiting/);
  });
});

describe("bad input exits 2 with the place and the cause", () => {
  const TS = 'import { bool, not, system } from "brab";\nconst m = system("M");\nconst { b } = m.state({ b: bool });\n';
  test.each([
    [
      "a syntax error",
      "m.cub",
      "var B : bool\ninit () { B = }",
      /m\.cub:2:15: error: expected .*\n {2}2 \| init \(\) \{ B = \}\n {4}\| {15}\^\n$/,
    ],
    ["a type error", "m.cub", "type t = X\nvar B : bool\ninit () { B = X }", /m\.cub:3:\d+: error: .*bool.* t/],
    [
      "no initial state",
      "m.cub",
      "var B : bool\nvar C : bool\ninit () { B = True && C = True && B = False }\nunsafe () { C = True }",
      /m\.cub:3:1: error: the model has no initial state.*\n {2}B\n {2}!B\n/,
    ],
    ["no property", "m.cub", "var B : bool\ninit () { B = True }", /m\.cub: error: the model states no property/],
    ["a syntax error in TypeScript", "m.ts", `${TS}m.property("P", b;`, /m\.ts:4:18: error: /],
    ["a type error in TypeScript", "m.ts", `${TS}m.property("P", b.is("On"));`, /m\.ts:4:\d+: error: .*On/],
    [
      "no initial state in TypeScript",
      "m.ts",
      `${TS}m.initially(b, not(b));\nm.property("P", b);\nexport default m;`,
      /m\.ts:4:\d+: error: the model has no initial state/,
    ],
    [
      "a declaration after await",
      "m.ts",
      `${TS}m.property("P", b);\n(async () => { await 0; m.initially(b); })();\nexport default m;`,
      /m\.ts:5:\d+: error: initially comes too late/,
    ],
    ["an unknown format", "m.txt", "", /m\.txt: error: a model's name must end in/],
  ])("%s", (_, name, text, message) => {
    const { code, out, err } = brab(scratchFile(name, text));
    expect([code, out]).toEqual([2, ""]);
    expect(err).toMatch(message);
    expect(err).not.toMatch(/^\s+at /m);
  });

  test.each([
    [["missing.cub"], /^missing\.cub: error: no such file\n$/],
    [["systems"], /^systems: error: this is a folder/],
    [[], /name a model/],
    [["systems/mutex.ts", "--timout", "3"], /did you mean "--timeout"/],
    [["systems/mutex.ts", "--timeout", "soon"], /--timeout takes a positive number/],
    [["systems/mutex.ts", "--engine", "magic"], /engine.*magic/],
    [["systems/mutex.ts", "--certificate", "no/such/proof.smt2"], /its folder does not exist/],
    [["systems/mutex.ts", "--certificate", "systems/mutex.ts"], /it is the model/],
  ])("brab %j", (args, message) => {
    expect(brab(...args)).toMatchObject({ code: 2, out: "", err: expect.stringMatching(message) });
  });
});
