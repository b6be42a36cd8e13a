// The Yosys of npm, run once for each request of the parent process. Every run has a fresh memory.
// It is WebAssembly with a file system of its own: it sees the files of the folder, and its new files land there.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Exit, runYosys } from "@yowasp/yosys";

export interface Request {
  readonly folder: string;
  readonly args: string[];
}

export interface Reply {
  readonly ok: boolean;
  readonly output: string;
}

async function serve({ folder, args }: Request): Promise<Reply> {
  const printed: Uint8Array[] = [];
  const print = (bytes: Uint8Array | null): void => void (bytes && printed.push(bytes.slice()));
  const output = (): string => Buffer.concat(printed).toString();
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
    const before = Object.fromEntries(entries.map(({ name }) => [name, readFileSync(join(folder, name))]));
    const after = await runYosys(args, before, { stdout: print, stderr: print, decodeASCII: false });
    for (const [name, content] of Object.entries(after ?? {}))
      if (content instanceof Uint8Array && !before[name]?.equals(content)) writeFileSync(join(folder, name), content);
    return { ok: true, output: output() };
  } catch (error) {
    return { ok: false, output: output() + (error instanceof Exit ? "" : String(error)) };
  }
}

process.on("message", async (request: Request) => process.send!(await serve(request)));
