import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, lowest first. Each imports only from those before it. */
const LAYERS = [
  "base",
  "polyhedra",
  "automata",
  "terms",
  "theories",
  "horn",
  "formats",
  "smt",
  "witness",
  "reasoning",
  "stages",
  "engines",
  "portfolio",
  "compare",
  "runtime",
  "api",
  "cli",
];

/** Layers that see less than all below them. The checker's list is what a verdict trusts. */
const NARROW = {
  polyhedra: ["base"],
  automata: ["base"],
  // These two are one layer: theories are written in terms, and the evaluation of terms uses their tables.
  terms: ["base", "theories"],
  smt: ["base", "terms", "theories"],
  witness: ["base", "terms", "theories", "horn", "formats", "smt"],
};

/** Only these put the adapters to work; the others know the interfaces that adapters implement. */
const WIRING = ["runtime", "api", "cli"];

const forbid = (files, folders) => ({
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
        ],
      },
    ],
  },
});

const layerRules = LAYERS.map((layer, height) => {
  const allowed = [
    layer,
    ...(NARROW[layer] ?? LAYERS.slice(0, height)),
    ...(WIRING.includes(layer) ? ["adapters"] : []),
  ];
  return forbid(
    `src/${layer}/**`,
    [...LAYERS, "adapters", "index"].filter(folder => !allowed.includes(folder)),
  );
});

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
  forbid("adapters/**", [...WIRING, "index"]),
);
