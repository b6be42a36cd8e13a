// Loaded before the referee, which starts z3 for each of its obligations. Starting takes longer than most of them, so
// here one z3 gets the same scripts, with a reset after each.
import programs from "node:child_process";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

const { spawn, spawnSync } = programs;
const OPTIONS = ["-t:10000", ...(process.env.BRAB_Z3_OPTION ? [process.env.BRAB_Z3_OPTION] : [])];
const END = "end of answer";

/** The referee waits for each answer without an event loop, which takes named pipes. */
function startZ3(args) {
  const folder = mkdtempSync(join(tmpdir(), "brab-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  programs.execFileSync("mkfifo", ["in", "out"], { cwd: folder });
  const open = (name, mode) => openSync(join(folder, name), mode);
  const [questions, stdin, stdout, answers] = [open("in", "r+"), open("in", "r"), open("out", "r+"), open("out", "r")];
  spawn("z3", [...args, ...OPTIONS], { cwd: folder, stdio: [stdin, stdout, "ignore"] }).unref();
  closeSync(stdout);

  const bytes = new Uint8Array(4096);
  return (script) => {
    writeFileSync(join(folder, "script.smt2"), script);
    writeSync(questions, `(include "script.smt2")\n(echo "${END}")\n(reset)\n`);
    let output = "";
    for (let count = 1; count > 0 && !output.endsWith(`${END}\n`);) {
      count = readSync(answers, bytes);
      output += String.fromCharCode(...bytes.subarray(0, count));
    }
    return output.replace(`${END}\n`, "");
  };
}

let ask;
programs.spawnSync = (program, args, options) => {
  const stdout = program === "z3" ? (ask ??= startZ3(args))(options.input) : "";
  // Whatever gets no plain answer in ten seconds is asked again in the referee's own way.
  return /^(un)?sat\n$/.test(stdout) ? { stdout } : spawnSync(program, args, options);
};
syncBuiltinESMExports();
