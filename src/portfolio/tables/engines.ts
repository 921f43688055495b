// The table of engines.
import { abstraction } from "../../engines/abstraction/abstraction.ts";
import { analysis } from "../../engines/analysis/analysis.ts";
import { ranges } from "../../engines/arrays/ranges.ts";
import { bitCandidates } from "../../engines/bit-vectors/candidates.ts";
import { withoutOverflow } from "../../engines/bit-vectors/no-overflow.ts";
import { finiteModels } from "../../engines/datatypes/finite.ts";
import { graphs } from "../../engines/datatypes/graphs.ts";
import { folds } from "../../engines/datatypes/ladder.ts";
import { resolution } from "../../engines/datatypes/resolution.ts";
import { additive } from "../../engines/dimension/additive/additive.ts";
import { byInduction } from "../../engines/dimension/induction.ts";
import { byLinearForm, hasBoundedShape } from "../../engines/dimension/linear.ts";
import { byNewton } from "../../engines/dimension/newton.ts";
import { suitsSummaries } from "../../engines/dimension/summaries.ts";
import { execution } from "../../engines/execution/execution.ts";
import { refinement } from "../../engines/refinement/refinement.ts";
import * as search from "../../engines/search/engines.ts";
import { abstractIc3, directedInduction, exactIc3 } from "../../engines/transition/engines.ts";
import { featuresOf } from "../../horn/features.ts";
import { isLinear } from "../../horn/system.ts";
import { isTranslatable } from "../../stages/bit-vectors/integers.ts";
import { nativeRow, spacerRow, type EngineRow } from "../row.ts";

const SEARCH = ["search"];
const DECOMPOSITION = ["decomposition"];

function refuter(weight: number, needs = SEARCH): Pick<EngineRow, "weight" | "needs" | "refutesOnly"> {
  return { weight, needs, refutesOnly: true };
}

const GENERAL: readonly EngineRow[] = [
  // A step of the analysis takes about twice the time of the others'.
  nativeRow(analysis, "abstract interpretation, and candidate invariants", { weight: 22 }),
  nativeRow(search.bounded, "bounded model checking", refuter(4)),
  nativeRow(search.tabling, "evaluation from the query, with a table of calls", refuter(3)),
  nativeRow(search.byDimension, "unrolling by dimension, lowest first", refuter(3, ["search", "dimension"])),
  nativeRow(search.unrolling, "unrolling of non-linear clauses", refuter(3)),
  nativeRow(search.forward, "running the clauses on values", refuter(1)),
  nativeRow(search.inductive, "k-induction", { weight: 2, needs: SEARCH }),
  nativeRow(search.closure, "the derivable facts as a union of cubes", { weight: 2, needs: SEARCH }),
  nativeRow(search.closureBackward, "the same, from the query", { weight: 1, needs: SEARCH }),
  nativeRow(search.accelerated, "bounded model checking with accelerated loops", refuter(1)),
  nativeRow(abstraction, "predicate abstraction with refinement", { weight: 26 }),
  nativeRow(refinement, "removal of spurious counterexamples by automata difference", {
    weight: 2,
    needs: ["polyhedra"],
  }),
];

/** As in Gurfinkel, Shoham and Vizel, "Quantifiers on demand" (2018). */
const QUANTIFIED = { "fp.spacer.q3.use_qgen": "true", "fp.spacer.ground_pobs": "false", "fp.spacer.mbqi": "false" };

const SPACER: readonly EngineRow[] = [
  spacerRow("spacer", "Z3 Spacer", {}),
  spacerRow("spacer-global", "Spacer with global guidance", { "fp.spacer.global": "true" }),
  spacerRow("spacer-reseeded", "Spacer with another seed and order", {
    "fp.spacer.random_seed": "1",
    "fp.spacer.order_children": "2",
    "fp.spacer.iuc.arith": "2",
  }),
  spacerRow("spacer-arrays", "Spacer with quantified lemmas", QUANTIFIED, system => featuresOf(system).arrays),
];

const TRANSITION_SYSTEMS: readonly EngineRow[] = [
  nativeRow(exactIc3, "IC3 with model-based projection"),
  nativeRow(abstractIc3, "IC3 with implicit predicate abstraction"),
  nativeRow(directedInduction, "property-directed k-induction"),
];

const BIT_VECTORS: readonly EngineRow[] = [
  nativeRow(bitCandidates, "candidate invariants over the bits of bit-vectors", { needs: ["candidates"] }),
  nativeRow(execution, "symbolic execution that remembers its states", { needs: SEARCH }),
  {
    name: "no-overflow",
    about: "a first try on bit-vectors as unbounded integers, whose model is then mended",
    uses: "native",
    needs: ["integers"],
    applies: isTranslatable,
    make: toolbox =>
      withoutOverflow(
        toolbox.engine({ analysis: 4, abstraction: 2, ic3: 2, bounded: 1 }),
        toolbox.engine({ analysis: 2, ic3: 1 }),
      ),
  },
];

const ARRAYS: readonly EngineRow[] = [nativeRow(ranges, "invariants about all cells in the ranges that loops walk")];

const DATATYPES: readonly EngineRow[] = [
  nativeRow(folds, "invariants over folds of lists and trees, suggested by samples"),
  nativeRow(resolution, "running the clauses as a logic program", { refutesOnly: true }),
  nativeRow(graphs, "predicates as recursive functions, with lemmas by induction"),
  nativeRow(finiteModels, "tree automata as models"),
];

const DIMENSION: readonly EngineRow[] = [
  {
    name: "newton",
    about: "Newton's method: exact summaries, one dimension at a time",
    uses: "native",
    needs: DECOMPOSITION,
    applies: suitsSummaries,
    make: ({ engine, spacer }) =>
      byNewton([
        { engine: engine({ additive: 4, accelerated: 1, analysis: 1 }), countsSteps: true },
        ...(spacer ? [{ engine: spacer(), countsSteps: false }] : []),
      ]),
  },
  {
    ...nativeRow(additive, "counting the uses of each clause, where arguments are sums", { needs: DECOMPOSITION }),
    applies: system => suitsSummaries(system) && additive.applies!(system),
  },
  {
    name: "linear",
    about: "linear clauses over stacks, where the shape of the clauses bounds the dimension",
    uses: "native",
    needs: DECOMPOSITION,
    applies: hasBoundedShape,
    make: ({ native }) => byLinearForm(native!()),
  },
  {
    name: "induction",
    about: "dimension bounds and induction on dimension",
    uses: "either",
    needs: DECOMPOSITION,
    applies: system => !isLinear(system),
    make: ({ spacer, native }) => byInduction((spacer ?? native!)()),
  },
];

export const ENGINES: readonly EngineRow[] = [
  ...GENERAL,
  ...SPACER,
  ...TRANSITION_SYSTEMS,
  ...BIT_VECTORS,
  ...ARRAYS,
  ...DATATYPES,
  ...DIMENSION,
];
