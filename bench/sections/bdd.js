// The BDD kernel beside BuDDy. Two drivers make the same calls, and print the number of solutions.
import { join } from "node:path";
import { isInstalled, measure, runOnce } from "../measure.js";
import { inProject } from "../models.js";
import { memory, ratio, table, target, targetOfEach, time } from "../table.js";

const TARGET = "within twice BuDDy's time, with equal results";
const WORKLOADS = [
  { name: "queens", size: 11, operations: "and, or" },
  { name: "swaps", size: 10, operations: "and-exists, rename, or" },
];

export function bdd({ scratch, repeats, only }) {
  const buddy = join(scratch, "buddy");
  const compile = ["cc", "-O2", "-o", buddy, inProject("bench/bdd/buddy.c"), "-lbdd", "-lm"];
  if (!isInstalled("cc") || runOnce(compile).status !== 0)
    return target(TARGET, undefined, "it needs a C compiler and the Debian package libbdd-dev");
  const print = table("Workload", "Operations", "Solutions", "brab (s)", "MB", "BuDDy (s)", "MB", "Ratio");
  const rows = WORKLOADS.filter(({ name }) => only.test(name)).map(({ name, size, operations }) => {
    const [ours, peer] = [[process.execPath, inProject("bench/bdd/kernel.js")], [buddy]].map((driver) =>
      measure([...driver, name, String(size)], { repeats }),
    );
    const agree = ours.status === 0 && peer.status === 0 && ours.output === peer.output;
    const solutions = agree ? ours.output.trim() : `DIFFERENT: ${ours.output.trim()} and ${peer.output.trim()}`;
    const costs = [ours, peer].flatMap(({ seconds, megabytes }) => [time(seconds), memory(megabytes)]);
    print(`${name} ${size}`, operations, solutions, ...costs, ratio(peer.seconds / ours.seconds));
    return { name, isMet: agree && ours.seconds <= 2 * peer.seconds };
  });
  targetOfEach(TARGET, rows, ({ isMet }) => isMet);
}
