// node --import ./scripts/run-typescript.js SCRIPT.ts: Node 20 cannot run TypeScript by itself.
import { register } from "node:module";

register("./typescript-hooks.js", import.meta.url);
