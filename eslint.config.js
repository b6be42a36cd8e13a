import { dirname, relative, resolve } from "node:path";
import js from "@eslint/js";
import ts from "typescript-eslint";

const BELOW_SCHEDULE = [
  "model",
  "formats",
  "translate",
  "finite",
  "smt",
  "verdict",
  "cubes",
  "symbolic",
  "oracles",
  "threads",
];
const ENGINES = ["brab", "far", "views"];
/** The table of docs/architecture.md: what each folder of src/ may import. */
const MAY_IMPORT = {
  model: [],
  formats: ["model"],
  translate: ["model"],
  finite: ["model"],
  smt: ["model"],
  verdict: ["model", "smt"],
  cubes: ["model", "smt"],
  symbolic: ["model", "finite", "cubes"],
  oracles: ["model", "finite", "cubes", "symbolic"],
  ...Object.fromEntries(ENGINES.map((engine) => [engine, ["model", "cubes", "finite"]])),
  progress: ["model", "finite"],
  threads: [],
  prove: [...BELOW_SCHEDULE, ...ENGINES, "progress"],
  explore: BELOW_SCHEDULE,
  report: ["model", "verdict/result"],
  library: [
    "model",
    "formats",
    "smt/solver",
    "smt/start",
    "verdict",
    "threads",
    "prove",
    "explore",
    "report",
    "rtl-bridge",
  ],
  cli: ["library", "report"],
};

const forbid = (files, ...patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });
const onlySmtTouchesZ3 = { regex: "^z3-solver", message: "Only src/smt touches Z3." };

/** Follows each relative path, so that it also sees `import()` and is not misled by a folder's name. */
const layers = {
  create(context) {
    const pathOf = (file) =>
      relative(import.meta.dirname, file)
        .replaceAll("\\", "/")
        .replace(/^src\//, "");
    const [layer] = pathOf(context.filename).split("/");
    const allowed = layer === "rtl-bridge" ? ["model", "formats", "finite", "verdict/result"] : MAY_IMPORT[layer];
    const check = ({ source }) => {
      if (layer === "index.ts" || !source?.value?.startsWith(".")) return;
      const target = pathOf(resolve(dirname(context.filename), source.value));
      if (allowed && [layer, ...allowed].some((one) => new RegExp(`^${one}[/.]`).test(target))) return;
      const message = allowed
        ? `${layer} may import only: ${allowed.join(", ") || "itself"}.`
        : `${layer} is not in the table of folders.`;
      context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

const noModuleState = {
  selector: ":matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
  message: "No module-level mutable state: two proofs can run in one process.",
};
const noVerdicts = {
  selector:
    "Property[key.name='verdict'] :not(BinaryExpression) > Literal[value=/^(un)?safe$/], Property[key.name='verdict'] > Literal[value=/^(un)?safe$/]",
  message: 'Only src/verdict makes "safe" and "unsafe".',
};

export default ts.config(
  { ignores: ["dist", "test/**/fixtures"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.js", "**/*.mjs"],
    languageOptions: {
      globals: {
        process: "readonly",
        console: "readonly",
        URL: "readonly",
        performance: "readonly",
        AbortController: "readonly",
      },
    },
  },
  {
    files: ["src/**", "rtl-bridge/**/*.ts"],
    plugins: { brab: { rules: { layers } } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-syntax": ["error", noModuleState, noVerdicts],
      "brab/layers": "error",
    },
  },
  { files: ["src/verdict/**"], rules: { "no-restricted-syntax": ["error", noModuleState] } },
  { ...forbid(["src/**"], onlySmtTouchesZ3), ignores: ["src/smt/**"] },
  forbid(["src/symbolic/bdd/**"], { regex: "^(?!\\./)", message: "The BDD kernel imports nothing." }),
  forbid(["systems/**"], { regex: "(^|/)(src|dist)/", message: 'Bundled models import from "brab" alone.' }),
);
