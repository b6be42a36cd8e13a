import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const root = import.meta.dirname;

/** Vitest turns each use of an import into a call of a getter, which slows the engines. So Node loads the build. */
const compiledSource = {
  name: "compiled-source",
  enforce: "pre",
  resolveId(name, importer) {
    if (name === "brab") return join(root, "dist", "src", "index.js");
    if (!importer || !name.startsWith(".")) return;
    const path = relative(root, resolve(dirname(importer), name)).replaceAll("\\", "/");
    if (/^(src|rtl-bridge(?!\/flow|\/examples))\/.*\.[jt]s$/.test(path))
      return join(root, "dist", path.replace(/ts$/, "js"));
  },
};

/** These start first, so that the short files fill the end of the run. */
const SLOWEST = [
  "rtl/flow-eci",
  "rtl/flow-msi",
  "prove/corpus",
  "progress/progress",
  "networks/protocols",
  "rtl/flow-german",
  "murphi/random-programs",
  "prove/referee",
  "prove/murphi-corpus",
  "cli/cli",
  "rtl/commands",
  "prove/real-protocols",
  "prove/differential",
  "formats/murphi-write",
  "library/library",
  "docs/docs",
  "package/tarball",
  "library/many-proofs",
  "report/page",
];

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => SLOWEST.toReversed().findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
    return (await super.sort(files)).toSorted((a, b) => rank(b) - rank(a));
  }
}

export default defineConfig({
  plugins: [compiledSource],
  test: {
    include: ["test/**/*.test.ts"],
    // The tests, the worker threads and the command line all run from dist/.
    globalSetup: ["scripts/build.js"],
    setupFiles: ["test/support/seed.ts"],
    server: { deps: { external: [/\/dist\/(src|rtl-bridge)\//] } },
    // The source has no state of its own, so files can share its loaded and optimized code.
    isolate: false,
    sequence: { sequencer: SlowestFirst },
    maxWorkers: "100%",
    // As much room for new objects as the search has on its own thread.
    execArgv: ["--max-semi-space-size=32"],
    testTimeout: 180_000,
    env: {
      // The tests start hundreds of programs. Node would read these certificates each time, and none uses the network.
      NODE_EXTRA_CA_CERTS: "",
      // Huge pages spare z3 and the compilers most of their page faults.
      GLIBC_TUNABLES: "glibc.malloc.hugetlb=1",
    },
  },
});
