import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/environment.js";

const COUNT = Number(process.env.BRAB_PROOFS ?? 18);

test(
  `${COUNT} proofs in one process are right, print nothing, hold no memory and leave no thread`,
  () => {
    const script = join(root, "test", "library", "many-proofs.mjs");
    const run = spawnSync(process.execPath, ["--expose-gc", script, String(COUNT)], {
      encoding: "utf8",
      timeout: COUNT * 10_000,
    });
    expect([run.status, run.stderr]).toEqual([0, ""]);
    const { right, aborted, wrong, threads, megabytes } = JSON.parse(run.stdout);
    expect({ all: right + aborted, wrong, threads }).toEqual({ all: COUNT, wrong: 0, threads: 0 });
    expect(aborted).toBeGreaterThan(0);
    const [early, late] = [megabytes[Math.floor(megabytes.length / 3)], megabytes.at(-1)];
    expect(late.heap - early.heap).toBeLessThan(10);
    expect(late.rss).toBeLessThan(early.rss * 1.5);
  },
  COUNT * 11_000,
);
