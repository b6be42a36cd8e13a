// What a pack has for a team's own flow: file lists, Tcl, a design left unedited, and sentences.
import { cpSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildPack, Vectors } from "../../rtl-bridge/index.js";
import { inWords } from "../../rtl-bridge/pack/words.js";
import { needs } from "../support/environment.js";
import { bundled, cub } from "../support/proving.js";
import { copyOfCase, inDesign, judged, mapOf, packed } from "./case-support.js";
import { save, shell } from "./support.js";

test("a file list gives the files, folders and defines", async () => {
  const folder = copyOfCase("timescale", { change: (map) => (map.design.files = ["rtl.f"]) });
  save(folder, { "rtl.f": "+incdir+inc\n+define+FAST+WAYS=2\ndesign.sv\n" });
  const { files, includes, defines } = (await mapOf(folder)).design;
  expect([files, includes, Object.fromEntries(defines)]).toEqual([["design.sv"], ["inc"], { FAST: "1", WAYS: "2" }]);
});

needs("tclsh")("the Tcl scripts pass a map's text on as it is, and say that we have not run them", async () => {
  const file = "a b[exit 3]$x{.sv";
  const folder = copyOfCase("timescale", {
    change: (map) => Object.assign(map.design, { files: [file], defines: { TOP: "$a[3]" }, parameters: { N: 4 } }),
  });
  cpSync(join(folder, "design.sv"), join(folder, file));
  save(folder, buildPack(new Vectors(await mapOf(folder)), [], folder).files);
  for (const [script, parameter] of [
    ["line_jasper.tcl", "-parameter|N|4"],
    ["line_vcformal.tcl", "-pvalue+line.N=4"],
  ]) {
    const standIns = "rename clock {}; proc unknown {args} { puts [join [concat {*}[lmap a $args {list $a}]] |] }";
    const spread = "proc read_file {args} { puts [join [lindex $args end] |] }";
    save(folder, { "run.tcl": `${standIns}\n${spread}\nsource ${script}\n` });
    const { code, output } = shell(folder, "tclsh", "run.tcl");
    expect(code).toBe(0);
    for (const word of ["+define+TOP=$a[3]|", `|${join(realpathSync(folder), file)}|`, "line_bind.sv", parameter])
      expect(output).toContain(word);
    expect(readFileSync(join(folder, script), "utf8")).toContain("NOT RUN BY US");
  }
});

needs("python3", "yosys")("a design with no include line is copied anew for each run, and never changed", async () => {
  const written = await packed("ways");
  const { folder } = written;
  const design = readFileSync(join(folder, "design.sv"), "utf8");
  save(folder, { "design.sv": `// module cache; endmodule\r\n${design.replace(" || takes && free == 0", "")}` });
  expect(judged(written)).toBe("refuted");
  expect(shell(folder, "python3", "cache_attach.py", "design.sv", "./design.sv").output).toContain("a name of its own");
  expect(shell(folder, "python3", "cache_attach.py", "model.m", "copy.sv").output).toContain("has no module cache");
  expect(readFileSync(join(folder, "design.sv"), "utf8")).not.toContain("`include");
  expect(Object.keys((await packed("timescale")).pack.files)).not.toContain("line_attach.py");
});

needs("yosys")("SymbiYosys stops at a register that two blocks write", async () => {
  const twice = inDesign("`ifdef", "always_ff @(posedge clk) if (drop[0]) owns <= 2'b11;\n`ifdef");
  expect(judged(await packed("timescale", twice))).toMatch(/^ERROR.*conflicting drivers/);
});

test("each property and invariant is also a sentence, in the checker and in its index", async () => {
  const { pack } = await packed("mailboxes", { invariants: true });
  const sentences = pack.checks.filter(({ name }) => /^(property|proved)_/.test(name)).map(({ words }) => words);
  expect(sentences.every(Boolean)).toBe(true);
  expect(sentences.join("\n")).toMatch(/if .*some Grant to \w+ is in flight/);
  for (const words of sentences) expect(pack.files["home_checker.sv"]).toContain(words.replaceAll("`", "?"));
  expect(pack.files["home_checker.sv"]).toContain("== c_Phase_Holding");
  expect(pack.files["index.md"]).toContain("| In words |");
});

test.each([
  [
    "(x y) { A[x] = On && A[y] = On }",
    "For every proc x and proc y, if x is not y and A[x] is On, then A[y] is not On.",
  ],
  ["(x) { A[x] <> On && B = True }", "For every proc x, if B is true, then A[x] is On."],
  ["() { B = False && C < 3 }", "If C is less than 3, then B is true."],
])("%s reads as a sentence", (unsafe, sentence) => {
  const model = cub(
    `type t = Off | On\narray A[proc] : t\nvar B : bool\nvar C : int\ninit (z) { A[z] = Off }\nunsafe ${unsafe}\ntransition t (x) { A[x] := On }`,
  );
  expect(inWords(model, model.properties[0].holds)).toBe(sentence);
});

test("a sentence keeps nested conditions apart", async () => {
  const german = await bundled("german.ts");
  const { guard } = german.rules.find(({ name }) => name === "SendInv");
  expect(inWords(german, guard)).toMatch(/^\(curCmd is ReqE or \(curCmd is ReqS and exGntd is true\)\), invSet/);
});
