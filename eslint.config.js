import js from "@eslint/js";
import ts from "typescript-eslint";

/** The layers of docs/architecture.md: what each folder of src/ may import. */
const MAY_IMPORT = {
  model: [],
  formats: ["model"],
  finite: ["model"],
  smt: ["model"],
  cubes: ["model", "smt"],
  symbolic: ["model", "finite", "cubes"],
  brab: ["model", "cubes"],
  far: ["model", "cubes"],
  views: ["model", "cubes", "brab"],
  prove: ["model", "formats", "finite", "smt", "cubes", "symbolic", "brab", "far", "views"],
  report: ["model", "prove/result"],
  library: ["model", "formats", "finite", "prove", "report"],
};

const forbid = (files, ...patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });
const onlySmtTouchesZ3 = { regex: "^z3-solver", message: "Only src/smt touches Z3." };

const layers = Object.entries(MAY_IMPORT).map(([layer, allowed]) => {
  const folders = [...Object.keys(MAY_IMPORT), "cli", "index"].join("|");
  const regex = `^(\\.\\./)+(?!(${[layer, ...allowed].join("|")})[/.])((${folders})/|index\\.js$)`;
  const message = `src/${layer} may import only: ${allowed.join(", ") || "itself"}.`;
  return forbid([`src/${layer}/**`], { regex, message }, ...(layer === "smt" ? [] : [onlySmtTouchesZ3]));
});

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
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-syntax": [
        "error",
        {
          selector: ":matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
          message: "No module-level mutable state: two proofs can run in one process.",
        },
      ],
    },
  },
  ...layers,
  forbid(["src/symbolic/bdd/**"], { regex: "^(?!\\./)", message: "The BDD kernel imports nothing." }),
  forbid(["rtl-bridge/**/*.ts"], {
    regex: "/src/(?!model/|finite/|formats/json)",
    message: "rtl-bridge may import only: model, finite, formats/json.",
  }),
  forbid(["systems/**"], { regex: "(^|/)(src|dist)/", message: 'Bundled models import from "brab" alone.' }),
);
