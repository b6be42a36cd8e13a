// node yosys-cli.js ARGS: the Yosys of npm as a program, so that it can be timed and stopped.
// It is WebAssembly with a file system of its own: it sees the files of the current folder, and its new files land there.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Exit, runYosys } from "@yowasp/yosys";

const entries = readdirSync(".", { withFileTypes: true }).filter((entry) => entry.isFile());
const before = Object.fromEntries(entries.map(({ name }) => [name, readFileSync(name)]));
const print = (bytes) => bytes && process.stdout.write(bytes.slice());

try {
  const after = await runYosys(process.argv.slice(2), before, { stdout: print, stderr: print, decodeASCII: false });
  for (const [name, content] of Object.entries(after))
    if (content instanceof Uint8Array && !before[name]?.equals(content)) writeFileSync(name, content);
} catch (error) {
  if (!(error instanceof Exit)) throw error;
  process.exitCode = error.code;
}
