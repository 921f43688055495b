import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, lowest first. Each imports only from those before it. */
const LAYERS = [
  "base",
  "polyhedra",
  "automata",
  "terms",
  "circuits",
  "horn",
  "kernel",
  "formats",
  "smt",
  "reasoning",
  "stages",
  "engines",
  "checker",
  "portfolio",
  "compare",
  "runtime",
  "api",
  "cli",
];

/** Layers that see less than all below them. The kernel's list is what a verdict trusts, and search never sees the kernel. */
const SEARCH = ["base", "polyhedra", "automata", "terms", "circuits", "horn", "smt", "reasoning"];
const NARROW = {
  polyhedra: ["base"],
  automata: ["base"],
  terms: ["base"],
  circuits: ["base", "terms"],
  kernel: ["base", "terms", "circuits", "horn"],
  formats: ["base", "terms", "horn"],
  smt: ["base", "terms", "circuits"],
  reasoning: SEARCH,
  stages: [...SEARCH, "formats"],
  engines: [...SEARCH, "stages"],
};

/** Only these put the adapters to work; the others know the interfaces that adapters implement. */
const WIRING = ["runtime", "api", "cli"];

const forbid = (files, folders, more = []) => ({
  files: [files],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(src/)?(${folders.join("|")})(/|\\.ts$)`,
            message: "See the layers in docs/architecture.md.",
          },
          ...more,
        ],
      },
    ],
  },
});

function forbiddenTo(layer) {
  const allowed = [
    layer,
    ...(NARROW[layer] ?? LAYERS.slice(0, LAYERS.indexOf(layer))),
    ...(WIRING.includes(layer) ? ["adapters"] : []),
  ];
  return [...LAYERS, "adapters", "index"].filter(folder => !allowed.includes(folder));
}

const layerRules = LAYERS.map(layer => forbid(`src/${layer}/**`, forbiddenTo(layer)));

/** What two engines share belongs in src/reasoning. */
const engineRule = forbid("src/engines/*/**", forbiddenTo("engines"), [
  { regex: "^\\.\\./(\\.\\./engines/)?[^./][^/]*/", message: "An engine imports from no other." },
]);

export default typescript.config(
  { ignores: ["dist", ".tools"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**/*.ts", "adapters/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  ...layerRules,
  engineRule,
  forbid("adapters/**", [...WIRING, "index"]),
);
